using System.CommandLine;
using WmsActors.Cli.Analysis;
using WmsActors.Cli.Live;
using WmsActors.Cli.Shell;
using WmsActors.ControlRoom.Modbus;
using WmsActors.Formats;
using WmsActors.Formats.Text;
using WmsActors.Plant;
using WmsActors.Plant.Model;
using WmsActors.Spectroscopy.Retrieval;

namespace WmsActors.Cli.Verbs;

internal static class CheckVerb
{
    public static Verb Create(Terminal terminal)
    {
        var config = CommonOptions.Config(required: true);
        var modbus = new Option<bool>("--modbus") { Description = "Print the plant's Modbus registers instead of its summary." };
        var format = CommonOptions.Format("table", "csv");
        var verb = new Verb("check", "Validate a plant file and its line lists, and list every mistake.",
            "wms check --config my-plant/plant.toml",
            "wms check --config my-plant/plant.toml --modbus --format csv") { config, modbus, format };
        verb.SetAction(arguments =>
        {
            var (file, asCsv) = (arguments.GetRequiredValue(config)!, arguments.GetValue(format) == "csv");
            if (asCsv && !arguments.GetValue(modbus))
                throw new InputException("--format csv is for the registers. Give --modbus too.");
            var plant = PlantFile.Load(file);
            var frames = plant.Stations.Select(station => CaptureCheck.Run(station, terminal)).ToArray();
            if (arguments.GetValue(modbus))
            {
                RegisterListing.Write(new RegisterMap(plant), asCsv, terminal);
                return;
            }

            terminal.Out.WriteLine($"{Terminal.Printable(file)} is valid.");
            foreach (var (station, recordedFrames) in plant.Stations.Zip(frames))
            {
                Describe(station, recordedFrames, terminal.Out);
                RackSummary.Write(station, terminal);
            }
        });
        return verb;
    }

    private static void Describe(StationPlan station, long? recordedFrames, TextWriter output)
    {
        var layout = station.Layout;
        output.WriteLine($"Station {station.Name}: frames of {layout.FrameS * 1000:0.###} ms ({layout.SamplesPerFrame} samples), "
            + $"{station.AverageFrames} to a result, method {station.Method.Name()}, orders {string.Join(',', station.Orders)}");
        if (recordedFrames is { } frames)
            output.WriteLine($"  Capture {Terminal.Printable(station.Capture!.File)}: {Wording.Count(frames, "frame")}");
        foreach (var laser in station.Lasers.Select(laser => laser.Settings))
        {
            output.WriteLine($"  Laser {laser.Name}: " + (laser.Lines.Lines.IsEmpty
                ? "no line list, so area, width and modulation index only"
                : $"{Wording.Count(laser.Lines.Lines.Length, "line")} in use"));
        }

        foreach (var path in station.Paths)
        {
            output.WriteLine($"  Path {path.Name}: {path.LengthCm} cm at {path.PressureAtm} atm");
            foreach (var alarm in path.Alarms)
                output.WriteLine(
                    $"    Alarm {alarm.Name}: {ConditionOf(alarm)}{(alarm.DelayS > 0 ? $" for {alarm.DelayS} s" : "")}");
        }
    }

    private static string ConditionOf(AlarmPlan alarm) => alarm switch
    {
        { IsLoss: true } => "no valid measurement",
        { Low: null } => $"{alarm.Quantity} above {alarm.High}",
        { High: null } => $"{alarm.Quantity} below {alarm.Low}",
        _ => $"{alarm.Quantity} outside {alarm.Low} to {alarm.High}",
    };
}
