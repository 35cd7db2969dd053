using Akka.Actor;
using WmsActors.Instruments.Devices;
using WmsActors.Spectroscopy.Retrieval;

namespace WmsActors.Pipeline.Stations;

/// <summary>Owns one laser's controller, and latches its trips.</summary>
internal sealed class LaserChannel : DeviceActor<ILaserController>
{
    /// <summary>Allows for the diode's temperature to settle.</summary>
    public static readonly TimeSpan TurnOnTimeout = TimeSpan.FromMinutes(10);

    private readonly int _laser;

    public LaserChannel(StationContext station, IActorRef supervisor, int laser)
        : base(station, supervisor, $"laser {station.Plan.Lasers[laser].Name}", Reasons.LaserFault,
            () => station.Rack.CreateLaserController(laser))
    {
        _laser = laser;
        ReceiveAsync<TurnOn>(on => AnswerAsync(TurnOnAsync, TurnOnTimeout, on.Cancellation));
        ReceiveAsync<TurnOff>(_ => AnswerAsync(TurnOffAsync, CommandTimeout));
        Receive<Trim>(_ => !IsSetUp, _ => Sender.Tell(new Status.Failure(new DeviceException("the laser is off"))));
        ReceiveAsync<Trim>(trim => AnswerAsync((device, token) => device.TrimAsync(trim.TrimK, token), CommandTimeout));
    }

    public static string ReasonOf(LaserTrip trip) => trip switch
    {
        LaserTrip.InterlockOpen => Reasons.InterlockOpen,
        LaserTrip.OverVoltage => Reasons.LaserOverVoltage,
        LaserTrip.OpenCircuit => Reasons.LaserOpenCircuit,
        LaserTrip.TecOff => Reasons.LaserTecOff,
        LaserTrip.TooHot => Reasons.LaserTooHot,
        LaserTrip.TooCold => Reasons.LaserTooCold,
        LaserTrip.SensorFault => Reasons.LaserSensorFault,
        _ => Reasons.LaserSwitchedOff,
    };

    // A controller tells of a trip only once. It is stored here, where no other actor's restart can lose it.
    protected override Task NoteAsync(Exception error, string detail) => error is LaserTripException trip
        ? Station.Memory.LatchAsync(ReasonOf(trip.Trip), detail)
        : Task.CompletedTask;

    private async Task TurnOnAsync(ILaserController device, CancellationToken cancellation)
    {
        if (Station.Memory.Trip is not null)
            throw new DeviceException("the station has tripped");
        await device.TrimAsync(Station.Memory.TrimK(_laser), cancellation);
        await device.TurnOnAsync(cancellation);
        IsSetUp = true;
    }

    private async Task TurnOffAsync(ILaserController device, CancellationToken cancellation)
    {
        IsSetUp = false;
        try
        {
            await device.TurnOffAsync(cancellation);
        }
        catch (LaserTripException trip)
        {
            await NoteAsync(trip, $"laser {Station.Plan.Lasers[_laser].Name}: {trip.Message}");
        }
    }

    internal sealed record TurnOn(CancellationToken Cancellation);

    internal sealed record TurnOff;

    /// <summary>Refused unless the laser is on.</summary>
    internal sealed record Trim(double TrimK);
}
