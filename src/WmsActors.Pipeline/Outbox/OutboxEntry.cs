using WmsActors.Pipeline.Journal;
using WmsActors.Pipeline.Upkeep;
using WmsActors.Spectroscopy.Observations;

namespace WmsActors.Pipeline.Outbox;

/// <summary>
/// What a station has to say about one path. Each entry names its run in full, so that any can be the first to arrive.
/// </summary>
internal abstract record OutboxEntry(RunStarted Run);

/// <param name="Sequence">The number of its averaging window in the run, from 1. A window without frames leaves a hole.</param>
internal sealed record ObservedEntry(
    RunStarted Run, long Sequence, DateTimeOffset Start, DateTimeOffset End, int FramesDropped, Observation Observation)
    : OutboxEntry(Run);

internal sealed record InterruptedEntry(RunStarted Run, Interrupted Interruption) : OutboxEntry(Run);

internal sealed record UpkeepEntry(RunStarted Run, UpkeepDone Done) : OutboxEntry(Run);

/// <summary>An entry on its way to the outbox.</summary>
internal sealed record Posting(string Path, PathSettings Settings, OutboxEntry Entry);
