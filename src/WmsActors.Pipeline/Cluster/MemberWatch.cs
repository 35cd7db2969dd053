using Akka.Actor;
using Akka.Cluster;
using Akka.Event;
using Akka.Remote;

namespace WmsActors.Pipeline.Cluster;

/// <summary>
/// Tells the operator who comes and goes, describes the cluster to nodes that want to join, and notices being put out.
/// </summary>
internal sealed class MemberWatch : ReceiveActor
{
    public const string Name = "members";

    private readonly Akka.Cluster.Cluster _cluster = Akka.Cluster.Cluster.Get(Context.System);

    /// <param name="downed">Called with the reason when this node is no longer a member.</param>
    public MemberWatch(NodeServices node, Action<string> downed)
    {
        string? clusterId = null;
        Receive<Entered>(entered => clusterId = entered.ClusterId);
        Receive<DescribeCluster>(_ =>
        {
            if (clusterId is null || _cluster.SelfMember.Status != MemberStatus.Up)
                return;
            var state = _cluster.State;
            var present = state.Members.Except(state.Unreachable)
                .Where(member => member.Status is MemberStatus.Up or MemberStatus.Joining);
            var journal = node.JournalId.Task is { IsCompletedSuccessfully: true } known ? known.Result : null;
            Sender.Tell(new ClusterDescription(
                _cluster.SelfAddress.ToString(), clusterId, journal, [.. present.Select(MemberDescription.Of)]));
        });

        // Akka leaves a quarantined node running, though the others will never speak to it again.
        Receive<ThisActorSystemQuarantinedEvent>(quarantine =>
        {
            if (_cluster.SelfMember.Status == MemberStatus.Up
                && _cluster.State.Members.Any(member => member.Address == quarantine.RemoteAddress))
                downed("another node has quarantined it");
        });
        Receive<ClusterEvent.MemberDowned>(
            down => IsSelf(down.Member), _ => downed("it was cut off from the majority, or was silent for too long"));
        Receive<ClusterEvent.MemberUp>(up => Report(up.Member, "is up"));
        Receive<ClusterEvent.UnreachableMember>(lost => Report(lost.Member, "is unreachable"));
        Receive<ClusterEvent.ReachableMember>(found => Report(found.Member, "is reachable again"));
        Receive<ClusterEvent.MemberRemoved>(
            gone => Report(gone.Member, gone.PreviousStatus == MemberStatus.Exiting ? "has left" : "was removed"));
        ReceiveAny(_ => { });

        void Report(Member member, string change)
        {
            // A node that leaves is told that all the others were removed.
            if (IsSelf(member) || _cluster.IsTerminated)
                return;
            var name = MemberDescription.Of(member).Name;
            node.Log.MemberChanged(name, change);
        }
    }

    protected override void PreStart()
    {
        _cluster.Subscribe(
            Self, ClusterEvent.InitialStateAsEvents, typeof(ClusterEvent.IMemberEvent), typeof(ClusterEvent.IReachabilityEvent));
        Context.System.EventStream.Subscribe<ThisActorSystemQuarantinedEvent>(Self);
    }

    private bool IsSelf(Member member) => member.UniqueAddress == _cluster.SelfUniqueAddress;

    /// <summary>This node is a member of that cluster, and others may join through it.</summary>
    internal sealed record Entered(string ClusterId);
}
