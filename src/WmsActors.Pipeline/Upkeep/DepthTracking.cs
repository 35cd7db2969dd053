using WmsActors.Signals;
using WmsActors.Signals.Etalon;

namespace WmsActors.Pipeline.Upkeep;

/// <summary>What one frame of the etalon channel says of one laser: a depth, or why there is none.</summary>
internal sealed record DepthReading(double? DepthPerCm, string Problem = "");

/// <param name="DepthPerCm">The depth in use; null until the etalon has given one.</param>
/// <param name="Misses">Readings in a row that gave none.</param>
internal sealed record DepthState(double? DepthPerCm, int Misses = 0)
{
    private const int MissesBorne = 2;

    public bool IsLost => Misses > (DepthPerCm is null ? 0 : MissesBorne);

    /// <summary>The depth in use over the stated one, less 1.</summary>
    public double DriftFrom(double statedPerCm) => DepthPerCm / statedPerCm - 1 ?? 0;

    public DepthState After(DepthReading reading) =>
        reading.DepthPerCm is { } depth ? new(depth) : this with { Misses = Math.Min(Misses, MissesBorne) + 1 };
}

/// <summary>Reads a laser's modulation depth from a frame of the etalon channel.</summary>
internal static class DepthTracking
{
    // Each 0.1% in a depth is about 0.1% in temperature.
    private const double LargestRelativeSd = 0.001;

    // No diode ages this far: the free spectral range is wrong, or the channel.
    private const double LargestRatio = 1.5;

    public static DepthReading Read(
        ReadOnlySpan<float> frame, FrameLayout layout, int laser, double freeSpectralRangePerCm, double statedPerCm)
    {
        // The last scan of the turn is the most settled.
        var startS = laser * layout.TurnS + (layout.ScansPerLaser - 1) / layout.ScanHz;
        var scan = frame[(int)Math.Ceiling(startS * layout.SampleRateHz - 1e-6)..];
        scan = scan[..Math.Min(scan.Length, (int)(layout.SampleRateHz / layout.ScanHz))];
        try
        {
            var found = EtalonAnalysis.Measure(scan, layout.SampleRateHz, layout.ModulationHz, freeSpectralRangePerCm);
            var depth = found.ModulationDepthPerCm;
            if (!(found.ModulationDepthSdPerCm <= LargestRelativeSd * depth))
                return new(null, $"its fringes give the depth only to {found.ModulationDepthSdPerCm / depth:0.00%}");
            return Math.Abs(Math.Log(depth / statedPerCm)) <= Math.Log(LargestRatio)
                ? new(depth)
                : new(null, $"its fringes give {depth:G4} cm-1, and {statedPerCm} is stated. Check the free spectral range");
        }
        catch (InvalidDataException error)
        {
            return new(null, error.Message);
        }
    }
}
