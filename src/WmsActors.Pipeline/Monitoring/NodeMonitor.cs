using Akka.Actor;
using Akka.Cluster;
using WmsActors.Pipeline.Cluster;
using WmsActors.Pipeline.Outbox;

namespace WmsActors.Pipeline.Monitoring;

/// <summary>
/// Sends this node's report to every member, and shows theirs beside it. A lost report is made good by the next.
/// </summary>
internal sealed class NodeMonitor : ReceiveActor, IWithTimers
{
    public const string Name = "monitor";

    private static readonly TimeSpan Interval = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan ReportLifetime = TimeSpan.FromSeconds(5);

    // A node that has crashed must not simply vanish from the list.
    private static readonly TimeSpan LostShownFor = TimeSpan.FromDays(1);

    private readonly Akka.Cluster.Cluster _cluster = Akka.Cluster.Cluster.Get(Context.System);
    private readonly Dictionary<Address, (NodeReport Report, long At)> _reports = [];
    private readonly Dictionary<string, (NodeView View, long At)> _lost = [];
    private readonly NodeServices _node;
    private readonly SystemBoard _board;

    public NodeMonitor(NodeServices node, SystemBoard board, IActorRef outbox, long outboxLimitBytes)
    {
        (_node, _board) = (node, board);
        var startedAt = node.Time.GetUtcNow();
        (OutboxReport Report, long At)? backlog = null;

        Receive<Tick>(_ =>
        {
            outbox.Tell(new OutboxActor.GetBacklog());
            var waiting = backlog is { } known && IsFresh(known.At) ? known.Report : null;
            Spread(new(startedAt, waiting, node.Activity.FramesDropped, node.Activity.Stations));
            Show();
        });
        Receive<OutboxActor.Backlog>(now => backlog = (new(now.Entries, now.Bytes, outboxLimitBytes), node.Time.GetTimestamp()));
        Receive<NodeReport>(report => _reports[Sender.Path.Address] = (report, node.Time.GetTimestamp()));
        Receive<ClusterEvent.IMemberEvent>(change =>
        {
            if (change is ClusterEvent.MemberRemoved { PreviousStatus: not MemberStatus.Exiting, Member: var gone })
            {
                var view = ViewOf(gone.Address, gone.Roles, null);
                _lost[view.Name] = (view with { State = "lost" }, node.Time.GetTimestamp());
            }

            Show();
        });
        ReceiveAny(_ => { }); // The outbox is restarting.
    }

    public ITimerScheduler Timers { get; set; } = null!;

    protected override void PreStart()
    {
        _cluster.Subscribe(Self, ClusterEvent.InitialStateAsEvents, typeof(ClusterEvent.IMemberEvent));
        Timers.StartPeriodicTimer(nameof(Tick), new Tick(), TimeSpan.Zero, Interval);
    }

    protected override void PostStop() => _board.Show(_board.Nodes, isUp: false);

    private void Spread(NodeReport report)
    {
        _reports[_cluster.SelfAddress] = (report, _node.Time.GetTimestamp());
        var state = _cluster.State;
        foreach (var member in state.Members.Except(state.Unreachable))
        {
            if (member.Address != _cluster.SelfAddress && member.Status == MemberStatus.Up)
                Context.ActorSelection(Self.Path.ToStringWithAddress(member.Address)).Tell(report, Self);
        }
    }

    private void Show()
    {
        foreach (var (address, _) in _reports.Where(entry => !IsFresh(entry.Value.At)).ToList())
            _reports.Remove(address);

        var state = _cluster.State;
        var own = state.Members.FirstOrDefault(member => member.UniqueAddress == _cluster.SelfUniqueAddress);
        var nodes = state.Members.Where(member => member.Address != _cluster.SelfAddress)
            .Select(member => ViewOf(member.Address, member.Roles, state.Unreachable.Contains(member) ? null : member.Status))
            .Append(ViewOf(_cluster.SelfAddress, _cluster.SelfRoles, own?.Status ?? MemberStatus.Joining)).ToList();
        foreach (var (name, (_, at)) in _lost.ToList())
        {
            if (_node.Time.GetElapsedTime(at) > LostShownFor || nodes.Exists(view => view.Name == name && view.State == "up"))
                _lost.Remove(name);
        }

        _board.Show(
            [.. nodes.UnionBy(_lost.Values.Select(lost => lost.View), view => view.Name)
                .OrderBy(view => view.Name, StringComparer.Ordinal)],
            isUp: own?.Status == MemberStatus.Up);
    }

    private NodeView ViewOf(Address address, IReadOnlyCollection<string> roles, MemberStatus? status)
    {
        var member = MemberDescription.Of(address, roles);
        return new(member.Name, $"{address.Host}:{address.Port}", member.Version,
            status?.ToString().ToLowerInvariant() ?? "unreachable", address == _cluster.SelfAddress,
            status is null ? null : _reports.GetValueOrDefault(address).Report);
    }

    private bool IsFresh(long timestamp) => _node.Time.GetElapsedTime(timestamp) < ReportLifetime;

    private sealed record Tick;
}
