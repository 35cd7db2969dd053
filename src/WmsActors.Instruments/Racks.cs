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
    public static IRack For(StationPlan station, TimeProvider time) => station switch
    {
        { Digitiser: not null } => new DriverRack(station, time),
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
