using WmsActors.Instruments.Devices;
using WmsActors.Instruments.Simulation;
using WmsActors.Plant.Model;

namespace WmsActors.Instruments;

/// <summary>Chooses the drivers that a station's plan asks for.</summary>
public static class Racks
{
    /// <summary>A station with no device sections is simulated.</summary>
    public static IRack For(StationPlan station, TimeProvider time) => new SimulatedRack(station, time);
}
