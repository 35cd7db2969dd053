using System.CommandLine;
using System.Text.Json;
using Spectre.Console;
using WmsActors.Cli.Shell;
using WmsActors.Cli.Studies;
using WmsActors.Formats;
using WmsActors.Formats.Text;
using WmsActors.Plant.Model;
using WmsActors.Spectroscopy.Lines;
using WmsActors.Spectroscopy.Retrieval;

namespace WmsActors.Cli.Verbs;

internal sealed class DesignVerb(Terminal terminal)
{
    private readonly StationChoice _choice = new(configIsRequired: false);
    private readonly Option<string?> _path =
        new("--path") { Description = "Which path; by default the first.", HelpName = "name" };
    private readonly Option<double?> _from = CommonOptions.Positive("--from-k", "The lowest temperature; by default 500.");
    private readonly Option<double?> _to = CommonOptions.Positive("--to-k", "The highest temperature; by default 2000.");
    private readonly Option<long?> _steps = CommonOptions.Whole("--steps", "How many temperatures; by default 7.", 2, 200);
    private readonly Option<string> _format = CommonOptions.Format("table", "jsonl");

    public static Verb Create(Terminal terminal) => new DesignVerb(terminal).Create();

    private Verb Create()
    {
        var verb = new Verb("design", "Choose modulation depths, and see what sensitivity and scatter to expect.",
            "wms design --config my-plant/plant.toml --from-k 800 --to-k 1600")
        {
            _choice.Config, _choice.Station, _path, _from, _to, _steps, _format,
        };
        verb.SetAction(Run);
        return verb;
    }

    private void Run(ParseResult arguments)
    {
        var station = _choice.Load(arguments);
        var path = station.Paths[StationChoice.PathIndex(station, arguments.GetValue(_path))];
        double fromK = arguments.GetValue(_from) ?? 500, toK = arguments.GetValue(_to) ?? 2000;
        Check(station, path, fromK, toK);

        var steps = fromK == toK ? 1 : (int)(arguments.GetValue(_steps) ?? 7);
        var rows = Enumerable.Range(0, steps)
            .Select(step => DesignStudy.At(station, path, double.Lerp(fromK, toK, step / Math.Max(1.0, steps - 1)))).ToArray();
        if (arguments.GetValue(_format) == "jsonl")
        {
            foreach (var row in rows)
                terminal.Out.WriteJsonObject(json => Write(json, row));
            return;
        }

        WriteTables(station, path, rows);
    }

    private static void Check(StationPlan station, PathPlan path, double fromK, double toK)
    {
        if (fromK > toK)
            throw new InputException(
                $"the range runs from {fromK} K down to {toK} K. Make --from-k the lower and --to-k the higher.");
        var targets = station.Lasers.Select(laser => TargetLines.Of(laser.Settings)).OfType<TargetLines>().ToArray();
        if (targets.Length == 0)
            throw new InputException($"no laser of {Wording.Quoted(station.Name)} has a line list. Give one 'lines'.");
        double coldestK = targets.Max(lines => lines.MinTemperatureK), hottestK = targets.Min(lines => lines.MaxTemperatureK);
        if (fromK < coldestK || toK > hottestK)
            throw new InputException(
                $"the lines' partition sums cover {coldestK} to {hottestK} K. Keep --from-k and --to-k within that.");
        if (targets.FirstOrDefault(lines => !(path.Simulate.MoleFraction.GetValueOrDefault(lines.Species) > 0)) is { } absent)
        {
            throw new InputException($"path {Wording.Quoted(path.Name)} does not say how much {absent.Species} to expect. "
                + $"Give it simulate = {{ mole_fraction = {{ {absent.Species} = 0.01 }} }}, "
                + "with every species that a laser targets.");
        }
    }

    private void WriteTables(StationPlan station, PathPlan path, PathDesign[] rows)
    {
        terminal.Out.WriteLine(Terminal.Printable($"Path {path.Name}: {path.LengthCm} cm at {path.PressureAtm} atm, with "
            + string.Join(", ", path.Simulate.MoleFraction.Select(species => $"{species.Key} {species.Value}"))));
        foreach (var (index, laser) in rows[rows.Length / 2].Lasers.Index())
        {
            WriteTable(
                $"Laser {laser.Name}: for m = {DesignStudy.BestIndex} at {rows[rows.Length / 2].TemperatureK:0} K, "
                + $"set modulation_depth_per_cm = {laser.BestDepthPerCm:G3}",
                ["T (K)", "Absorbance", "FWHM (1/cm)", "Best depth (1/cm)", "m now", "Condition now"],
                rows.Select(row => (row.TemperatureK, Laser: row.Lasers[index])).Select(row => (string[])
                [
                    $"{row.TemperatureK:0}", $"{row.Laser.PeakAbsorbance:G3}", $"{row.Laser.FwhmPerCm:G3}",
                    $"{row.Laser.BestDepthPerCm:G3}", $"{row.Laser.ModulationIndex:0.00}", $"{row.Laser.ConditionNumber:0}",
                ]));
        }

        WriteTable(
            $"Simulated with the plant file's depths, {station.Simulate.NoiseV} V of noise and {station.Simulate.Bits} bits; "
            + $"{station.Method.Name()}, {Wording.Count(station.AverageFrames, "frame")} to a result",
            ["T (K)", "Sensitivity", "T scatter (K)",
                .. rows[0].Expected.Species.Select(species => $"{species.Name} scatter (%)"), "Status of a frame"],
            rows.Select(row => (string[])
            [
                $"{row.TemperatureK:0}", $"{row.Sensitivity:0.00}", $"{row.Expected.TemperatureSdK:G2}",
                .. row.Expected.Species.Select(species => $"{100 * species.MoleFractionSd / species.MoleFraction:G2}"),
                string.Join(", ", row.Expected.Reasons.DefaultIfEmpty(row.Expected.Status.Name())),
            ]));
    }

    private void WriteTable(string title, string[] headings, IEnumerable<string[]> rows)
    {
        var table = new Table().Border(TableBorder.Simple);
        foreach (var heading in headings)
            table.AddColumn(new TableColumn(new Text(heading)).RightAligned());
        foreach (var row in rows)
            table.AddRow(row.Select(cell => new Text(cell.Length > 0 ? cell : "-")));
        terminal.Out.WriteLine(Environment.NewLine + Terminal.Printable(title));
        terminal.OutConsole().Write(table);
    }

    private static void Write(Utf8JsonWriter json, PathDesign row)
    {
        void Number(string name, double? value)
        {
            if (value is { } known && double.IsFinite(known))
                json.WriteNumber(name, known);
            else
                json.WriteNull(name);
        }

        Number("temperature_k", row.TemperatureK);
        Number("sensitivity", row.Sensitivity);
        Number("temperature_sd_k", row.Expected.TemperatureSdK);
        json.WriteStartObject("mole_fraction_sd");
        foreach (var species in row.Expected.Species)
            Number(species.Name, species.MoleFractionSd);
        json.WriteEndObject();
        json.WriteString("status", row.Expected.Status.Name());
        json.WriteObjects("lasers", row.Lasers, laser =>
        {
            json.WriteString("name", laser.Name);
            Number("peak_absorbance", laser.PeakAbsorbance);
            Number("fwhm_per_cm", laser.FwhmPerCm);
            Number("best_modulation_depth_per_cm", laser.BestDepthPerCm);
            Number("modulation_index", laser.ModulationIndex);
            Number("condition_number", laser.ConditionNumber);
        });
    }
}
