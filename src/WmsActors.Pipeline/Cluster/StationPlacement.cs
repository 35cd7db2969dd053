using Akka.Actor;
using Akka.Cluster.Sharding;
using WmsActors.Pipeline.Journal;
using WmsActors.Pipeline.Stations;
using WmsActors.Plant.Model;

namespace WmsActors.Pipeline.Cluster;

/// <summary>Starts the station somewhere in the cluster, if it is not running.</summary>
internal sealed record KeepRunning(string Station) : ISerialized;

/// <summary>Runs this node's pinned stations at once, and its share of the others when it is a member.</summary>
/// <remarks>
/// The others are sharded entities that every node keeps asking for, as in a sharded daemon process but by name.
/// </remarks>
internal sealed class StationPlacement : ReceiveActor, IWithTimers
{
    private static readonly TimeSpan KeepAliveInterval = TimeSpan.FromMilliseconds(300);

    private readonly Akka.Cluster.Cluster _cluster = Akka.Cluster.Cluster.Get(Context.System);
    private readonly ImmutableArray<IActorRef> _pinned;
    private readonly IActorRef _region;

    public StationPlacement(ImmutableArray<StationContext> pinned, ImmutableArray<StationPlan> movable, IActorRef region)
    {
        _pinned = [.. pinned.Select((station, index) => Context.ActorOf(Station.PropsFor(station), $"station-{index}"))];
        _region = region;
        Receive<KeepAlive>(_ =>
        {
            if (_cluster.SelfMember.Status != Akka.Cluster.MemberStatus.Up)
                return;
            foreach (var station in movable)
                region.Tell(new KeepRunning(station.Name));
        });
        Receive<StopStations>(Stop);
    }

    public ITimerScheduler Timers { get; set; } = null!;

    public static IActorRef StartRegion(
        ActorSystem system, ImmutableArray<StationPlan> movable, NodeServices node, StationLease lease)
    {
        var sharding = ClusterSharding.Get(system);
        var settings = ClusterShardingSettings.Create(system);
        return sharding.Start(
            "stations",
            name => movable.FirstOrDefault(station => station.Name == name) is { } plan
                ? Station.PropsFor(new(plan, node, lease) { IsMovable = true })
                : Props.Create(() => new UnknownStation()),
            settings,
            new ByName(),
            sharding.DefaultShardAllocationStrategy(settings),
            new StopStation(GapCauses.Moved));
    }

    protected override void PreStart() => Timers.StartPeriodicTimer(nameof(KeepAlive), new KeepAlive(), KeepAliveInterval);

    private void Stop(StopStations stop)
    {
        Timers.CancelAll();
        if (stop.HandOver)
            _region.Tell(GracefulShutdown.Instance);
        foreach (var station in _pinned)
            station.Tell(new StopStation(GapCauses.Stopped));
        var stopping = stop.HandOver ? _pinned.Add(_region) : _pinned;
        Task.WhenAll(stopping.Select(actor => actor.WatchAsync())).PipeTo(Sender, success: _ => new StationStopped());
    }

    /// <summary>Stops the pinned stations and hands over the others; answered with <see cref="StationStopped"/>.</summary>
    internal sealed record StopStations(bool HandOver);

    private sealed record KeepAlive;

    /// <summary>One shard for each station, so that they spread evenly.</summary>
    private sealed class ByName : IMessageExtractor
    {
        public string? EntityId(object message) => (message as KeepRunning)?.Station;

        public object EntityMessage(object message) => message;

        public string? ShardId(object message) => EntityId(message);

        public string ShardId(string entityId, object? messageHint = null) => entityId;
    }

    /// <summary>
    /// While the plant file is being changed node by node, stands for a station that this node does not have yet.
    /// </summary>
    private sealed class UnknownStation : ReceiveActor
    {
        public UnknownStation()
        {
            Receive<StopStation>(_ => Context.Stop(Self));
            ReceiveAny(_ => { });
        }
    }
}
