using Akka.Actor;
using Akka.Cluster;
using WmsActors.Pipeline.Journal;

namespace WmsActors.Pipeline.Facts;

/// <summary>Keeps this node's facts level with those of the other nodes, and of a PostgreSQL journal.</summary>
/// <remarks>
/// The nodes' copies let a station move while the database is away. The journal's copy serves a node that founds the
/// cluster anew after missing something, since founding needs the database.
/// </remarks>
internal sealed class FactCourier : ReceiveActor, IWithTimers
{
    private static readonly TimeSpan PeerInterval = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan JournalInterval = TimeSpan.FromSeconds(30);

    private readonly Akka.Cluster.Cluster _cluster = Akka.Cluster.Cluster.Get(Context.System);
    private readonly NodeServices _node;
    private readonly PostgresJournal? _journal;
    private readonly Action<StationFact> _onChange;
    private long? _exchangedAt;
    private bool _isExchanging;

    public FactCourier(NodeServices node, JournalDatabase journal)
    {
        var self = Self;
        (_node, _journal, _onChange) = (node, journal as PostgresJournal, fact => self.Tell(new Announce(fact)));
        Receive<Announce>(announce =>
        {
            TellPeers(announce.Fact);
            _exchangedAt = null;
            ExchangeWithJournal();
        });
        Receive<StationFact>(fact =>
        {
            Facts.Merge([fact]);
            _ = Facts.SaveAsync();
        });
        Receive<FactsHeld>(held =>
        {
            foreach (var fact in Facts.NewerThan(held.Facts))
                Sender.Tell(fact);
            if (!held.IsAnswer)
                Sender.Tell(new FactsHeld(Facts.Versions, IsAnswer: true));
            else if (Facts.Holds(held.Facts))
                Facts.IsCaughtUp = true;
        });
        Receive<Exchanged>(exchanged => (_isExchanging, _exchangedAt) = (false, exchanged.Succeeded ? _exchangedAt : null));
        Receive<Tick>(_ => Compare());
        Receive<ClusterEvent.MemberUp>(_ => Compare());
    }

    public ITimerScheduler Timers { get; set; } = null!;

    private FactStore Facts => _node.Facts;

    protected override void PreStart()
    {
        Facts.Changed += _onChange;
        _cluster.Subscribe(Self, ClusterEvent.InitialStateAsEvents, typeof(ClusterEvent.MemberUp));
        Timers.StartPeriodicTimer(nameof(Tick), new Tick(), PeerInterval);
    }

    protected override void PostStop() => Facts.Changed -= _onChange;

    private void Compare()
    {
        TellPeers(new FactsHeld(Facts.Versions, IsAnswer: false));
        ExchangeWithJournal();
        _ = Facts.SaveAsync();
    }

    private void TellPeers(ISerialized message)
    {
        var state = _cluster.State;
        foreach (var member in state.Members.Except(state.Unreachable).Where(member => member.Address != _cluster.SelfAddress))
            Context.ActorSelection(Self.Path.ToStringWithAddress(member.Address)).Tell(message);
    }

    private void ExchangeWithJournal()
    {
        var isDue = _exchangedAt is not { } last || _node.Time.GetElapsedTime(last) >= JournalInterval;
        if (_journal is null || !_node.JournalId.Task.IsCompletedSuccessfully || _isExchanging || !isDue)
            return;
        (_isExchanging, _exchangedAt) = (true, _node.Time.GetTimestamp());
        Task.Run(() => Facts.ExchangeAsync(_journal, CancellationToken.None))
            .PipeTo(Self, success: succeeded => new Exchanged(succeeded), failure: _ => new Exchanged(false));
    }

    private sealed record Announce(StationFact Fact);

    private sealed record Exchanged(bool Succeeded);

    private sealed record Tick;
}
