using Akka.Actor;
using Akka.Cluster;
using WmsActors.Pipeline.Journal;
using WmsActors.Pipeline.Stations;

namespace WmsActors.Pipeline.Cluster;

/// <param name="Timestamp">The asker's monotonic clock, which means nothing to anyone else.</param>
internal sealed record RenewLease(long Timestamp) : ISerialized;

/// <summary>The sender held the asker to be a reachable member at some moment after that timestamp.</summary>
internal sealed record LeaseRenewed(long Timestamp) : ISerialized;

/// <summary>
/// Keeps this node's <see cref="StationLease"/> for as long as the side that the split-brain resolver would keep vouches for it.
/// </summary>
/// <remarks>
/// A node's stations move no sooner than stable-after plus down-removal-margin (5 s) after a majority has seen it unreachable.
/// One of that majority vouched for the last renewal before seeing so, so the lease has ended by then.
/// </remarks>
internal sealed class LeaseKeeper : ReceiveActor, IWithTimers
{
    public static readonly TimeSpan Duration = TimeSpan.FromSeconds(4.5);

    private static readonly TimeSpan Interval = TimeSpan.FromMilliseconds(300);

    private readonly Akka.Cluster.Cluster _cluster = Akka.Cluster.Cluster.Get(Context.System);
    private readonly Dictionary<Address, long> _vouchedAt = [];
    private readonly StationLease _lease;

    public LeaseKeeper(StationLease lease, TimeProvider time)
    {
        _lease = lease;
        Receive<Tick>(_ =>
        {
            var now = time.GetTimestamp();
            foreach (var member in Voters().Where(member => member != _cluster.SelfAddress))
                Context.ActorSelection(Self.Path.ToStringWithAddress(member)).Tell(new RenewLease(now));
            Count(_cluster.SelfAddress, now);
        });
        Receive<RenewLease>(request =>
        {
            var state = _cluster.State;
            var asker = state.Members.FirstOrDefault(member => member.Address == Sender.Path.Address);
            if (asker is { Status: not MemberStatus.Down } && !state.Unreachable.Contains(asker))
                Sender.Tell(new LeaseRenewed(request.Timestamp));
        });
        Receive<LeaseRenewed>(renewed => Count(Sender.Path.Address, renewed.Timestamp));
    }

    public ITimerScheduler Timers { get; set; } = null!;

    /// <summary>
    /// The latest time vouched for by more than half of the voters, or by half with the first: the rule of keep-majority.
    /// </summary>
    /// <param name="vouchedAt">For each voter, lowest address first.</param>
    internal static long? MajorityTime(IReadOnlyList<long?> vouchedAt) => vouchedAt.OrderDescending().FirstOrDefault(time =>
        2 * vouchedAt.Count(other => other >= time) + (vouchedAt[0] >= time ? 1 : 0) > vouchedAt.Count);

    protected override void PreStart() => Timers.StartPeriodicTimer(nameof(Tick), new Tick(), TimeSpan.Zero, Interval);

    private List<Address> Voters() =>
        [.. _cluster.State.Members.Where(member => member.Status is MemberStatus.Up or MemberStatus.Leaving)
            .Select(member => member.Address)];

    private void Count(Address voter, long timestamp)
    {
        _vouchedAt[voter] = timestamp;
        var voters = Voters();
        foreach (var gone in _vouchedAt.Keys.Except(voters).ToList())
            _vouchedAt.Remove(gone);
        var times = voters.ConvertAll(member => _vouchedAt.TryGetValue(member, out var time) ? time : (long?)null);
        if (MajorityTime(times) is { } since)
            _lease.Extend(since, Duration);
    }

    private sealed record Tick;
}
