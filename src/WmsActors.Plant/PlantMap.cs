using WmsActors.Plant.Model;
using WmsActors.Spectroscopy.Maps;
using WmsActors.Spectroscopy.Retrieval;

namespace WmsActors.Plant;

/// <summary>The tomography of those paths of a plant that have a place. It is immutable.</summary>
public sealed class PlantMap
{
    private readonly Lazy<Tomography> _tomography;

    private PlantMap(List<(StationPlan Station, PathPlan Path)> placed)
    {
        Paths = [.. placed.Select(entry => entry.Path)];
        _tomography = new(() => new(placed.Select(
            entry => new MapPath(entry.Path.FromCm!.Value, entry.Path.ToCm!.Value, entry.Station.SettingsFor(entry.Path)))));
    }

    /// <summary>In the order of <see cref="GasMap.UsedPaths"/>.</summary>
    public ImmutableArray<PathPlan> Paths { get; }

    /// <summary>Null if no path has <c>from_cm</c> and <c>to_cm</c>.</summary>
    public static PlantMap? Of(PlantPlan plant) =>
        plant.Stations.SelectMany(station => station.Paths, (station, path) => (station, path))
        .Where(entry => entry.path.FromCm is not null).ToList() is { Count: > 0 } placed ? new(placed) : null;

    /// <param name="resultOf">A path's current result by its name; null for one that has none, or a stale one.</param>
    public GasMap Reconstruct(Func<string, GasResult?> resultOf) =>
        _tomography.Value.Reconstruct([.. Paths.Select(path => resultOf(path.Name))]);
}
