using WmsActors.Pipeline.Alarms;
using WmsActors.Pipeline.History;
using WmsActors.Pipeline.Journal;
using WmsActors.Pipeline.Outbox;
using WmsActors.Pipeline.Upkeep;

namespace WmsActors.Pipeline.Paths;

/// <summary>What a path must remember to tell a new entry from a repeated one, and to notice gaps and changes.</summary>
/// <param name="SettingsEvent">The journal sequence number of the settings in force.</param>
/// <param name="Runs">The latest runs of each node, in the order in which they happened.</param>
internal sealed record PathState(string SettingsDigest, long SettingsEvent, ImmutableList<RunState> Runs, AlarmList Alarms)
    : ISerialized
{
    internal const int PressuresKept = 1000;

    // A node repeats only the head of its outbox, so older runs of that node cannot come again.
    private const int RunsKeptPerNode = 2 * OutboxStore.MaxBatchEntries;

    public static PathState Empty { get; } = new("", 0, [], AlarmList.Empty);

    /// <summary>How many measurements the journal has had, those that retention dropped included.</summary>
    public long Measurements { get; init; }

    public LatestMeasurement? Latest { get; init; }

    /// <summary>How far each alarm is into its delay.</summary>
    public ImmutableArray<Excursion> Excursions { get; init; } = [];

    /// <summary>The last changes of the live pressure, in order, for backlogs that were measured between them.</summary>
    public ImmutableList<PressureSet> Pressures { get; init; } = [];

    public double? LivePressureAtm => Pressures is [.., var last] ? last.PressureAtm : null;

    /// <summary>The live pressure that was in force this long ago; before all changes that are kept, the first of them.</summary>
    /// <remarks>A change that seems to lie in the future was made before the clock stepped back, and is in force.</remarks>
    public double? LivePressureAtmAt(DateTimeOffset now, TimeSpan ago) =>
        (Pressures.FindLast(set => set.Time <= now - ago || set.Time > now)
            ?? (Pressures.Count == PressuresKept ? Pressures[0] : null))?.PressureAtm;

    public PathSummary Summarise(long lastEvent)
    {
        // A station that is starting again stays interrupted until it has measured, and the latest failure says why.
        var current = Runs.FindLast(
            run => run.HasMeasurements ? run.Id == (Latest?.Measured.Run ?? run.Id) : run.Interruption is not null);
        return new(lastEvent, Measurements, Latest, current?.Interruption, Alarms.All, LivePressureAtm);
    }

    public RunState? Find(string run) => Runs.FindLast(state => state.Id == run);

    /// <summary>The last run before this one that has measurements.</summary>
    public RunState? PredecessorOf(string run) =>
        Runs.TakeWhile(state => state.Id != run).LastOrDefault(state => state.HasMeasurements);

    public bool IsNew(OutboxEntry entry) => (Find(entry.Run.Run), entry) switch
    {
        ({ } run, ObservedEntry observed) => observed.Sequence > run.LastSequence,
        ({ } run, InterruptedEntry { Interruption.AfterSequence: var after }) =>
            after >= run.LastSequence && after > (run.Interruption?.AfterSequence ?? -1),
        ({ } run, UpkeepEntry upkeep) => upkeep.Done.Number > run.LastUpkeep,
        _ => true,
    };

    public IReadOnlyList<IPathEvent> EventsFor(AcknowledgeAlarm command, DateTimeOffset now) =>
        Alarms.Find(command.Alarm) is { IsAcknowledged: false } ? [new AlarmAcknowledged(now, command.Alarm, command.By)] : [];

    public IReadOnlyList<IPathEvent> EventsFor(SetPressure command, DateTimeOffset now) =>
        command.PressureAtm == LivePressureAtm ? [] : [new PressureSet(now, command.PressureAtm, command.By)];

    public PathState Apply(IPathEvent happened, long sequenceNr, AlarmRules? rules = null) => happened switch
    {
        SettingsChanged change => this with { SettingsDigest = change.Settings.Digest, SettingsEvent = sequenceNr },
        RunStarted start => With(start),
        Measured measured => With(measured, sequenceNr, rules),
        MeasurementsDropped { Stretch: var stretch } => With(stretch),
        StatusChanged change => Update(change.Run, run => run with { Status = change }),
        Interrupted interruption => Update(interruption.Run, run => run.With(interruption)),
        UpkeepDone done => Update(done.Run, run => run with { LastUpkeep = done.Number }),
        GapRecorded gap => Update(gap.Run, run => run.With(gap)),
        IAlarmEvent change => this with { Alarms = Alarms.Apply(change) },
        PressureSet set =>
            this with { Pressures = (Pressures.Count < PressuresKept ? Pressures : Pressures.RemoveAt(0)).Add(set) },
        _ => throw new ArgumentException($"{happened.GetType().Name} is not an event of a path.", nameof(happened)),
    };

    private PathState With(RunStarted start)
    {
        var successor = Runs.FindIndex(run => run.Id == start.BeforeRun);
        var runs = Runs.Insert(successor < 0 ? Runs.Count : successor, new(start));
        var ofNode = runs.FindAll(run => run.Start.Node == start.Node);
        if (ofNode.Count <= RunsKeptPerNode)
            return this with { Runs = runs };

        // However many runs fail before their first frame, the gap must still begin at the last that measured.
        var lastMeasuring = runs.FindLast(run => run.HasMeasurements);
        return this with { Runs = runs.Remove(ofNode.Find(run => run.Id != lastMeasuring?.Id)!) };
    }

    private PathState With(Measured measured, long sequenceNr, AlarmRules? rules) =>
        Update(measured.Run, run => run.With(measured)) with
        {
            Measurements = Measurements + 1,
            Latest = measured.IsLate ? Latest : new(measured, sequenceNr, Measurements + 1),
            Excursions = measured.IsLate || rules is null ? Excursions : rules.Follow(Excursions, measured, Latest?.Measured),
        };

    // A snapshot may have counted the stretch's beginning.
    private PathState With(Stretch dropped) => Update(dropped.Run, run => run.With(dropped)) with
    {
        Measurements =
            Measurements + dropped.LastSequence - Math.Max(dropped.FirstSequence - 1, Find(dropped.Run)?.LastSequence ?? 0),
        Latest = dropped.To < Latest?.Measured.Time ? Latest : null,
    };

    private PathState Update(string run, Func<RunState, RunState> change) =>
        Runs.FindLastIndex(state => state.Id == run) is >= 0 and var index
            ? this with { Runs = Runs.SetItem(index, change(Runs[index])) }
            : this;
}

/// <summary>A path's newest measurement.</summary>
/// <param name="Event">Its journal sequence number.</param>
/// <param name="Counter">Its place among the path's measurements, from 1.</param>
internal sealed record LatestMeasurement(Measured Measured, long Event, long Counter);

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

    /// <summary>The number of its last upkeep event.</summary>
    public long LastUpkeep { get; init; }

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
