using WmsActors.Spectroscopy.Maps;

namespace WmsActors.Plant.Model;

/// <summary>One line of sight through the gas, with its own detector.</summary>
public sealed record PathPlan(string Name, double LengthCm, double PressureAtm)
{
    public const double MaxPressureAtm = 200;

    /// <summary>How many blocks of 200 registers fit after the plant's own.</summary>
    public const int MaxModbusBlock = 326;

    /// <summary>The channel of a capture file; by default the path's name, else the signal channels in order.</summary>
    public string? Channel { get; init; }

    /// <summary>The gas temperature, used where no pair of lines measures it.</summary>
    public double? TemperatureK { get; init; }

    public PlanePoint? FromCm { get; init; }

    public PlanePoint? ToCm { get; init; }

    public double WeakTransmission { get; init; } = 0.1;

    /// <summary>The voltage at which the detector stops being linear, if that is below the digitiser's range.</summary>
    public double? SaturationV { get; init; }

    /// <summary>Its own, and those of its station.</summary>
    public ImmutableArray<AlarmPlan> Alarms { get; init; } = [];

    /// <summary>Which block of Modbus registers is the path's; by default the first that is free.</summary>
    public int? ModbusBlock { get; init; }

    public PathSimulation Simulate { get; init; } = new();
}
