using WmsActors.Pipeline.Journal;
using WmsActors.Pipeline.Upkeep;
using WmsActors.Plant.Model;
using WmsActors.Spectroscopy.Observations;
using WmsActors.Spectroscopy.Retrieval;

namespace WmsActors.Pipeline.Stations;

/// <summary>What one path saw of one laser, for the line lock.</summary>
internal sealed record Sighting(RunStarted Run, LaserObservation Laser);

/// <summary>Where the demodulators meet the line lock and the etalon, so that none waits for another.</summary>
/// <remarks>Each slot has one writer, and holds only the latest of what it is given.</remarks>
internal sealed class StationTuning(StationPlan plan)
{
    private readonly Sighting?[,] _sightings = new Sighting?[plan.Lasers.Length, plan.Paths.Length];

    /// <summary>For each laser; null without a lock.</summary>
    public LockState?[] Locks { get; } = new LockState?[plan.Lasers.Length];

    /// <summary>For each laser; null without an etalon.</summary>
    public DepthState?[] Depths { get; } = new DepthState?[plan.Lasers.Length];

    public void Offer(int path, RunStarted run, Observation observation)
    {
        for (var laser = 0; laser < plan.Lasers.Length; laser++)
            Volatile.Write(ref _sightings[laser, path], new(run, observation.Lasers[laser]));
    }

    /// <summary>The latest of each path that has made an observation since the last call.</summary>
    public List<Sighting> TakeSightings(int laser) =>
        [.. plan.Paths.Select((_, path) => Interlocked.Exchange(ref _sightings[laser, path], null)).OfType<Sighting>()];

    public bool HasDrifted(int laser, DepthState depth) =>
        Math.Abs(depth.DriftFrom(plan.Lasers[laser].Settings.Sweep.ModulationDepthPerCm)) > plan.Etalon!.MaxDepthDrift;

    /// <summary>
    /// The observation with the depths and the conditions in force. They are stored with it, so replay is exact.
    /// </summary>
    public Observation Annotate(Observation observation) => observation with
    {
        Lasers = [.. observation.Lasers.Zip(Depths, (laser, depth) =>
            depth?.DepthPerCm is { } perCm ? laser with { ModulationDepthPerCm = (float)perCm } : laser)],
        Conditions = [.. Conditions()],
    };

    private IEnumerable<string> Conditions()
    {
        if (Locks.Any(state => state?.Mode == LockMode.AtLimit))
            yield return Reasons.LockAtLimit;
        if (Depths.Index().Any(depth => depth.Item is not null && HasDrifted(depth.Index, depth.Item)))
            yield return Reasons.DepthDrifted;
        if (Depths.Any(depth => depth?.IsLost == true))
            yield return Reasons.EtalonLost;
    }
}
