using WmsActors.Spectroscopy.Maps;

namespace WmsActors.Plant.Model;

/// <summary>
/// A station's <c>simulate.field</c> table: a plane of gas with a Gaussian hot spot, which its placed paths cross.
/// </summary>
/// <param name="HotSpotCm">The middle of the hot spot's wandering.</param>
/// <param name="HotSpotSigmaCm">Its standard deviation.</param>
public sealed record FieldSimulation(PlanePoint HotSpotCm, double HotSpotSigmaCm)
{
    /// <summary>Far from the hot spot.</summary>
    public double TemperatureK { get; init; } = 900;

    public ImmutableSortedDictionary<string, double> MoleFraction { get; init; } = new PathSimulation().MoleFraction;

    /// <summary>At its peak.</summary>
    public double HotSpotTemperatureK { get; init; } = 1500;

    /// <summary>At its peak; a species that is left out has its surroundings' fraction.</summary>
    public ImmutableSortedDictionary<string, double> HotSpotMoleFraction { get; init; } =
        ImmutableSortedDictionary<string, double>.Empty;

    /// <summary>How far the hot spot strays, in x and in y.</summary>
    public double WanderCm { get; init; }

    public double WanderPeriodS { get; init; } = 60;
}
