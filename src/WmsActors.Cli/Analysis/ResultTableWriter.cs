using WmsActors.Formats.Results;
using WmsActors.Plant.Model;
using WmsActors.Spectroscopy.Retrieval;

namespace WmsActors.Cli.Analysis;

/// <summary>Results for people to read. The columns have fixed widths, so that each row can be written as it comes.</summary>
internal sealed class ResultTableWriter : IResultWriter
{
    private readonly TextWriter _output;
    private readonly int _pathWidth;
    private readonly (string Title, Func<GasResult, string> Cell)[] _columns;

    public ResultTableWriter(TextWriter output, StationPlan station, ResultColumns all)
    {
        _output = output;
        _pathWidth = station.Paths.Max(path => Math.Max(path.Name.Length, "Path".Length));

        // Where a laser can give no mole fraction, what it does give takes that place.
        var hasPair = station.Lasers.Count(laser => !laser.Settings.Lines.Lines.IsEmpty) > 1;
        var bare = station.Lasers.Index().Where(laser => laser.Item.Settings.Lines.Lines.IsEmpty || !hasPair);
        _columns =
        [
            ("T (K)", result => Number(result.TemperatureK, "0.0")),
            ("sd (K)", result => Number(result.TemperatureSdK, "0.00")),
            .. all.Species.Select(SpeciesColumn),
            .. bare.SelectMany(laser => LaserColumns(laser.Index, laser.Item.Name)),
        ];
        WriteRow("Path", "No.", _columns.Select(column => column.Title), "Status");
    }

    public void Write(ResultRecord record) => WriteRow(
        record.Path,
        $"{record.Sequence}",
        _columns.Select(column => column.Cell(record.Result)),
        record.Result.Status.Name() + (record.Result.Reasons.IsEmpty ? "" : $": {string.Join(", ", record.Result.Reasons)}")
            + (record.Simulated ? " (simulated)" : ""));

    private static (string, Func<GasResult, string>) SpeciesColumn(string name) =>
        (name, result => Number(result.Species.FirstOrDefault(one => one.Name == name)?.MoleFraction, "G4"));

    private static IEnumerable<(string, Func<GasResult, string>)> LaserColumns(int laser, string name) =>
    [
        ($"{name} area (cm-1)", result => Number(result.Lasers[laser].AreaPerCm, "G4")),
        ("FWHM (cm-1)", result => Number(result.Lasers[laser].FwhmPerCm, "G4")),
        ("m", result => Number(result.Lasers[laser].ModulationIndex, "0.00")),
    ];

    private static string Number(double? value, string format) => value?.ToString(format, null) ?? "-";

    private void WriteRow(string path, string sequence, IEnumerable<string> cells, string status)
    {
        var padded = cells.Zip(_columns, (cell, column) => cell.PadLeft(Math.Max(9, column.Title.Length + 1)));
        _output.WriteLine($"{path.PadRight(_pathWidth)} {sequence,6} {string.Join(' ', padded)}  {status}");
    }
}
