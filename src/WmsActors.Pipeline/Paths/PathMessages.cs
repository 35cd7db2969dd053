using WmsActors.Pipeline.Alarms;
using WmsActors.Pipeline.Journal;

namespace WmsActors.Pipeline.Paths;

/// <summary>A message for a path, on whichever node it is.</summary>
internal interface IPathMessage : ISerialized
{
    string Path { get; }
}

/// <summary>
/// The oldest entries that an outbox holds for a path, as stored. Sent again until they are <see cref="Delivered"/>.
/// </summary>
/// <param name="ThroughId">The outbox's number for the last of them.</param>
/// <param name="SettingsDigest">The settings that they were all observed under.</param>
internal sealed record Deliver(string Path, long ThroughId, ImmutableArray<ReadOnlyMemory<byte>> Entries, string SettingsDigest)
    : IPathMessage
{
    /// <summary>Those settings; empty unless the path has asked for them.</summary>
    public ReadOnlyMemory<byte> Settings { get; init; }

    /// <summary>The run that the sender's station is in now, and which is therefore the path's newest.</summary>
    public string? LiveRun { get; init; }

    /// <summary>On the clock that timed the entries, so that their age does not depend on two clocks agreeing.</summary>
    public DateTimeOffset SentAt { get; init; }
}

/// <summary>The entries up to this one are in the journal.</summary>
internal sealed record Delivered(string Path, long ThroughId) : ISerialized;

/// <summary>Deliver again, with the settings.</summary>
internal sealed record SendSettings(string Path) : ISerialized;

/// <summary>
/// From a node that has had no new result for a while: raise what alarms are due, and tell every node your state.
/// </summary>
/// <param name="Silence">How long that node has expected results and had none.</param>
internal sealed record ReviewPath(string Path, TimeSpan Silence) : IPathMessage;

internal sealed record AcknowledgeAlarm(string Path, string Alarm, string By) : IPathMessage;

/// <param name="PressureAtm">Null for the plant file's.</param>
internal sealed record SetPressure(string Path, double? PressureAtm, string By) : IPathMessage;

/// <summary>What a command changed is in the journal, up to this event.</summary>
/// <param name="Alarm">The one that the command named, if the path has had it.</param>
internal sealed record Obeyed(long LastEvent, Alarm? Alarm) : ISerialized;

/// <summary>
/// What one write added to the journal, and the state that it left, so that a node which misses one is right after the next.
/// Only on the path's own node do the observations hold profiles.
/// </summary>
/// <param name="AlarmChanges">Each alarm as it was after each of its events.</param>
/// <param name="Age">That of the latest measurement, when this was sent.</param>
internal sealed record Committed(
    string Path, ImmutableArray<Measured> Measurements, ImmutableArray<Alarm> AlarmChanges, PathSummary Summary, TimeSpan Age)
    : ISerialized;

/// <summary>What outlets show of a path, as of one event.</summary>
/// <param name="Measurements">How many the journal has had.</param>
/// <param name="PressureAtm">The live pressure, if one is in force.</param>
internal sealed record PathSummary(
    long LastEvent, long Measurements, LatestMeasurement? Latest, Interrupted? Interruption, ImmutableArray<Alarm> Alarms,
    double? PressureAtm);

/// <summary>Finish the write in hand and stop, because the path is moving to another node.</summary>
internal sealed record StopPath;
