using Akka.Actor;
using WmsActors.Instruments;
using WmsActors.Pipeline.Commands;
using WmsActors.Pipeline.Journal;
using WmsActors.Pipeline.Outbox;
using WmsActors.Pipeline.Stations;
using WmsActors.Pipeline.Upkeep;
using WmsActors.Plant.Model;
using WmsActors.Spectroscopy.Retrieval;

namespace WmsActors.Pipeline.Tests.Support;

/// <summary>Stations with simulated instruments, and the test in the place of the outbox.</summary>
public abstract class StationTest : ActorTest
{
    private protected static readonly StationPlan Quick =
        Examples.Station("rack") with { Simulate = new() { Background = false } };

    private readonly List<Posting> _posted = [];

    protected StationTest() =>
        Node = Node with { RackFor = (station, time, fence) => new FaultyRack(Racks.For(station, time, fence)) };

    /// <param name="rack">One that an earlier station has left behind.</param>
    private protected (StationContext, FaultyRack) Start(
        StationPlan plan, TimeSpan? measureFor = null, StationLease? lease = null, Action<FaultyRack>? prepare = null,
        FaultyRack? rack = null)
    {
        var node = rack is null ? Node : Node with { RackFor = (_, _, _) => rack };
        var station = new StationContext(plan, node, lease ?? StationLease.Permanent(Node.Time), measureFor);
        prepare?.Invoke((FaultyRack)station.Rack);
        Sys.ActorOf(Station.PropsFor(station), plan.Name);
        return (station, (FaultyRack)station.Rack);
    }

    private protected async Task StopAsync()
    {
        await (await Sys.ActorSelection("/user/rack").ResolveOne(Examples.Patience))
            .GracefulStop(Examples.Patience, new StopStation(GapCauses.Moved));

        // Its name is free a moment after it has stopped.
        await UntilAsync(() => ((ActorRefWithCell)((ExtendedActorSystem)Sys).Guardian).GetSingleChild("rack").IsNobody());
    }

    /// <summary>Makes an actor of the station "rack" fail.</summary>
    private protected async Task FailAsync(string actor)
    {
        if (actor == "scheduler")
            await KillAsync("/user/rack/scheduler/worker");
        else
            (await Sys.ActorSelection($"/user/rack/{actor}").ResolveOne(Examples.Patience)).Tell(Kill.Instance);
    }

    private protected Task<CommandOutcome> CommandAsync(IStationMessage command) =>
        Sys.ActorSelection("/user/rack").Ask<CommandOutcome>(command, Examples.Patience);

    private protected Task UntilAsync(Func<bool> condition) =>
        AwaitConditionAsync(condition, Examples.Patience, TimeSpan.FromMilliseconds(20));

    /// <summary>The result of the first observation with a signal that rack-0 makes from now on.</summary>
    private protected async Task<GasResult> NextResultAsync()
    {
        var now = Node.Time.GetUtcNow();
        await UntilAsync(() => Observed("rack-0").Exists(entry => entry.Start > now));
        return Solve(Observed("rack-0").First(entry => entry.Start > now));
    }

    private protected static GasResult Solve(ObservedEntry entry) =>
        GasRetrieval.Solve(entry.Observation, Examples.Settings.Retrieval);

    private protected IEnumerable<OutboxEntry> Entries(string path)
    {
        _posted.AddRange(Node.Postings.Take());
        return _posted.Where(posting => posting.Path == path).Select(posting => posting.Entry);
    }

    private protected List<ObservedEntry> Observed(string path) =>
        [.. Entries(path).OfType<ObservedEntry>().Where(entry => !entry.Observation.Lasers.IsEmpty)];

    /// <summary>The results that the station gave in the place of a measurement.</summary>
    private protected List<ObservedEntry> WithoutSignal(string path) =>
        [.. Entries(path).OfType<ObservedEntry>().Where(entry => entry.Observation.Lasers.IsEmpty)];

    private protected IEnumerable<Interrupted> Interruptions(string path) =>
        Entries(path).OfType<InterruptedEntry>().Select(entry => entry.Interruption);

    private protected List<UpkeepStep> Steps(string path) =>
        [.. Entries(path).OfType<UpkeepEntry>().Select(entry => entry.Done.Step)];

    private protected int RunsOf(string path) => Observed(path).DistinctBy(entry => entry.Run).Count();
}
