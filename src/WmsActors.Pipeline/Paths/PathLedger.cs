using WmsActors.Pipeline.Alarms;
using WmsActors.Pipeline.Journal;
using WmsActors.Pipeline.Outbox;
using WmsActors.Spectroscopy.Retrieval;

namespace WmsActors.Pipeline.Paths;

/// <summary>Entries of one outbox, with a result for each observation.</summary>
internal sealed record SolvedBatch(
    ImmutableArray<(OutboxEntry Entry, GasResult? Result)> Entries, PathSettings Settings, string? LiveRun)
{
    /// <summary>The time now, on the clock that timed the entries.</summary>
    public DateTimeOffset Now { get; init; }

    /// <summary>The live pressure that an observation was solved with, if any.</summary>
    public Func<ObservedEntry, double?> LivePressureAtmOf { get; init; } = _ => null;
}

/// <summary>Decides which events a batch adds to a path's stream. It reads no clock, and orders by sequence number.</summary>
internal sealed class PathLedger
{
    private readonly List<IPathEvent> _events = [];
    private readonly long _lastSequenceNr;
    private readonly AlarmRules? _rules;
    private PathState _state;

    private PathLedger(PathState state, long lastSequenceNr, AlarmRules? rules) =>
        (_state, _lastSequenceNr, _rules) = (state, lastSequenceNr, rules);

    /// <param name="lastSequenceNr">The journal sequence number of the last event in <paramref name="state"/>.</param>
    /// <param name="rules">Null if this node's plant does not have the path.</param>
    public static IReadOnlyList<IPathEvent> EventsFor(
        SolvedBatch batch, PathState state, long lastSequenceNr, AlarmRules? rules = null)
    {
        var ledger = new PathLedger(state, lastSequenceNr, rules);
        foreach (var (entry, result) in batch.Entries)
        {
            if (!ledger._state.IsNew(entry))
                continue;

            if (ledger._state.Find(entry.Run.Run) is null)
                ledger.Start(entry.Run, isLive: entry.Run.Run == batch.LiveRun);
            if (entry is ObservedEntry observed)
                ledger.Measure(observed, result!, batch);
            else if (entry is UpkeepEntry upkeep)
                ledger.Add(upkeep.Done);
            else
                ledger.Interrupt(((InterruptedEntry)entry).Interruption);
        }

        ledger.ReviseGaps();
        return ledger._events;
    }

    // An outbox delivers its runs in order, and a live run is the newest. Times place only a finished run from another node.
    private void Start(RunStarted start, bool isLive)
    {
        var sinceOwnLast = _state.Runs.Skip(_state.Runs.FindLastIndex(run => run.Start.Node == start.Node) + 1);
        Add(start with { BeforeRun = isLive ? null : sinceOwnLast.FirstOrDefault(run => run.Start.Time > start.Time)?.Id });
    }

    private void Measure(ObservedEntry observed, GasResult result, SolvedBatch batch)
    {
        var (run, settings) = (_state.Find(observed.Run.Run)!, batch.Settings);
        var predecessor = run.HasMeasurements ? null : _state.PredecessorOf(run.Id);
        if (predecessor is not null)
            Add(GapAfter(predecessor, run.Id, observed.Sequence, observed.Start));
        else if (observed.Sequence - run.LastSequence - 1 is > 0 and var missing)
            Add(Gap(run.Id, observed.Sequence, run.To, observed.Start, run.Interruption?.Cause ?? GapCauses.Lost, missing));

        foreach (var alarm in _state.Alarms.All.Where(alarm => alarm.IsActive && GapCauses.IsAlarm(alarm.Name)))
            Add(new AlarmChanged(observed.Start, alarm.Name, Active: false));
        if (settings.Digest != _state.SettingsDigest)
            Add(new SettingsChanged(observed.Start, settings));
        if (run.Status is not { } status || status.Status != result.Status || !status.Reasons.SequenceEqual(result.Reasons))
            Add(new StatusChanged(run.Id, observed.Sequence, observed.End, result.Status, result.Reasons));

        var measured = new Measured(
            run.Id, observed.Sequence, observed.End, observed.End - observed.Start, observed.Run.Simulated,
            _state.SettingsEvent, observed.FramesDropped, observed.Observation, result)
        {
            LivePressureAtm = batch.LivePressureAtmOf(observed),
            IsLate = IsLate(observed, isLive: run.Id == batch.LiveRun),
        };
        Add(measured);
        if (_rules is null || measured.IsLate)
            return;
        foreach (var change in _rules.Judge(measured, batch.Now - measured.Time, _state.Excursions, _state.Alarms))
            Add(change);
    }

    // Neither the order of runs nor the clocks can be trusted alone. A station that is measuring needs only one of them on its
    // side, so that it cannot be shut out for good; a run that has ended needs both.
    private bool IsLate(ObservedEntry observed, bool isLive)
    {
        if (_state.Latest?.Measured is not { } latest || latest.Run == observed.Run.Run)
            return false;
        var isEarlierRun = _state.Runs.FindLast(run => run.Id == latest.Run || run.Id == observed.Run.Run)!.Id == latest.Run;
        var isEarlierTime = observed.End < latest.Time;
        return isLive ? isEarlierRun && isEarlierTime : isEarlierRun || isEarlierTime;
    }

    private void Interrupt(Interrupted interruption)
    {
        Add(interruption);
        if (GapCauses.IsAlarm(interruption.Cause) && !_state.Alarms.IsActive(interruption.Cause))
            Add(new AlarmChanged(interruption.Time, interruption.Cause, Active: true) { Condition = "observations are lost" });
    }

    // A backlog that arrives after its successor has started shortens the gap between them, or explains it.
    private void ReviseGaps()
    {
        var measuring = _state.Runs.FindAll(run => run.HasMeasurements);
        foreach (var (predecessor, run) in measuring.Zip(measuring.Skip(1)))
        {
            // A run that has been forgotten may lie between the two, so a gap that followed some run never grows.
            var gap = GapAfter(predecessor, run.Id, run.FirstSequence, run.From);
            if (gap != run.GapBefore && (run.GapBefore is not { } old || old.From == run.Start.Time || gap.From >= old.From))
                Add(gap);
        }
    }

    private static GapRecorded GapAfter(RunState predecessor, string run, long firstSequence, DateTimeOffset to) =>
        Gap(run, firstSequence, predecessor.To, to, predecessor.Interruption?.Cause ?? GapCauses.NodeLost, firstSequence - 1);

    // When a clock has stepped back, the gap is still recorded, with no length.
    private static GapRecorded Gap(
        string run, long beforeSequence, DateTimeOffset from, DateTimeOffset to, string cause, long missing) =>
        new(run, beforeSequence, from < to ? from : to, to, cause, missing);

    private void Add(IPathEvent happened)
    {
        _events.Add(happened);
        _state = _state.Apply(happened, _lastSequenceNr + _events.Count, _rules);
    }
}
