using Akka.Actor;
using Akka.Cluster.Hosting;
using Akka.Cluster.Sharding;
using Akka.Hosting;
using Akka.Persistence;
using WmsActors.Pipeline.Alarms;
using WmsActors.Pipeline.Journal;
using WmsActors.Pipeline.Live;
using WmsActors.Pipeline.Outbox;
using WmsActors.Pipeline.Serialization;
using WmsActors.Plant.Model;

namespace WmsActors.Pipeline.Paths;

/// <summary>
/// The writer of one path's stream: drops repeats, has the rest solved, commits, and only then acknowledges and publishes.
/// </summary>
/// <remarks>
/// It holds nothing that an outbox does not, so on any failure it stops; the outbox's next attempt, after its back-off,
/// starts it again. Should two run at once, the journal's unique index fails the one whose state is out of date.
/// </remarks>
internal sealed class PathActor : ReceivePersistentActor
{
    internal const int EventsPerSnapshot = 500;

    private const int Shards = 64;

    private readonly string _path;
    private readonly NodeServices _node;
    private readonly IActorRef _feed;
    private readonly AlarmRules? _rules;
    private readonly HashSet<IActorRef> _outboxesInHand = [];
    private PathState _state = PathState.Empty;
    private PathSettings? _settings;
    private IActorRef? _solver;
    private long _lastSnapshotNr;
    private Aging _ageOfLatest;

    public PathActor(string path, NodeServices node, IActorRef feed, AlarmRules? rules)
    {
        (_path, _node, _feed, _rules) = (path, node, feed, rules);

        Recover<SnapshotOffer>(offer => offer.Snapshot is not PathState, Discard);
        Recover<SnapshotOffer>(offer => (_state, _lastSnapshotNr) = ((PathState)offer.Snapshot, offer.Metadata.SequenceNr));
        Recover<IPathEvent>(Apply);
        Recover<Undecodable>(damaged => _node.Log.EventDamaged(_path, LastSequenceNr, damaged.Reason));

        // Only the wall clock reaches back to before this actor. A time in its future is as doubtful as one in its past.
        Recover<RecoveryCompleted>(_ =>
            _ageOfLatest = Aging.From((Now - _state.Latest?.Measured.Time)?.Duration() ?? default, Time));

        Command<IPathMessage>(_ => !_node.JournalId.Task.IsCompletedSuccessfully, _ => { });
        Command<Deliver>(Accept);
        Command<ReviewPath>(Review);
        Command<AcknowledgeAlarm>(command => Obey(_state.EventsFor(command, Now), command.Alarm));
        Command<SetPressure>(command => Obey(_state.EventsFor(command, Now)));
        Command<RetrievalSolver.Solved>(Commit);
        Command<Terminated>(_ =>
        {
            _solver = null;
            _outboxesInHand.Clear();
        });
        Command<StopPath>(_ => Context.Stop(Self));
        Command<SaveSnapshotSuccess>(saved => DeleteSnapshots(new SnapshotSelectionCriteria(saved.Metadata.SequenceNr - 1)));
        Command<ISnapshotResponse>(_ => { }); // A snapshot that fails only makes the next recovery longer.
    }

    public override string PersistenceId => JournalStreams.IdOf(_path);

    // Paths that start together would otherwise all save at the same moment.
    private long SnapshotInterval => EventsPerSnapshot - (uint)Akka.Util.MurmurHash.StringHash(_path) % (EventsPerSnapshot / 4);

    private TimeProvider Time => _node.Time;

    // To the microsecond, as the journal holds it.
    private DateTimeOffset Now => EventMapping.TimeOf(Time.GetUtcNow().ToMicroseconds());

    /// <param name="rules">Null if this node's plant does not have the path.</param>
    public static Props PropsFor(string path, NodeServices node, IActorRef feed, AlarmRules? rules = null) =>
        Props.Create(() => new PathActor(path, node, feed, rules));

    public static void Register(AkkaConfigurationBuilder akka, NodeServices node, PlantPlan plant)
    {
        var rules = plant.Stations
            .SelectMany(station => station.Paths.Select(path => (path.Name, new AlarmRules(station, path)))).ToDictionary();

        akka.WithShardRegion<PathActor>(
            "paths",
            (_, registry) => path => PropsFor(path, node, registry.Get<ResultFeed>(), rules.GetValueOrDefault(path)),
            HashCodeMessageExtractor.Create(Shards, message => (message as IPathMessage)?.Path),
            new ShardOptions { StateStoreMode = StateStoreMode.DData, HandOffStopMessage = new StopPath() });
    }

    protected override SupervisorStrategy SupervisorStrategy() => Akka.Actor.SupervisorStrategy.StoppingStrategy;

    protected override void OnRecoveryFailure(Exception reason, object? message = null) =>
        _node.Log.JournalFailed(Reason(reason));

    protected override void OnPersistFailure(Exception cause, object @event, long sequenceNr) =>
        _node.Log.JournalFailed(Reason(cause));

    // Going on would leave a hole in the stream, and acknowledge what was not written.
    protected override void OnPersistRejected(Exception cause, object @event, long sequenceNr)
    {
        OnPersistFailure(cause, @event, sequenceNr);
        Context.Stop(Self);
    }

    private static string Reason(Exception error) => error.GetBaseException().Message;

    // The events hold all that a snapshot does, so the next start reads those instead.
    private void Discard(SnapshotOffer damaged)
    {
        _node.Log.SnapshotDamaged(_path, damaged.Metadata.SequenceNr);
        DeleteSnapshot(damaged.Metadata.SequenceNr);
        Context.Stop(Self);
    }

    private void Accept(Deliver batch)
    {
        if (_outboxesInHand.Contains(Sender))
            return;

        if (_settings?.Digest != batch.SettingsDigest)
        {
            if (batch.Settings.IsEmpty)
            {
                Sender.Tell(new SendSettings(_path));
                return;
            }

            _settings = DeliveryMapping.ReadSettings(batch.Settings.Span);
        }

        _outboxesInHand.Add(Sender);
        _solver ??= Context.Watch(Context.ActorOf(RetrievalSolver.PropsFor(_path, _node), "solver"));
        var (state, now) = (_state, Now);
        _solver.Tell(new RetrievalSolver.Solve(
            batch, Sender, [.. batch.Entries.Select(Read).OfType<OutboxEntry>().Where(state.IsNew)], _settings,
            observed => state.LivePressureAtmAt(now, ago: batch.SentAt - observed.End), Time.GetTimestamp()));
    }

    // A damaged entry must not block those behind it. Its hole is recorded as a gap.
    private OutboxEntry? Read(ReadOnlyMemory<byte> entry)
    {
        try
        {
            return DeliveryMapping.ReadEntry(entry.Span);
        }
        catch (Exception error)
        {
            _node.Log.EntryDamaged(_path, error.Message);
            return null;
        }
    }

    private void Commit(RetrievalSolver.Solved solved)
    {
        var request = solved.Request;
        var now = request.Batch.SentAt + Time.GetElapsedTime(request.AcceptedAt);
        var events = PathLedger.EventsFor(solved.Batch with { Now = now }, _state, LastSequenceNr, _rules);

        // Nothing else is handled until the write is done, and if it fails the actor stops.
        if (events.OfType<Measured>().LastOrDefault(measured => !measured.IsLate) is { } latest)
            _ageOfLatest = Aging.From((now - latest.Time).Duration(), Time);
        Write(events, () =>
        {
            _outboxesInHand.Remove(request.Outbox);
            request.Outbox.Tell(new Delivered(_path, request.Batch.ThroughId));
        });
    }

    private void Review(ReviewPath review)
    {
        var age = _ageOfLatest.Now(Time);
        var silence = _state.Latest is not null && age < review.Silence ? age : review.Silence;
        if (_rules?.Review(Now, silence, _state.Excursions, _state.Alarms).ToArray<IPathEvent>() is [_, ..] due)
            Write(due, () => { });
        else
            Publish([], []);
    }

    private void Obey(IReadOnlyList<IPathEvent> events, string alarm = "")
    {
        var asker = Sender;
        Write(events, () => asker.Tell(new Obeyed(LastSequenceNr, _state.Alarms.Find(alarm))));
    }

    private void Write(IReadOnlyList<IPathEvent> events, Action then)
    {
        if (events.Count == 0)
        {
            then();
            return;
        }

        var (lastNr, alarmChanges) = (LastSequenceNr + events.Count, _state.Alarms.ChangesBy(events));
        PersistAll(events, happened =>
        {
            Apply(happened);
            if (LastSequenceNr < lastNr)
                return;

            Publish([.. events.OfType<Measured>()], alarmChanges);
            then();
            if (lastNr - _lastSnapshotNr >= SnapshotInterval)
            {
                _lastSnapshotNr = lastNr;
                SaveSnapshot(_state);
            }
        });
    }

    private void Publish(ImmutableArray<Measured> measurements, ImmutableArray<Alarm> alarmChanges) => _feed.Tell(
        new ResultFeed.Publish(new(_path, measurements, alarmChanges, _state.Summarise(LastSequenceNr), _ageOfLatest.Now(Time))));

    private void Apply(IPathEvent happened) => _state = _state.Apply(happened, LastSequenceNr, _rules);
}
