using WmsActors.Formats.Results;
using WmsActors.Signals;
using WmsActors.Spectroscopy.Observations;
using WmsActors.Spectroscopy.Retrieval;

namespace WmsActors.Pipeline.Journal;

/// <summary>A message that is stored or crosses the network, and so has a Protobuf form and a manifest.</summary>
internal interface ISerialized;

/// <summary>One entry in a path's stream of the journal.</summary>
internal interface IPathEvent : ISerialized;

/// <summary>The settings for the measurements that follow.</summary>
internal sealed record SettingsChanged(DateTimeOffset Time, PathSettings Settings) : IPathEvent;

/// <summary>All that shapes a path's measurements, so that a journal explains itself without the plant file.</summary>
/// <param name="Digest">Equal for equal settings.</param>
internal sealed record PathSettings(string Digest, RetrievalSettings Retrieval, FrameLayout Layout, int AverageFrames)
{
    public PathPlace? Place { get; init; }
}

/// <summary>Precedes everything else of its run.</summary>
internal sealed record RunStarted(string Run, DateTimeOffset Time, string Station, string Node, bool Simulated) : IPathEvent
{
    /// <summary>The run that this one precedes, when it reached the journal later than that one.</summary>
    public string? BeforeRun { get; init; }
}

/// <summary>An observation, and what retrieval made of it.</summary>
/// <param name="Time">When its last frame ended.</param>
/// <param name="Span">The time before that which its frames stand for.</param>
/// <param name="SettingsEvent">The journal sequence number of the settings in force.</param>
/// <param name="FramesDropped">Frames of its average that never reached the demodulator.</param>
internal sealed record Measured(
    string Run,
    long Sequence,
    DateTimeOffset Time,
    TimeSpan Span,
    bool Simulated,
    long SettingsEvent,
    int FramesDropped,
    Observation Observation,
    GasResult Result) : IPathEvent
{
    /// <summary>The pressure that took the place of the one in the settings.</summary>
    public double? LivePressureAtm { get; init; }

    /// <summary>Whether it came as a backlog, when the journal held a newer measurement.</summary>
    public bool IsLate { get; init; }

    public ResultRecord ToRecord(string path) =>
        new(path, Time, Run, Sequence, Result, Observation.FramesUsed, Observation.FramesRejected, Simulated);
}

/// <summary>The status or the reasons differ from those of the measurement before.</summary>
internal sealed record StatusChanged(
    string Run, long Sequence, DateTimeOffset Time, ResultStatus Status, ImmutableArray<string> Reasons) : IPathEvent;

/// <summary>The start of a gap, whose end is not yet known.</summary>
internal sealed record Interrupted(string Run, long AfterSequence, DateTimeOffset Time, string Cause, string Detail) : IPathEvent;

/// <summary>A stretch without measurements. It replaces any earlier gap that ends at the same measurement.</summary>
/// <param name="Missing">How many sequence numbers of <paramref name="Run"/> it leaves out.</param>
internal sealed record GapRecorded(
    string Run, long BeforeSequence, DateTimeOffset From, DateTimeOffset To, string Cause, long Missing) : IPathEvent;

internal interface IAlarmEvent : IPathEvent
{
    string Alarm { get; }
}

internal sealed record AlarmChanged(DateTimeOffset Time, string Alarm, bool Active) : IAlarmEvent
{
    /// <summary>For people: what raised it.</summary>
    public string Condition { get; init; } = "";

    /// <summary>The value that raised or cleared it, if it has a limit.</summary>
    public double? Value { get; init; }
}

internal sealed record AlarmAcknowledged(DateTimeOffset Time, string Alarm, string By) : IAlarmEvent;

/// <summary>The pressure for what is measured from this time on.</summary>
/// <param name="PressureAtm">Null for the one in the settings.</param>
internal sealed record PressureSet(DateTimeOffset Time, double? PressureAtm, string By) : IPathEvent;

internal static class LivePressure
{
    /// <summary>The settings that a measurement with this live pressure, or none, is solved under.</summary>
    public static RetrievalSettings At(this RetrievalSettings settings, double? pressureAtm) =>
        pressureAtm is { } live ? settings with { PressureAtm = live } : settings;
}

/// <summary>Why measurements are missing. The codes are stored, and documented in docs/journal.md.</summary>
internal static class GapCauses
{
    public const string Stopped = "stopped";
    public const string Moved = "moved";
    public const string Fenced = "fenced";
    public const string NodeLost = "node_lost";
    public const string DeviceFault = "device_fault";
    public const string Tripped = "tripped";
    public const string ActorFailed = "actor_failed";
    public const string FramesDropped = "frames_dropped";
    public const string OutboxFull = "outbox_full";
    public const string DiskFull = "disk_full";
    public const string Lost = "lost";

    /// <summary>Whether observations were made and then thrown away, which raises an alarm of the same name.</summary>
    public static bool IsAlarm(string cause) => cause is OutboxFull or DiskFull;
}
