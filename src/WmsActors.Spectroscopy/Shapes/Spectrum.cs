using WmsActors.Spectroscopy.Lines;

namespace WmsActors.Spectroscopy.Shapes;

/// <summary>The absorbance of a set of Voigt lines.</summary>
/// <param name="Lines">The lines.</param>
public sealed record Spectrum(ImmutableArray<VoigtLine> Lines)
{
    /// <summary>A line list in a gas; the lines keep their order.</summary>
    /// <exception cref="ArgumentOutOfRangeException">A partition sum does not cover the temperature.</exception>
    public static Spectrum Of(LineList list, Gas gas)
    {
        var lines = ImmutableArray.CreateBuilder<VoigtLine>(list.Lines.Length);
        foreach (var line in list.Lines)
        {
            var absorber = list.AbsorberOf(line);
            var fraction = gas.MoleFraction.GetValueOrDefault(absorber.Species);
            lines.Add(new(
                line.PositionPerCm(gas.PressureAtm, fraction),
                line.StrengthPerCm2Atm(absorber, gas.TemperatureK) * fraction * gas.PressureAtm * gas.LengthCm,
                line.LorentzHalfWidthPerCm(gas.TemperatureK, gas.PressureAtm, fraction),
                line.DopplerSigmaPerCm(absorber, gas.TemperatureK)));
        }

        return new(lines.MoveToImmutable());
    }

    /// <summary>The absorbance at a wavenumber (equation 3).</summary>
    public double AbsorbanceAt(double wavenumberPerCm)
    {
        var sum = 0.0;
        foreach (var line in Lines)
            sum += line.AbsorbanceAt(wavenumberPerCm);
        return sum;
    }

    /// <summary>
    /// The even harmonics of the absorbance under the modulation of equation 1, signed so that central peaks are positive.
    /// Order 0 is the mean.
    /// </summary>
    public double[] HarmonicsAt(double wavenumberPerCm, double modulationDepthPerCm, ReadOnlySpan<int> orders)
    {
        var harmonics = new double[orders.Length];
        if (Lines.IsEmpty || orders.IsEmpty)
            return harmonics;

        // The midpoint rule converges exponentially here, once the nodes resolve the narrowest line.
        var highest = System.Numerics.Tensors.TensorPrimitives.Max(orders);
        var nodes = (int)Math.Min(8 + highest + 12 * modulationDepthPerCm / Lines.Min(line => line.FwhmPerCm), 1e5);
        Span<double> cosines = new double[highest / 2 + 2];
        for (var node = 0; node < nodes; node++)
        {
            var swing = Math.Cos(Math.PI * (node + 0.5) / nodes);
            var absorbance = AbsorbanceAt(wavenumberPerCm + modulationDepthPerCm * swing) / nodes;
            EvenCosines.Fill(swing, cosines);
            for (var i = 0; i < orders.Length; i++)
                harmonics[i] += absorbance * cosines[orders[i] / 2];
        }

        return harmonics;
    }

    /// <summary>The centre of the lines, weighted by area.</summary>
    public double CentroidPerCm() => Lines.Sum(line => line.AreaPerCm * line.PositionPerCm) / Lines.Sum(line => line.AreaPerCm);

    /// <summary>The full width at half maximum of the lines together, between the outermost half-height points.</summary>
    public double FwhmPerCm() => BlendWidth.Of(AbsorbanceAt, Lines);
}
