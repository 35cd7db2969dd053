using MathNet.Numerics.Statistics;
using WmsActors.Plant.Model;
using WmsActors.Spectroscopy.Observations;

namespace WmsActors.Pipeline.Upkeep;

internal enum LockMode
{
    Following,

    /// <summary>The signal does not say where the line is.</summary>
    Holding,

    /// <summary>The line calls for more trim than is allowed.</summary>
    AtLimit,
}

/// <param name="TrimK">What is added to the laser's set temperature.</param>
/// <param name="OffsetPerCm">How far above mid-scan the line was last seen.</param>
internal sealed record LockState(double TrimK, LockMode Mode = LockMode.Following, double OffsetPerCm = 0);

/// <summary>The law that holds a line in mid-scan: an integrator with a dead band, a largest step and a bound.</summary>
internal static class LineLock
{
    // Stable while the stated tuning is more than a quarter of the true one.
    private const double Gain = 0.5;

    // These are fractions of the scan's amplitude. Pressure shifts alone part the paths by about 0.1.
    private const double DeadBand = 0.02, LargestStep = 0.05, LargestDisagreement = 0.25;

    private const double LeastPeakInNoise = 10;
    private const int OrdersJudged = 3;

    /// <param name="sightings">The laser's part of each path's latest observation.</param>
    public static LockState Step(LockState state, LaserPlan plan, IEnumerable<LaserObservation> sightings)
    {
        var scanDepthPerCm = plan.Settings.Sweep.ScanDepthPerCm;
        if (PlaceOf(sightings) is not { } place)
            return state with { Mode = state.Mode == LockMode.AtLimit ? LockMode.AtLimit : LockMode.Holding };

        var step = Math.Abs(place) > DeadBand ? Math.Clamp(Gain * place, -LargestStep, LargestStep) : 0;

        // Controllers take whole millikelvins.
        var wantedK = Math.Round(state.TrimK + step * scanDepthPerCm / plan.TuningPerCmPerK, 3);
        var trimK = Math.Clamp(wantedK, -plan.MaxTrimK, plan.MaxTrimK);
        return new(trimK, trimK == wantedK ? LockMode.Following : LockMode.AtLimit, place * scanDepthPerCm);
    }

    // The median, if most of the paths that see a line agree with it.
    private static double? PlaceOf(IEnumerable<LaserObservation> sightings)
    {
        var places = sightings.Where(ShowsLine).Select(sighting => (double)sighting.LinePlace).ToList();
        var median = places.Median();
        return 2 * places.Count(place => Math.Abs(place - median) <= LargestDisagreement) > places.Count ? median : null;
    }

    // Only at a line's centre are the low orders all positive: not at a side lobe, nor in a laser's own 2f.
    private static bool ShowsLine(LaserObservation laser) =>
        laser is { Faults: SignalFaults.None, Harmonics: [_, _, ..] }
        && laser.Harmonics.Take(OrdersJudged).All(harmonic => harmonic.Peak > 0)
        && laser.Harmonics[1].Peak > LeastPeakInNoise * double.Hypot(laser.Noise, laser.BackgroundNoise);
}
