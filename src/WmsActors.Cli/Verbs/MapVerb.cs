using System.CommandLine;
using System.Globalization;
using WmsActors.Cli.Plots;
using WmsActors.Cli.Records;
using WmsActors.Cli.Shell;
using WmsActors.Formats.Tables;
using WmsActors.Formats.Text;
using WmsActors.Pipeline.Journal;
using WmsActors.Pipeline.Reading;
using WmsActors.Plant;
using WmsActors.Spectroscopy.Maps;

namespace WmsActors.Cli.Verbs;

internal sealed class MapVerb(Terminal terminal)
{
    // The table shows every fourth cell, to fit a screen.
    private const int TableStep = 4;

    private readonly Selectors _selectors = new("Use");
    private readonly RowOutput _output = new(terminal, hasTable: true);
    private readonly Option<string?> _config =
        new("--config") { Description = "A plant file whose from_cm and to_cm replace the journal's.", HelpName = "file" };
    private readonly Option<string?> _plot =
        new("--plot") { Description = "Also draw the maps, to a .png or .svg file.", HelpName = "file" };

    public Verb Create()
    {
        var verb = new Verb("map", "Map temperature and concentration from the journal: its latest, or the mean since --from.",
            "wms map --plot map.png",
            "wms map --to 2026-01-05T10:00:00Z --format csv",
            "wms map --from -10m --out mean.parquet");
        foreach (var option in _selectors.Options.Concat(_output.Options).Concat([_config, _plot]))
            verb.Add(option);
        verb.SetAction(RunAsync);
        return verb;
    }

    private static ImmutableArray<Column<int>> CellColumns(JournalMap journaled)
    {
        var map = journaled.Map;
        return
        [
            new("time", _ => journaled.Time),
            new("x_cm", cell => map.Grid.CenterOf(cell).X),
            new("y_cm", cell => map.Grid.CenterOf(cell).Y),
            new("temperature_k", cell => map.TemperatureK[cell]),
            .. map.MoleFraction.Select(species => new Column<int>($"mole_fraction.{species.Key}", cell => species.Value[cell])),
            new("coverage", cell => map.Coverage[cell]),
            new("simulated", _ => journaled.Simulated),
        ];
    }

    private async Task RunAsync(ParseResult arguments, CancellationToken cancellation)
    {
        var (journal, window, plot) = (_selectors.Journal(arguments), _selectors.Window(arguments), arguments.GetValue(_plot));
        var plant = arguments.GetValue(_config) is { } file ? PlantFile.Load(file) : null;
        _output.Check(arguments);
        if (plot is not null)
            PlotFile.CheckName(plot);

        await using var reader = await JournalReader.OpenAsync(journal, cancellation);
        var journaled = await JournalMap.ReadAsync(
            reader, await _selectors.PathsAsync(arguments, reader, cancellation), window, plant, cancellation);
        if (journaled.Paths.Where((_, path) => !journaled.Map.UsedPaths[path]).Select(path => path.Name)
            .ToList() is [_, ..] dropped)
            terminal.Note($"left out for want of a valid measurement: {string.Join(", ", dropped)}.");

        if (_output.WantsTable(arguments))
            WriteTables(journaled);
        else
            await _output.WriteAsync(
                arguments, CellColumns(journaled), AsyncEnumerable.Range(0, journaled.Map.Grid.Cells), toJson: null,
                    cancellation);
        if (plot is not null)
            MapPlot.Save(plot, journaled);
        journaled.Damage.ThrowIfAny(journal);
    }

    private void WriteTables(JournalMap journaled)
    {
        var map = journaled.Map;
        terminal.Out.WriteLine($"{Wording.Count(map.UsedPaths.Count(used => used), "path")} at "
            + $"{journaled.Time.UtcDateTime:yyyy-MM-dd'T'HH:mm:ss.fff}Z{(journaled.Simulated ? ", simulated" : "")}. "
            + "Values in brackets are poorly covered.");
        WriteTable(map, "Temperature (K)", map.TemperatureK, "F0");
        foreach (var (species, values) in map.MoleFraction)
            WriteTable(map, $"{Terminal.Printable(species)} mole fraction", values, values.Max() < 0.001 ? "0.0e0" : "F4");
    }

    private void WriteTable(GasMap map, string title, ImmutableArray<double?> values, string format)
    {
        if (values.All(value => value is null))
            return;

        static IEnumerable<int> Shown(int count) => Enumerable.Range(0, count).Where(index => index % TableStep == TableStep / 2);
        string Cell(int cell) => values[cell]?.ToString(format, CultureInfo.InvariantCulture) is not { } text ? "- "
            : map.Coverage[cell] < GasMap.PoorCoverage ? $"({text})" : text + " ";

        var grid = map.Grid;
        terminal.Out.WriteLine(
            $"\n{title}\n y \\ x cm" + string.Concat(Shown(grid.Columns).Select(x => $"{grid.CenterOf(x).X,8:G4} ")));
        foreach (var first in Shown(grid.Rows).Reverse().Select(row => row * grid.Columns))
            terminal.Out.WriteLine(
                $"{grid.CenterOf(first).Y,9:G4}" + string.Concat(Shown(grid.Columns).Select(x => $"{Cell(first + x),9}")));
    }
}
