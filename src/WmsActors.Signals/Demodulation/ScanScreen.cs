using System.Numerics;
using System.Runtime.InteropServices;
using WmsActors.Spectroscopy.Observations;

namespace WmsActors.Signals.Demodulation;

/// <summary>The detector's level and scatter with no laser on it: its offset, and the furnace's glow.</summary>
internal readonly record struct DarkLevel(float MeanV, float NoiseV)
{
    private const int FewestSamples = 4;

    /// <summary>Without a gap the level cannot be known, and is taken as zero.</summary>
    public static DarkLevel Of(ReadOnlySpan<float> gap) => gap.Length >= FewestSamples && SampleStatistics.Of(gap) is var dark
        ? new((float)dark.Mean, (float)Math.Sqrt(dark.Variance))
        : default;
}

/// <summary>Decides whether a scan's logarithm can be trusted.</summary>
internal static class ScanScreen
{
    // Closer to the dark than this, the logarithm turns noise into harmonics.
    private const float LeastLightInNoise = 5;
    private const float LeastNormalLight = 1e-30f;
    private const int FewestClippedSamples = 8, LevelsCompared = 6;

    public static SignalFaults Inspect(ReadOnlySpan<float> scan, DarkLevel dark, double? saturationV, out SampleStatistics light)
    {
        var (lowest, highest, mean, _) = light = SampleStatistics.Of(scan);
        if (!double.IsFinite(mean + (highest - lowest) + (highest - dark.MeanV) + dark.NoiseV))
            return SignalFaults.InvalidSamples;
        if (highest >= saturationV
            || (lowest < highest && highest - dark.MeanV > 2 * LeastLightInNoise * dark.NoiseV && IsClipped(scan, highest)))
            return SignalFaults.Saturated;
        return lowest - dark.MeanV > Math.Max(LeastLightInNoise * dark.NoiseV, 1e-6f * Math.Abs(highest) + LeastNormalLight)
            ? SignalFaults.None
            : SignalFaults.Blocked;
    }

    // A smooth maximum spends at most 2.4 times as long on its top level as on the next one down, however coarse the
    // converter. A clipped one piles up there. This needs no knowledge of the converter's range. With few samples to a
    // level one may be nearly empty by chance, so the top must stand out against each of several.
    private static bool IsClipped(ReadOnlySpan<float> scan, float highest)
    {
        var (atTop, level) = (Count(scan, highest), highest);
        if (atTop < FewestClippedSamples)
            return false;
        for (var below = 0; below < LevelsCompared; below++)
        {
            level = HighestBelow(scan, level);
            if (atTop <= 4 * Count(scan, level) + FewestClippedSamples / 2)
                return false;
        }

        return true;
    }

    // By their bits, which the library counts a vector at a time.
    private static int Count(ReadOnlySpan<float> scan, float level) =>
        MemoryMarshal.Cast<float, int>(scan).Count(BitConverter.SingleToInt32Bits(level));

    private static float HighestBelow(ReadOnlySpan<float> scan, float limit)
    {
        var blocks = MemoryMarshal.Cast<float, Vector<float>>(scan);
        Vector<float> none = new(float.NegativeInfinity), highs = none;
        foreach (var block in blocks)
            highs = Vector.MaxNative(highs, Vector.ConditionalSelect(Vector.LessThan(block, new(limit)), block, none));

        var highest = float.NegativeInfinity;
        for (var lane = 0; lane < Vector<float>.Count; lane++)
            highest = Math.Max(highest, highs[lane]);
        foreach (var sample in scan[(blocks.Length * Vector<float>.Count)..])
            highest = sample < limit ? Math.Max(highest, sample) : highest;
        return highest;
    }
}
