namespace WmsActors.Plant.Model;

/// <summary>A plant file that has been read and found valid, with its line lists.</summary>
public sealed record PlantPlan(ImmutableArray<StationPlan> Stations);
