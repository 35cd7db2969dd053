using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using WmsActors.Spectroscopy.Numerics;

namespace WmsActors.Signals.Demodulation;

/// <summary>
/// ln(sample - dark), to the rounding of a float. A scan has been screened by then, so it needs none of the special cases
/// that take most of a general logarithm's time.
/// </summary>
internal static class LightLogarithm
{
    /// <param name="samples">A vector's length or more, each finite and well above the dark.</param>
    public static void Take(ReadOnlySpan<float> samples, float dark, Span<float> logarithms)
    {
        if (Vector512.IsHardwareAccelerated)
            Take<WideLanes<float>>(samples, dark, logarithms);
        else
            Take<PortableLanes<float>>(samples, dark, logarithms);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    internal static void Take<TLanes>(ReadOnlySpan<float> samples, float dark, Span<float> logarithms)
        where TLanes : struct, ILanes<TLanes, float>
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(samples.Length, TLanes.Count);
        ref readonly var source = ref samples[0];
        ref var destination = ref logarithms[..samples.Length][0];
        for (var next = 0; next < samples.Length; next += TLanes.Count)
        {
            var at = Math.Min(next, samples.Length - TLanes.Count);
            var (mantissa, exponent) = (TLanes.Load(in source, at) - dark).Split();

            // A least-squares fit of ln(1 + x) at Chebyshev nodes, within 8e-9 over the mantissa's range.
            var x = mantissa - 1;
            var series = TLanes.MultiplyAdd(x, 0.084791536f, -0.14316773f);
            series = TLanes.MultiplyAdd(series, x, 0.15020805f);
            series = TLanes.MultiplyAdd(series, x, -0.16574572f);
            series = TLanes.MultiplyAdd(series, x, 0.1995141f);
            series = TLanes.MultiplyAdd(series, x, -0.25001293f);
            series = TLanes.MultiplyAdd(series, x, 0.33334267f);
            series = TLanes.MultiplyAdd(series, x, -0.5f);
            TLanes.MultiplyAdd(exponent, 0.6931472f, TLanes.MultiplyAdd(series, x * x, x)).Store(ref destination, at);
        }
    }
}
