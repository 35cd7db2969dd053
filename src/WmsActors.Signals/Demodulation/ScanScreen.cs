using System.Numerics.Tensors;
using WmsActors.Spectroscopy.Observations;

namespace WmsActors.Signals.Demodulation;

/// <summary>The detector's level and scatter with no laser on it: its offset, and the furnace's glow.</summary>
internal readonly record struct DarkLevel(float MeanV, float NoiseV)
{
    private const int FewestSamples = 4;

    /// <summary>Without a gap the level cannot be known, and is taken as zero.</summary>
    public static DarkLevel Of(ReadOnlySpan<float> gap) =>
        gap.Length < FewestSamples ? default : new(TensorPrimitives.Average(gap), TensorPrimitives.StdDev(gap));
}

/// <summary>Decides whether a scan's logarithm can be trusted.</summary>
internal static class ScanScreen
{
    // Closer to the dark than this, the logarithm turns noise into harmonics.
    private const float LeastLightInNoise = 5;
    private const int FewestClippedSamples = 8;

    public static SignalFaults Inspect(ReadOnlySpan<float> scan, DarkLevel dark, double? saturationV, out bool flat)
    {
        float lowest = TensorPrimitives.Min(scan), highest = TensorPrimitives.Max(scan);
        flat = lowest == highest;
        if (!float.IsFinite(highest - lowest) || !float.IsFinite(dark.MeanV + dark.NoiseV))
            return SignalFaults.InvalidSamples;
        if (highest >= saturationV
            || (!flat && IsClipped(scan, highest) && highest - dark.MeanV > 2 * LeastLightInNoise * dark.NoiseV))
            return SignalFaults.Saturated;
        return lowest - dark.MeanV > Math.Max(LeastLightInNoise * dark.NoiseV, 1e-6f * Math.Abs(highest))
            ? SignalFaults.None
            : SignalFaults.Blocked;
    }

    // A smooth maximum spends at most 2.4 times as long on its top level as on the next one down, however coarse the
    // converter. A clipped one piles up there. This needs no knowledge of the converter's range.
    private static bool IsClipped(ReadOnlySpan<float> scan, float highest)
    {
        var atTop = scan.Count(highest);
        if (atTop < FewestClippedSamples)
            return false;

        var next = float.NegativeInfinity;
        foreach (var sample in scan)
        {
            if (sample < highest && sample > next)
                next = sample;
        }

        return atTop > 4 * scan.Count(next) + FewestClippedSamples / 2;
    }
}
