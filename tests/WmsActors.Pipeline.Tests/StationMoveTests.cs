using Akka.Actor;
using Akka.Configuration;
using Microsoft.Extensions.Logging.Abstractions;
using WmsActors.Instruments;
using WmsActors.Instruments.Devices;
using WmsActors.Pipeline.Cluster;
using WmsActors.Pipeline.Commands;
using WmsActors.Pipeline.Facts;
using WmsActors.Pipeline.Journal;
using WmsActors.Pipeline.Outbox;
using WmsActors.Pipeline.Stations;
using WmsActors.Plant.Model;
using WmsActors.Spectroscopy.Observations;

namespace WmsActors.Pipeline.Tests;

/// <summary>Two members of a cluster that has no database, with one rack between them.</summary>
public sealed class StationMoveTests
{
    private static readonly StationPlan Rack = Examples.Station("rack") with { Simulate = new() { Background = false } };

    [Fact]
    public async Task A_trip_and_a_background_follow_a_station_to_another_node_and_commands_reach_it_from_either()
    {
        var rack = new FaultyRack(Racks.For(Rack, TimeProvider.System));
        await using var a = await Member.StartAsync("a", rack);
        a.Join(a);
        a.Node.Facts.IsCaughtUp = true;
        var station = a.Run();
        var recorded = await a.Commands.RecordBackgroundAsync(
            "rack", new() { Duration = TimeSpan.FromSeconds(0.2) }, "test", default);
        Assert.Equal(Verdict.Done, recorded.Verdict);
        rack.Trip = LaserTrip.InterlockOpen;
        await a.NextAsync(observation => observation.Conditions is ["interlock_open"]);
        await station.GracefulStop(Examples.Patience, new StopStation(GapCauses.Moved));
        rack.Commands.Clear();

        // The station is there before its new node has heard of either.
        await using var b = await Member.StartAsync("b", rack);
        b.Run();
        b.Join(a);

        await b.NextAsync(observation => observation.Conditions is ["interlock_open"]);
        Assert.DoesNotContain("laser-0 on", rack.Commands);
        Assert.Equal(Verdict.Done, (await a.Commands.ResetAsync("rack", "test", default)).Verdict);
        Assert.Equal(BackgroundSource.Recorded, (await b.NextAsync(observation => !observation.Lasers.IsEmpty)).Background);
        while (a.Commands.TripOf("rack") is not null)
            await b.NextAsync(_ => true);
    }

    private sealed class Member(TempFolder folder, NodeServices node, ActorSystem system) : IAsyncDisposable
    {
        public NodeServices Node => node;

        public StationCommands Commands => new(new([Rack]), node, system);

        private Akka.Cluster.Cluster Cluster => Akka.Cluster.Cluster.Get(system);

        public static async Task<Member> StartAsync(string name, IRack rack)
        {
            var folder = new TempFolder();
            var (options, node) = (
                new NodeOptions(folder.Root, name), new NodeServices(name, TimeProvider.System, NullLogger.Instance));
            await node.Facts.OpenAsync(folder.Root, default);
            var system = ActorSystem.Create("wms", ConfigurationFactory.ParseString("akka { loglevel = OFF, extensions = [] }")
                .WithFallback(NodeConfiguration.For(new([Rack]), options)));
            system.ActorOf(Props.Create(() => new StationDesk(node)), StationDesk.Name);
            system.ActorOf(Props.Create(() => new FactCourier(node, options.Journal)), "facts");
            return new(folder, node with { RackFor = (_, _, _) => rack }, system);
        }

        public void Join(Member seed) => Cluster.Join(seed.Cluster.SelfAddress);

        public IActorRef Run()
        {
            var station = system.ActorOf(
                Station.PropsFor(new(Rack, node, StationLease.Permanent(node.Time)) { IsMovable = true }));
            Assert.True(SpinWait.SpinUntil(() => node.Stations.ContainsKey("rack"), Examples.Patience));
            return station;
        }

        public async Task<Observation> NextAsync(Func<Observation, bool> isWanted)
        {
            using var patience = new CancellationTokenSource(Examples.Patience);
            while (true)
            {
                var observed = node.Postings.Take().Select(posting => posting.Entry).OfType<ObservedEntry>();
                if (observed.Select(entry => entry.Observation).FirstOrDefault(isWanted) is { } found)
                    return found;
                await Task.Delay(20, patience.Token);
            }
        }

        public async ValueTask DisposeAsync()
        {
            ((ExtendedActorSystem)system).Guardian.Stop();
            await system.WhenTerminated.WaitAsync(Examples.Patience);
            await node.Facts.CloseAsync(null);
            folder.Dispose();
        }
    }
}
