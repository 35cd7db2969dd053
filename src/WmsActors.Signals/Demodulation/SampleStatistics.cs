using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using WmsActors.Spectroscopy.Numerics;

namespace WmsActors.Signals.Demodulation;

/// <summary>What one pass over some samples tells. The mean is not finite if any sample is not.</summary>
internal readonly record struct SampleStatistics(float Lowest, float Highest, double Mean, double Variance)
{
    public static SampleStatistics Of(ReadOnlySpan<float> samples) =>
        Vector512.IsHardwareAccelerated ? Of<WideLanes<float>>(samples) : Of<PortableLanes<float>>(samples);

    // The sums are of departures from the first sample, so that a large level does not round a small scatter away.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    internal static SampleStatistics Of<TLanes>(ReadOnlySpan<float> samples)
        where TLanes : struct, ILanes<TLanes, float>
    {
        const int samplesPerRound = 1 << 14;
        ref readonly var first = ref samples[0];
        TLanes level = first, lows = first, highs = first;
        double sum = 0, squares = 0;
        var (next, whole) = (0, samples.Length - samples.Length % TLanes.Count);
        while (next < whole)
        {
            TLanes roundSum = 0, roundSquares = 0;
            for (var end = Math.Min(whole, next + samplesPerRound); next < end; next += TLanes.Count)
            {
                var values = TLanes.Load(in first, next);
                var departures = values - level;
                lows = TLanes.Min(lows, values);
                highs = TLanes.Max(highs, values);
                roundSum += departures;
                roundSquares += departures * departures;
            }

            (sum, squares) = (sum + roundSum.Sum(), squares + roundSquares.Sum());
        }

        Span<float> extremes = stackalloc float[2 * TLanes.Count];
        lows.Store(ref extremes[0], 0);
        highs.Store(ref extremes[0], TLanes.Count);
        float lowest = first, highest = first;
        foreach (var extreme in extremes)
            (lowest, highest) = (Math.Min(lowest, extreme), Math.Max(highest, extreme));
        foreach (var sample in samples[whole..])
        {
            (lowest, highest) = (Math.Min(lowest, sample), Math.Max(highest, sample));
            (sum, squares) = (sum + (sample - first), squares + (sample - first) * (sample - first));
        }

        var offset = sum / samples.Length;
        return new(lowest, highest, first + offset, Math.Max(0, squares / samples.Length - offset * offset));
    }
}
