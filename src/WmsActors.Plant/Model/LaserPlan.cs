using WmsActors.Spectroscopy.Retrieval;

namespace WmsActors.Plant.Model;

/// <summary>One laser of a station.</summary>
public sealed record LaserPlan(LaserSettings Settings)
{
    public string Name => Settings.Name;

    public LaserSimulation Simulate { get; init; } = new();
}
