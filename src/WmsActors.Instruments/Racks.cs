using WmsActors.Instruments.Devices;
using WmsActors.Instruments.Recordings;
using WmsActors.Instruments.Simulation;
using WmsActors.Plant.Model;

namespace WmsActors.Instruments;

/// <summary>Chooses the drivers that a station's plan asks for.</summary>
public static class Racks
{
    /// <summary>A station with no device sections and no capture is simulated.</summary>
    public static IRack For(StationPlan station, TimeProvider time) =>
        station.Capture is { } capture ? new RecordedRack(station, capture, time) : new SimulatedRack(station, time);
}
