using Akka.Actor;
using WmsActors.Pipeline.Commands;

namespace WmsActors.Pipeline.Stations;

/// <summary>End the run, turn the instruments off and stop.</summary>
/// <param name="Cause">What the gap that follows is put down to.</param>
internal sealed record StopStation(string Cause);

internal sealed record StationStopped;

/// <summary>The supervisor of one rack's actors. Each fails and comes back alone.</summary>
internal sealed class Station : ReceiveActor
{
    // Longer than any caller waits.
    private static readonly TimeSpan CommandTimeout = TimeSpan.FromHours(1);

    private readonly StationContext _station;

    public Station(StationContext station)
    {
        _station = station;
        var self = Self;
        var crew = new StationCrew(
            Device(Props.Create(() => new FunctionGenerator(station, self)), "generator"),
            [.. station.Plan.Lasers.Select((_, index) =>
                Device(Props.Create(() => new LaserChannel(station, self, index)), $"laser-{index}"))],
            Device(Props.Create(() => new DaqCard(station, self)), "card"),
            [.. station.Plan.Paths.Select((_, index) => Context.ActorOf(
                Props.Create(() => new HarmonicDemodulator(station, index)).WithDispatcher(Dispatchers.Signal)
                    .WithBackoff("the demodulator"),
                $"demodulator-{index}"))],
            station.Plan is not { Etalon: not null, Capture: null } ? null : Context.ActorOf(
                Props.Create(() => new EtalonTracker(station)).WithDispatcher(Dispatchers.Retrieval).WithBackoff("the etalon"),
                "etalon"));
        var trimmable = station.Plan.Capture is null ? station.Plan.Lasers : [];
        foreach (var (index, _) in trimmable.Index().Where(laser => laser.Item.MaxTrimK > 0))
        {
            var channel = crew.Lasers[index];
            Context.ActorOf(Props.Create(() => new LineLocker(station, index, channel)).WithBackoff("the lock"), $"lock-{index}");
        }

        var scheduler = Context.ActorOf(
            Props.Create(() => new TdmScheduler(station, crew)).WithBackoff("the scheduler"), "scheduler");

        Receive<DeviceLost>(scheduler.Forward);
        Receive<IStationMessage>(command => scheduler.Ask<CommandOutcome>(command, CommandTimeout).PipeTo(
            Sender, failure: _ => new CommandOutcome(Verdict.Unavailable, $"station {command.Station} is restarting")));
        Receive<StopStation>(stop => StopAsync(scheduler, crew, stop).PipeTo(self, success: () => new StationStopped()));
        Receive<StationStopped>(_ => Context.Stop(Self));
        ReceiveAny(_ => { }); // Any other message is there only to start the station on this node.
    }

    public static Props PropsFor(StationContext station) => Props.Create(() => new Station(station));

    // A device's actor restarts in place, so that an "off" in its mailbox is not lost. The scheduler does the backing off.
    protected override SupervisorStrategy SupervisorStrategy() => new OneForOneStrategy(_ => Directive.Restart);

    protected override void PreStart()
    {
        _station.Node.Stations[_station.Plan.Name] = Self;
        _station.Node.FrameRoom.Enter(_station.Plan);
        _station.Node.Activity.Add(_station.Activity);
    }

    protected override void PostStop()
    {
        _station.Node.Stations.TryRemove(new(_station.Plan.Name, Self));
        _station.Node.FrameRoom.Leave(_station.Plan);
        _station.Node.Activity.Remove(_station.Activity);
    }

    private async Task StopAsync(IActorRef scheduler, StationCrew crew, StopStation stop)
    {
        Task stopped = scheduler.Ask<StationStopped>(stop, RackProcedure.StopTimeout);
        await stopped.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        if (stopped.IsCompletedSuccessfully)
            return;

        // The scheduler is between two lives, with the rack as the last one left it. The next must not start it again.
        scheduler.Tell(PoisonPill.Instance, ActorRefs.NoSender);
        await scheduler.WatchAsync();
        await new RackProcedure(_station, crew).StopAsync(null, CancellationToken.None);
    }

    private static IActorRef Device(Props props, string name) =>
        Context.ActorOf(props.WithDispatcher(Dispatchers.Blocking), name);
}
