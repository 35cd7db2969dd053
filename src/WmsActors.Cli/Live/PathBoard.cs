using System.Globalization;
using Spectre.Console;
using Spectre.Console.Rendering;
using WmsActors.Cli.Shell;
using WmsActors.Formats.Results;
using WmsActors.Instruments.Simulation;
using WmsActors.Plant.Model;
using WmsActors.Spectroscopy.Retrieval;

namespace WmsActors.Cli.Live;

/// <summary>
/// Each path's latest result as a table, beside the simulator's truth. Nothing else in a running plant reads that truth.
/// </summary>
internal sealed class PathBoard
{
    private readonly OrderedDictionary<string, Row> _rows = [];
    private readonly ImmutableArray<string> _species;
    private readonly TimeProvider _time;

    public PathBoard(PlantPlan plant, TimeProvider time)
    {
        _time = time;
        _species = ResultColumns.Of(plant.Stations.SelectMany(station => station.Paths.Select(station.SettingsFor))).Species;
        foreach (var station in plant.Stations)
        {
            var optics = new Lazy<SimulatedOptics>(() => new(station));
            foreach (var (index, path) in station.Paths.Index())
                _rows[path.Name] = new(station, index, optics);
        }
    }

    public long Count { get; private set; }

    public void Add(ResultRecord record)
    {
        Count++;

        // A backlog from an earlier run does not replace what is current.
        if (_rows.TryGetValue(record.Path, out var row)
            && (row.Latest is not { } shown || shown.Run == record.Run || shown.Time < record.Time || IsStale(row)))
            (row.Latest, row.ArrivedAt) = (record, _time.GetTimestamp());
    }

    public IRenderable Render()
    {
        var simulated = _rows.Values.Any(row => row.Latest is { Simulated: true });
        var table = new Table().Border(TableBorder.Simple).AddColumn("Path");
        foreach (var heading in _species.Prepend("T (K)"))
        {
            table.AddColumn(new TableColumn(new Text(Terminal.Printable(heading))).RightAligned());
            if (simulated)
                table.AddColumn(new TableColumn("true").RightAligned());
        }

        table.AddColumn("Status");
        foreach (var (name, row) in _rows)
            table.AddRow([new Text(Terminal.Printable(name)), .. Values(row, simulated), Status(row)]);

        var source = simulated ? "Simulated instruments" : "Plant";
        var title = $"{source} at {_time.GetUtcNow():HH:mm:ss}Z, {Count} measurements journaled";
        return new Rows(new Text(title, new Style(decoration: Decoration.Bold)), table);
    }

    private IEnumerable<IRenderable> Values(Row row, bool withTruth)
    {
        var record = IsStale(row) ? null : row.Latest;
        var truth = record is { Simulated: true } && row.Station is { Capture: null, Digitiser: null }
            ? row.TruthFor(record)
            : null;
        var cells = _species
            .Select(name => (
                Fraction(record?.Result.Species.FirstOrDefault(species => species.Name == name)?.MoleFraction),
                Fraction(truth?.MoleFraction.GetValueOrDefault(name))))
            .Prepend((Number(record?.Result.TemperatureK, "F1"), Number(truth?.TemperatureK, "F1")));
        foreach (var (measured, expected) in cells)
        {
            yield return new Text(measured);
            if (withTruth)
                yield return new Text(expected, new Style(Color.Grey));
        }
    }

    private static string Fraction(double? value) => Number(value, value >= 0.001 ? "F5" : "0.000e0");

    private static string Number(double? value, string format) => value?.ToString(format, CultureInfo.InvariantCulture) ?? "-";

    private Text Status(Row row)
    {
        if (row.Latest?.Result is not { } result)
            return new("waiting", new Style(Color.Grey));
        if (IsStale(row))
            return new($"no result for {_time.GetElapsedTime(row.ArrivedAt).TotalSeconds:F0} s", new Style(Color.Red));

        var colour = result.Status switch
        {
            ResultStatus.Good => Color.Default,
            ResultStatus.Maintenance => Color.Blue,
            ResultStatus.Failure => Color.Red,
            _ => Color.Yellow,
        };
        return new(string.Join(' ', result.Reasons.Prepend(result.Status.Name())), new Style(colour));
    }

    private bool IsStale(Row row) =>
        _time.GetElapsedTime(row.ArrivedAt).TotalSeconds > 5 + 2 * row.Station.AverageFrames * row.Station.FrameIntervalS;

    private sealed record Row(StationPlan Station, int Index, Lazy<SimulatedOptics> Optics)
    {
        public ResultRecord? Latest { get; set; }

        public long ArrivedAt { get; set; }

        /// <summary>The truth in the middle of the frames that the record averages.</summary>
        public GasTruth TruthFor(ResultRecord record)
        {
            var frame = (record.Sequence - 1) * Station.AverageFrames + (record.FramesUsed + record.FramesRejected - 1) / 2.0;
            return Optics.Value.TruthAt(Index, frame * Station.Layout.FrameS);
        }
    }
}
