using System.Text.Json;

namespace WmsActors.Instruments.Devices;

/// <summary>Why a laser's controller has turned it off, or will not turn it on.</summary>
public enum LaserTrip
{
    InterlockOpen,
    OverVoltage,
    OpenCircuit,
    TecOff,
    TooHot,
    TooCold,
    SensorFault,

    /// <summary>It is off and the controller gives no cause: its front panel, its current limit, or a brief interlock.</summary>
    SwitchedOff,
}

/// <summary>A laser is off for its own or people's safety. Unlike other faults, this is not mended by trying again.</summary>
public sealed class LaserTripException(LaserTrip trip) : DeviceException(Describe(trip))
{
    public LaserTrip Trip => trip;

    /// <summary>The cause as it is stored and published, such as <c>interlock_open</c>.</summary>
    public string Code => CodeOf(trip);

    public static string CodeOf(LaserTrip trip) => JsonNamingPolicy.SnakeCaseLower.ConvertName(trip.ToString());

    private static string Describe(LaserTrip trip) => trip switch
    {
        LaserTrip.InterlockOpen => "the interlock is open",
        LaserTrip.OverVoltage => "it tripped on its voltage limit",
        LaserTrip.OpenCircuit => "it tripped on an open circuit",
        LaserTrip.TecOff => "it tripped because its temperature control went off",
        LaserTrip.TooHot => "it tripped above its highest temperature",
        LaserTrip.TooCold => "it tripped below its lowest temperature",
        LaserTrip.SensorFault => "it tripped on a fault of its temperature sensor",
        _ => "it was switched off at the controller, by its current limit or by a brief opening of the interlock",
    };
}
