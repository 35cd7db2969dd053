namespace WmsActors.Spectroscopy.Maps;

/// <summary>
/// The gas in each cell of a plane. Cells go row by row from the lowest y, and a value that is not known is null.
/// </summary>
/// <param name="Grid">Where the cells are.</param>
/// <param name="UsedPaths">Whether each path went into the map.</param>
/// <param name="TemperatureK">By cell.</param>
/// <param name="MoleFraction">By species, then by cell.</param>
/// <param name="Coverage">By cell: the share of the prior's variance that the paths remove, from 0 to 1.</param>
public sealed record GasMap(
    MapGrid Grid,
    ImmutableArray<bool> UsedPaths,
    ImmutableArray<double?> TemperatureK,
    ImmutableSortedDictionary<string, ImmutableArray<double?>> MoleFraction,
    ImmutableArray<double> Coverage)
{
    /// <summary>
    /// Below this coverage a cell's value is more than half as uncertain as a guess, and should be shown faded.
    /// </summary>
    public const double PoorCoverage = 0.75;
}
