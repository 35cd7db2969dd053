using System.Globalization;
using WmsActors.Formats.Text;
using WmsActors.Spectroscopy.Retrieval;

namespace WmsActors.Formats.Results;

/// <summary>The result record, flattened. A value that is not known, or that a path does not have, is an empty cell.</summary>
public sealed class CsvResultWriter : IResultWriter
{
    private readonly TextWriter _output;
    private readonly Column[] _columns;

    /// <summary>Writes the header at once.</summary>
    public CsvResultWriter(TextWriter output, ResultColumns columns)
    {
        _output = output;
        _columns = [.. Flatten(columns)];
        WriteRow(_columns.Select(column => CsvText.Cell(column.Name)));
    }

    public void Write(ResultRecord record) => WriteRow(_columns.Select(column => column.Cell(record)));

    private void WriteRow(IEnumerable<string> cells) => _output.Write(string.Join(',', cells) + "\n");

    private static IEnumerable<Column> Flatten(ResultColumns columns) =>
    [
        Text("path", record => record.Path),
        Text("time", record => ResultJson.TimeText(record.Time)),
        Text("run", record => record.Run),
        Number("sequence", record => record.Sequence),
        Text("method", record => record.Result.Method.Name()),
        Text("status", record => record.Result.Status.Name()),
        Text("reasons", record => string.Join(' ', record.Result.Reasons)),
        Number("temperature_k", record => record.Result.TemperatureK),
        Number("temperature_sd_k", record => record.Result.TemperatureSdK),
        .. columns.Species.SelectMany(SpeciesColumns),
        Number("pressure_atm", record => record.Result.PressureAtm),
        .. columns.Lasers.SelectMany(laser => LaserColumns(laser, columns.Orders)),
        Number("frames_used", record => record.FramesUsed),
        Number("frames_rejected", record => record.FramesRejected),
        Text("simulated", record => record.Simulated ? "true" : "false"),
    ];

    private static IEnumerable<Column> SpeciesColumns(string name)
    {
        SpeciesResult? Species(ResultRecord record) => record.Result.Species.FirstOrDefault(species => species.Name == name);
        yield return Number($"mole_fraction.{name}", record => Species(record)?.MoleFraction);
        yield return Number($"mole_fraction_sd.{name}", record => Species(record)?.MoleFractionSd);
    }

    private static IEnumerable<Column> LaserColumns(string name, ImmutableArray<int> orders)
    {
        LaserResult? Laser(ResultRecord record) => record.Result.Lasers.FirstOrDefault(laser => laser.Name == name);
        yield return Number($"{name}.area_per_cm", record => Laser(record)?.AreaPerCm);
        yield return Number($"{name}.fwhm_per_cm", record => Laser(record)?.FwhmPerCm);
        yield return Number($"{name}.modulation_index", record => Laser(record)?.ModulationIndex);
        yield return Number($"{name}.transmission", record => Laser(record)?.Transmission);
        foreach (var order in orders)
            yield return Number($"{name}.harmonics.{order}", record =>
                Laser(record)?.Harmonics.FirstOrDefault(peak => peak.Order == order).Value);
    }

    private static Column Text(string name, Func<ResultRecord, string?> value) =>
        new(name, record => CsvText.Cell(value(record) ?? ""));

    private static Column Number(string name, Func<ResultRecord, double?> value) => new(name, record =>
        value(record) is { } number && double.IsFinite(number) ? number.ToString("R", CultureInfo.InvariantCulture) : "");

    private sealed record Column(string Name, Func<ResultRecord, string> Cell);
}
