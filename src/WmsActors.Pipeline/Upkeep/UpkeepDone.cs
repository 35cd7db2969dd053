using WmsActors.Pipeline.Journal;

namespace WmsActors.Pipeline.Upkeep;

/// <summary>Something that was done to keep the instrument right.</summary>
/// <param name="Number">Rises within a run, which tells a new event from one that is delivered again.</param>
internal sealed record UpkeepDone(string Run, long Number, DateTimeOffset Time, UpkeepStep Step) : IPathEvent;

/// <param name="Code">One of the constants here. They are stored, and documented in docs/upkeep.md.</param>
/// <param name="Detail">For people.</param>
internal sealed record UpkeepStep(string Code, string Detail)
{
    public const string Reset = "reset";
    public const string BackgroundStarted = "background_started";
    public const string BackgroundRecorded = "background_recorded";
    public const string BackgroundRefused = "background_refused";
    public const string BackgroundUnsuited = "background_unsuited";
    public const string LockResumed = "lock_resumed";
    public const string LockTrimmed = "lock_trimmed";
    public const string LockHolding = "lock_holding";
    public const string LockAtLimit = "lock_at_limit";
    public const string DepthTracked = "depth_tracked";
    public const string DepthDrifted = "depth_drifted";
    public const string EtalonLost = "etalon_lost";

    public string? Laser { get; init; }

    /// <summary>A trim in K, or a modulation depth in cm⁻¹.</summary>
    public double? Value { get; init; }

    /// <summary>Who gave the command.</summary>
    public string? By { get; init; }
}
