using System.ComponentModel;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using WmsActors.Pipeline.Live;
using WmsActors.Plant;
using WmsActors.Spectroscopy.Maps;

namespace WmsActors.ControlRoom.Api;

/// <summary>The tomography of the results that are valid now.</summary>
internal sealed class MapRoute(LiveBoard board, TimeProvider time)
{
    private static readonly TimeSpan KeptFor = TimeSpan.FromMilliseconds(500);

    private readonly PlantMap? _tomography = PlantMap.Of(board.Plant);
    private volatile Made? _last;

    public void Map(IEndpointRouteBuilder routes) => routes.MapGet("/api/map", Get)
        .Described("getMap", "The map of temperature and mole fractions, from the paths that are valid now.");

    /// <summary>One map serves all who ask within half a second.</summary>
    public MapShape Get()
    {
        var tomography = _tomography ?? throw new ApiProblem(
            StatusCodes.Status404NotFound, "No path of the plant file has from_cm and to_cm, so there is no map.");
        if (_last is not { } last || time.GetElapsedTime(last.At) >= KeptFor)
            _last = last = new(Describe(tomography, board, time.GetUtcNow()), time.GetTimestamp());
        return last.Shape;
    }

    private static MapShape Describe(PlantMap tomography, LiveBoard board, DateTimeOffset now)
    {
        var views = board.Paths().ToDictionary(view => view.Path);
        var map = tomography.Reconstruct(name => views[name].ValidResult);
        var grid = map.Grid;
        return new(
            now.UtcDateTime, tomography.Paths.Any(path => views[path.Name].Latest?.Simulated == true),
            [grid.OriginCm.X, grid.OriginCm.Y], grid.CellCm, grid.Columns, grid.Rows, Rounded(map.TemperatureK),
            map.MoleFraction.ToDictionary(species => species.Key, species => Rounded(species.Value)),
            [.. map.Coverage.Select(share => (float)Math.Round(share, 3))], GasMap.PoorCoverage,
            [.. tomography.Paths.Zip(map.UsedPaths, (path, used) => new MapPathShape(
                path.Name, [path.FromCm!.Value.X, path.FromCm.Value.Y], [path.ToCm!.Value.X, path.ToCm.Value.Y], used))]);
    }

    private static float?[] Rounded(ImmutableArray<double?> cells) =>
        [.. cells.Select(cell => (float?)cell is { } value && float.IsFinite(value) ? value : (float?)null)];

    private sealed record Made(MapShape Shape, long At);
}

[Description("Square cells, row by row from the lowest y. A value that is not known is null.")]
internal sealed record MapShape(
    DateTime Time, bool Simulated,
    [property: Description("The corner with the lowest x and y.")] double[] OriginCm,
    double CellCm, int Columns, int Rows, float?[] TemperatureK,
    [property: Description("By species.")] Dictionary<string, float?[]> MoleFraction,
    [property: Description("How well the paths see each cell, from 0 to 1.")] float[] Coverage,
    [property: Description("The coverage below which a cell is largely a guess.")] double PoorCoverage,
    MapPathShape[] Paths);

internal sealed record MapPathShape(string Name, double[] FromCm, double[] ToCm, bool Used);
