using Akka;
using Akka.Actor;
using Akka.Hosting;
using WmsActors.Pipeline.Cluster;
using WmsActors.Pipeline.Outbox;
using WmsActors.Pipeline.Paths;

namespace WmsActors.Pipeline;

/// <summary>What a node does before it leaves its cluster: stop or hand over its stations, and then drain its outbox.</summary>
internal sealed class NodeShutdown(NodeServices node, IReadOnlyActorRegistry actors)
{
    private static readonly TimeSpan Poll = TimeSpan.FromMilliseconds(25);
    private static readonly TimeSpan Timeout = TimeSpan.FromSeconds(25);

    // A backlog is safe on disk, so a journal that takes nothing for this long is not waited for.
    private static readonly TimeSpan Stall = TimeSpan.FromSeconds(10);

    /// <summary>A downed node can hand nothing over, and has no way to the journal.</summary>
    public bool IsDowned { get; set; }

    public void Register(ActorSystem system)
    {
        var shutdown = CoordinatedShutdown.Get(system);
        shutdown.AddTask(CoordinatedShutdown.PhaseBeforeServiceUnbind, "admit-being-down", () =>
        {
            // Otherwise it would wait for members that no longer listen to agree to its leaving.
            if (IsDowned && Akka.Cluster.Cluster.Get(system) is { IsTerminated: false } cluster)
                cluster.Down(cluster.SelfAddress);
            return Task.FromResult(Done.Instance);
        });
        shutdown.AddTask(CoordinatedShutdown.PhaseServiceRequestsDone, "stop-stations", async () =>
        {
            await actors.Get<StationPlacement>().Ask(new StationPlacement.StopStations(HandOver: !IsDowned), Timeout);
            return Done.Instance;
        });
        shutdown.AddTask(CoordinatedShutdown.PhaseServiceStop, "drain-outbox", async () =>
        {
            await DrainAsync(actors.Get<OutboxActor>());
            await actors.Get<ResultFeed>().Ask(new Identify(null), Timeout);
            return Done.Instance;
        });
    }

    private async Task DrainAsync(IActorRef outbox)
    {
        Task<OutboxActor.Backlog> AskAsync() => outbox.Ask<OutboxActor.Backlog>(new OutboxActor.GetBacklog(), Timeout);

        var started = node.Time.GetTimestamp();
        var (backlog, progressed) = (await AskAsync(), started);
        while (backlog.Entries > 0 && !IsDowned && node.Time.GetElapsedTime(progressed) < Stall
            && node.Time.GetElapsedTime(started) < Timeout)
        {
            await Task.Delay(Poll, node.Time);
            var now = await AskAsync();
            progressed = now.BatchesDelivered > backlog.BatchesDelivered ? node.Time.GetTimestamp() : progressed;
            backlog = now;
        }

        if (backlog.Entries > 0)
            node.Log.BacklogKept(backlog.Entries);
        await outbox.GracefulStop(Timeout);
    }
}
