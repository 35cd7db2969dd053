using WmsActors.Pipeline.History;
using WmsActors.Pipeline.Journal;
using WmsActors.Pipeline.Outbox;

namespace WmsActors.Pipeline.Paths;

/// <summary>What a path must remember to tell a new entry from a repeated one, and to notice gaps and changes.</summary>
/// <param name="SettingsEvent">The journal sequence number of the settings in force.</param>
/// <param name="Runs">The latest runs of each node, in the order in which they happened.</param>
/// <param name="Alarms">The alarms that are active.</param>
internal sealed record PathState(string SettingsDigest, long SettingsEvent, ImmutableList<RunState> Runs, ImmutableList<string> Alarms)
    : ISerialized
{
    // A node repeats only the head of its outbox, so older runs of that node cannot come again.
    private const int RunsKeptPerNode = 2 * OutboxStore.MaxBatchEntries;

    public static PathState Empty { get; } = new("", 0, [], []);

    public RunState? Find(string run) => Runs.FindLast(state => state.Id == run);

    /// <summary>The last run before this one that has measurements.</summary>
    public RunState? PredecessorOf(string run) =>
        Runs.TakeWhile(state => state.Id != run).LastOrDefault(state => state.HasMeasurements);

    public bool IsNew(OutboxEntry entry) => (Find(entry.Run.Run), entry) switch
    {
        ({ } run, ObservedEntry observed) => observed.Sequence > run.LastSequence,
        ({ } run, InterruptedEntry { Interruption.AfterSequence: var after }) =>
            after >= run.LastSequence && after > (run.Interruption?.AfterSequence ?? -1),
        _ => true,
    };

    public PathState Apply(IPathEvent happened, long sequenceNr) => happened switch
    {
        SettingsChanged change => this with { SettingsDigest = change.Settings.Digest, SettingsEvent = sequenceNr },
        RunStarted start => With(start),
        Measured measured => Update(measured.Run, run => run.With(measured)),
        MeasurementsDropped { Stretch: var stretch } => Update(stretch.Run, run => run.With(stretch)),
        StatusChanged change => Update(change.Run, run => run with { Status = change }),
        Interrupted interruption => Update(interruption.Run, run => run.With(interruption)),
        GapRecorded gap => Update(gap.Run, run => run.With(gap)),
        AlarmChanged change => this with { Alarms = change.Active ? Alarms.Add(change.Alarm) : Alarms.Remove(change.Alarm) },
        _ => throw new ArgumentException($"{happened.GetType().Name} is not an event of a path.", nameof(happened)),
    };

    private PathState With(RunStarted start)
    {
        var successor = Runs.FindIndex(run => run.Id == start.BeforeRun);
        var runs = Runs.Insert(successor < 0 ? Runs.Count : successor, new(start));
        var ofNode = runs.FindAll(run => run.Start.Node == start.Node);
        return this with { Runs = ofNode.Count > RunsKeptPerNode ? runs.Remove(ofNode[0]) : runs };
    }

    private PathState Update(string run, Func<RunState, RunState> change) =>
        Runs.FindLastIndex(state => state.Id == run) is >= 0 and var index
            ? this with { Runs = Runs.SetItem(index, change(Runs[index])) }
            : this;
}

/// <summary>How much of one run the journal holds.</summary>
internal sealed record RunState(RunStarted Start)
{
    public string Id => Start.Run;

    public bool HasMeasurements => LastSequence > 0;

    public long FirstSequence { get; init; }

    /// <summary>When its first measurement began.</summary>
    public DateTimeOffset From { get; init; } = Start.Time;

    public long LastSequence { get; init; }

    /// <summary>When its last measurement ended.</summary>
    public DateTimeOffset To { get; init; } = Start.Time;

    public StatusChanged? Status { get; init; }

    /// <summary>Why nothing follows the last measurement, if the station has said.</summary>
    public Interrupted? Interruption { get; init; }

    /// <summary>The gap that its first measurement ends, as last recorded.</summary>
    public GapRecorded? GapBefore { get; init; }

    public RunState With(Measured measured) =>
        (HasMeasurements ? this : this with { FirstSequence = measured.Sequence, From = measured.Time - measured.Span }) with
        {
            LastSequence = measured.Sequence,
            To = measured.Time,
            Interruption = null,
        };

    public RunState With(Stretch dropped) =>
        (HasMeasurements ? this : this with { FirstSequence = dropped.FirstSequence, From = dropped.From }) with
        {
            LastSequence = dropped.LastSequence,
            To = dropped.To,
            Interruption = null,
        };

    // A gap has one cause: the first, unless observations were thrown away later in it.
    public RunState With(Interrupted next) => this with
    {
        Interruption = Interruption is null || GapCauses.IsAlarm(next.Cause) ? next : next with { Cause = Interruption.Cause },
    };

    public RunState With(GapRecorded gap) => !HasMeasurements || gap.BeforeSequence == FirstSequence ? this with { GapBefore = gap } : this;
}
