using Akka.Actor;
using WmsActors.Instruments.Devices;
using WmsActors.Plant.Model;

namespace WmsActors.Pipeline.Stations;

/// <summary>Owns one laser's controller.</summary>
internal sealed class LaserChannel : DeviceActor<ILaserController>
{
    /// <summary>Allows for the diode's temperature to settle.</summary>
    public static readonly TimeSpan TurnOnTimeout = TimeSpan.FromMinutes(10);

    public LaserChannel(StationContext station, IActorRef supervisor, int laser)
        : base(station, supervisor, Describe(station.Plan.Lasers[laser]), () => station.Rack.CreateLaserController(laser))
    {
        ReceiveAsync<TurnOn>(on => AnswerAsync((device, token) => device.TurnOnAsync(token), TurnOnTimeout, on.Cancellation));
        ReceiveAsync<TurnOff>(_ => AnswerAsync((device, token) => device.TurnOffAsync(token), CommandTimeout));
    }

    public static string Describe(LaserPlan laser) => $"laser {laser.Name}";

    internal sealed record TurnOn(CancellationToken Cancellation);

    internal sealed record TurnOff;
}
