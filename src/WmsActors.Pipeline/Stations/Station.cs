using Akka.Actor;

namespace WmsActors.Pipeline.Stations;

/// <summary>End the run, turn the instruments off and stop.</summary>
/// <param name="Cause">What the gap that follows is put down to.</param>
internal sealed record StopStation(string Cause);

internal sealed record StationStopped;

/// <summary>The supervisor of one rack's actors. Each fails and comes back alone, after a back-off.</summary>
internal sealed class Station : ReceiveActor
{
    /// <summary>The longest that stopping takes.</summary>
    public static readonly TimeSpan StopTimeout = TimeSpan.FromSeconds(22);

    public Station(StationContext station)
    {
        var self = Self;
        var crew = new StationCrew(
            Device(Props.Create(() => new FunctionGenerator(station, self)), "generator", FunctionGenerator.Description),
            [.. station.Plan.Lasers.Select((laser, index) =>
                Device(
                    Props.Create(() => new LaserChannel(station, self, index)), $"laser-{index}", LaserChannel.Describe(laser)))],
            Device(Props.Create(() => new DaqCard(station, self)), "card", DaqCard.Description),
            [.. station.Plan.Paths.Select((_, index) => Context.ActorOf(
                Props.Create(() => new HarmonicDemodulator(station, index)).WithDispatcher(Dispatchers.Signal)
                    .WithBackoff("the demodulator"),
                $"demodulator-{index}"))]);
        var scheduler = Context.ActorOf(
            Props.Create(() => new TdmScheduler(station, crew)).WithBackoff("the scheduler"), "scheduler");

        Receive<DeviceLost>(scheduler.Forward);
        Receive<StopStation>(
            stop => scheduler.Ask<StationStopped>(stop, StopTimeout).PipeTo(self, failure: _ => new StationStopped()));
        Receive<StationStopped>(_ => Context.Stop(Self));
        ReceiveAny(_ => { }); // Any other message is there only to start the station on this node.
    }

    public static Props PropsFor(StationContext station) => Props.Create(() => new Station(station));

    private static IActorRef Device(Props props, string name, string description) =>
        Context.ActorOf(props.WithDispatcher(Dispatchers.Blocking).WithBackoff(description), name);
}
