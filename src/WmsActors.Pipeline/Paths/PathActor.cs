using Akka.Actor;
using Akka.Cluster.Hosting;
using Akka.Cluster.Sharding;
using Akka.Hosting;
using Akka.Persistence;
using WmsActors.Pipeline.Journal;
using WmsActors.Pipeline.Outbox;
using WmsActors.Pipeline.Serialization;

namespace WmsActors.Pipeline.Paths;

/// <summary>The writer of one path's stream: drops repeats, has the rest solved, commits, and only then acknowledges and publishes.</summary>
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
    private readonly HashSet<IActorRef> _outboxesInHand = [];
    private PathState _state = PathState.Empty;
    private PathSettings? _settings;
    private IActorRef? _solver;
    private long _lastSnapshotNr;

    public PathActor(string path, NodeServices node, IActorRef feed)
    {
        (_path, _node, _feed) = (path, node, feed);

        Recover<SnapshotOffer>(offer => (_state, _lastSnapshotNr) = ((PathState)offer.Snapshot, offer.Metadata.SequenceNr));
        Recover<IPathEvent>(Apply);
        Recover<Undecodable>(damaged => _node.Log.EventDamaged(_path, LastSequenceNr, damaged.Reason));

        Command<Deliver>(Accept);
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

    public static Props PropsFor(string path, NodeServices node, IActorRef feed) => Props.Create(() => new PathActor(path, node, feed));

    public static void Register(AkkaConfigurationBuilder akka, NodeServices node) => akka.WithShardRegion<PathActor>(
        "paths",
        (_, registry) => path => PropsFor(path, node, registry.Get<ResultFeed>()),
        HashCodeMessageExtractor.Create(Shards, message => (message as Deliver)?.Path),
        new ShardOptions { StateStoreMode = StateStoreMode.DData, HandOffStopMessage = new StopPath() });

    protected override SupervisorStrategy SupervisorStrategy() => Akka.Actor.SupervisorStrategy.StoppingStrategy;

    protected override void OnRecoveryFailure(Exception reason, object? message = null) => _node.Log.JournalFailed(Reason(reason));

    protected override void OnPersistFailure(Exception cause, object @event, long sequenceNr) => _node.Log.JournalFailed(Reason(cause));

    // Going on would leave a hole in the stream, and acknowledge what was not written.
    protected override void OnPersistRejected(Exception cause, object @event, long sequenceNr)
    {
        OnPersistFailure(cause, @event, sequenceNr);
        Context.Stop(Self);
    }

    private static string Reason(Exception error) => error.GetBaseException().Message;

    private void Accept(Deliver batch)
    {
        if (!_node.JournalId.Task.IsCompletedSuccessfully || _outboxesInHand.Contains(Sender))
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
        _solver.Tell(new RetrievalSolver.Solve(batch, Sender, [.. batch.Entries.Select(Read).OfType<OutboxEntry>().Where(_state.IsNew)], _settings));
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
        var events = PathLedger.EventsFor(solved.Batch, _state, LastSequenceNr);
        if (events.Count == 0)
        {
            Acknowledge(solved.Request);
            return;
        }

        var lastNr = LastSequenceNr + events.Count;
        PersistAll(events, happened =>
        {
            Apply(happened);
            if (LastSequenceNr < lastNr)
                return;

            _feed.Tell(new ResultFeed.Publish(new Committed(_path, [.. events.OfType<Measured>()])));
            Acknowledge(solved.Request);
            if (lastNr - _lastSnapshotNr >= EventsPerSnapshot)
            {
                _lastSnapshotNr = lastNr;
                SaveSnapshot(_state);
            }
        });
    }

    private void Acknowledge(RetrievalSolver.Solve request)
    {
        _outboxesInHand.Remove(request.Outbox);
        request.Outbox.Tell(new Delivered(_path, request.Batch.ThroughId));
    }

    private void Apply(IPathEvent happened) => _state = _state.Apply(happened, LastSequenceNr);
}
