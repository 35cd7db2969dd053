namespace WmsActors.Spectroscopy.Observations;

/// <summary>
/// The demodulator's filter, a Kaiser-windowed sinc: flat to 0.6 of its cutoff and 85 dB down from 1.4. A one-period
/// boxcar would inflate the peaks by up to a fifth. Stored profiles have passed through exactly this filter and the
/// refined fit applies it to its model, so it is part of the journal's format.
/// </summary>
internal static class LowPass
{
    /// <summary>The filter reaches this many periods of its cutoff frequency to each side.</summary>
    public const double Reach = 3.5;

    private const double KaiserBeta = 8.8;

    /// <summary>The taps, summing to 1, for a cutoff in cycles a tap.</summary>
    public static double[] Taps(double cutoff)
    {
        var half = (int)(Reach / cutoff + 1e-6);
        var taps = new double[2 * half + 1];
        for (var k = 0; k <= half; k++)
        {
            var time = k * cutoff;
            var window = MathNet.Numerics.SpecialFunctions.BesselI0(
                KaiserBeta * Math.Sqrt(Math.Max(0, 1 - time * time / (Reach * Reach))));
            taps[half + k] = taps[half - k] = MathNet.Numerics.Trig.Sinc(2 * time) * window;
        }

        System.Numerics.Tensors.TensorPrimitives.Divide(taps, taps.Sum(), taps);
        return taps;
    }
}
