using WmsActors.Spectroscopy.Lines;
using WmsActors.Spectroscopy.Retrieval;

namespace WmsActors.Spectroscopy.Maps;

/// <summary>
/// Maps of temperature and concentration from paths that cross one plane. Areas add along a path and temperatures do not,
/// so each laser's absorption is reconstructed first, and the ratios are taken in each cell. It is immutable.
/// </summary>
public sealed class Tomography
{
    /// <summary>The most paths in one map. The work grows with their cube.</summary>
    public const int MaxPaths = 1024;

    // Of an area: what a line list and a gas that varies along the path leave, and that of a result that is out of spec.
    private const double AreaSd = 0.003, DoubtfulAreaSd = 0.02;

    private readonly ImmutableArray<MapPath> _paths;
    private readonly FieldPrior _prior;

    // Stations may share lines under other names, or have lines of their own.
    private readonly List<(StrengthTable Strength, List<(int Path, int Laser)> Seen)> _lines = [];

    /// <summary>Works out what depends on the geometry alone.</summary>
    /// <exception cref="ArgumentException">There are no paths or too many, or one has no length.</exception>
    public Tomography(IEnumerable<MapPath> paths)
    {
        _paths = [.. paths];
        if (_paths.Length is 0 or > MaxPaths)
            throw new ArgumentException($"A map takes 1 to {MaxPaths} paths.", nameof(paths));
        if (!_paths.All(path => double.Hypot(path.ToCm.X - path.FromCm.X, path.ToCm.Y - path.FromCm.Y) is > 0 and < 1e100))
            throw new ArgumentException("A path needs two different, finite ends.", nameof(paths));

        Grid = MapGrid.Around([.. _paths.SelectMany(path => new[] { path.FromCm, path.ToCm })]);
        _prior = new(Grid, _paths);
        foreach (var (path, placed) in _paths.Index())
        {
            foreach (var (laser, settings) in placed.Settings.Lasers.Index())
            {
                if (TargetLines.Of(settings) is { } lines)
                    SightingsOf(lines).Add((path, laser));
            }
        }
    }

    /// <summary>The cells: the rectangle around the paths' ends, 40 to its longer side.</summary>
    public MapGrid Grid { get; }

    /// <summary>The map for one result of each path. A null, or one whose status is failure or check, drops out.</summary>
    /// <exception cref="ArgumentException">There is not one entry for each path.</exception>
    public GasMap Reconstruct(IReadOnlyList<GasResult?> results)
    {
        if (results.Count != _paths.Length)
            throw new ArgumentException($"There are {_paths.Length} paths and {results.Count} results.", nameof(results));

        GasResult?[] valid = [.. results.Select((result, path) => result is { Status: < ResultStatus.Check }
            && result.Lasers.Length == _paths[path].Settings.Lasers.Length ? result : null)];
        var used = new bool[_paths.Length];
        Field? FieldOf(IEnumerable<(int Path, double? Value)> values)
        {
            List<PathMean> means = [];
            foreach (var (path, value) in values.Where(entry => entry.Value is { } known && double.IsFinite(known)))
            {
                used[path] = true;
                means.Add(new(path, value!.Value, valid[path]!.Status == ResultStatus.OutOfSpec ? DoubtfulAreaSd : AreaSd));
            }

            return means.Count > 0 ? _prior.Reconstruct(means) : null;
        }

        var thermometer = new CellThermometer([.. _lines
            .Select(lines => (lines.Strength, Field: FieldOf(lines.Seen.Select(seen => (seen.Path, Absorption(valid, seen))))))
            .Where(lines => lines.Field is not null).Select(lines => new LineField(lines.Strength, lines.Field!))]);
        var species = _lines.Select(lines => lines.Strength.Lines.Species).Distinct();
        if (thermometer.MeasuresTemperature)
        {
            var temperatures = EachCell(thermometer.TemperatureAt);
            var amounts = species.ToImmutableSortedDictionary(name => name, name => EachCell(
                cell => temperatures[cell] is { } kelvin ? thermometer.MoleFractionAt(cell, name, kelvin) : null),
                    StringComparer.Ordinal);
            return new(Grid, [.. used], temperatures, amounts, EachCell(thermometer.CoverageAt));
        }

        // Where the temperature was only stated, the paths' mole fractions are what adds.
        Array.Clear(used);
        var fields = species.ToDictionary(name => name, name => FieldOf(valid.Select(
            (result, path) => (path, result?.Species.FirstOrDefault(amount => amount.Name == name)?.MoleFraction))));
        return new(Grid, [.. used], EachCell(_ => (double?)null),
            fields.ToImmutableSortedDictionary(entry => entry.Key, entry => EachCell(
                cell => entry.Value?.Values[cell] is >= 0 and <= 1 ? entry.Value.Values[cell] : (double?)null),
                    StringComparer.Ordinal),
            EachCell(cell => fields.Values.Max(field => field?.Coverage[cell]) ?? 0));
    }

    // The mean of x·S(T) along the path.
    private double? Absorption(GasResult?[] results, (int Path, int Laser) seen) => results[seen.Path] is { } result
        ? result.Lasers[seen.Laser].AreaPerCm / (result.PressureAtm * _paths[seen.Path].Settings.LengthCm)
        : null;

    private List<(int Path, int Laser)> SightingsOf(TargetLines lines)
    {
        if (!_lines.Exists(known => known.Strength.Matches(lines)))
            _lines.Add((new(lines), []));
        return _lines.Find(known => known.Strength.Matches(lines)).Seen;
    }

    private ImmutableArray<T> EachCell<T>(Func<int, T> value) => [.. Enumerable.Range(0, Grid.Cells).Select(value)];
}
