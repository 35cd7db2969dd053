using WmsActors.Spectroscopy.Retrieval;

namespace WmsActors.Plant.Model;

/// <summary>One laser of a station.</summary>
public sealed record LaserPlan(LaserSettings Settings)
{
    public string Name => Settings.Name;

    /// <summary>
    /// How far the wavenumber moves as the diode warms by a kelvin. The default is usual for a DFB near 1.4 µm.
    /// </summary>
    public double TuningPerCmPerK { get; init; } = -0.4;

    /// <summary>How far its temperature may be trimmed from the set point, either way.</summary>
    public double MaxTrimK { get; init; } = 1;

    /// <summary>Null unless the station has real instruments.</summary>
    public ControllerPlan? Controller { get; init; }

    public LaserSimulation Simulate { get; init; } = new();
}
