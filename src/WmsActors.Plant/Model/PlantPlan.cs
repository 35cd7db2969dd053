namespace WmsActors.Plant.Model;

/// <summary>A plant file that has been read and found valid, with its line lists.</summary>
public sealed record PlantPlan(ImmutableArray<StationPlan> Stations)
{
    /// <summary>How long the journal keeps measurements; null for ever.</summary>
    public TimeSpan? Retention { get; init; }
}
