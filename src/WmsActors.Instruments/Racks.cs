using WmsActors.Instruments.Devices;
using WmsActors.Instruments.Drivers;
using WmsActors.Instruments.Drivers.NiScope;
using WmsActors.Instruments.Recordings;
using WmsActors.Instruments.Simulation;
using WmsActors.Plant.Model;

namespace WmsActors.Instruments;

/// <summary>Chooses the drivers that a station's plan asks for.</summary>
public static class Racks
{
    /// <summary>A station with no device sections and no capture is simulated.</summary>
    /// <param name="station">What the rack holds.</param>
    /// <param name="time">The clock of its drivers.</param>
    /// <param name="fence">Called before every write to an instrument on the network, which it forbids by throwing.</param>
    public static IRack For(StationPlan station, TimeProvider time, Action? fence = null) => station switch
    {
        { Digitiser: not null } => new DriverRack(station, time, fence: fence),
        { Capture: { } capture } => new RecordedRack(station, capture, time),
        _ => new SimulatedRack(station, time),
    };

    /// <summary>What this machine lacks to run a station, or null. No instrument is contacted.</summary>
    public static string? MissingSoftware(StationPlan station)
    {
        try
        {
            if (station.Digitiser is NiScopePlan)
                NiScopeLibrary.Load(NiScopeLibrary.UsualName);
            return null;
        }
        catch (DeviceException missing)
        {
            return missing.Message;
        }
    }
}
