using System.CommandLine;
using WmsActors.Cli.Shell;
using WmsActors.Formats;
using WmsActors.Formats.Captures;
using WmsActors.Formats.Text;
using WmsActors.Instruments;
using WmsActors.Instruments.Recordings;
using WmsActors.Instruments.Simulation;
using WmsActors.Plant.Model;
using WmsActors.Signals;

namespace WmsActors.Cli.Verbs;

internal sealed class SimulateVerb(Terminal terminal, StationPlan station, string folder)
{
    // A background is averaged, and more frames than this add only bulk.
    private const int MaxBackgroundFrames = 16;

    private readonly SimulatedOptics _optics = new(station);

    public static Verb Create(Terminal terminal)
    {
        var choice = new StationChoice(configIsRequired: false);
        var folder = new Option<string>("--out")
        {
            Description = "The folder for capture.csv and background.csv.",
            HelpName = "dir",
            Required = true,
        };
        var frames =
            CommonOptions.Whole("--frames", "How many frames; by default average_frames, which makes one result.", 1, 1_000_000);
        var etalon = CommonOptions.Positive(
            "--etalon-fsr", "Also write etalon.csv: each laser's scan through an etalon of this free spectral range, in cm-1.");
        var verb = new Verb(
            "simulate",
            "Write a simulated capture and background of a station.",
            "wms simulate --config my-plant/plant.toml --out sim --frames 8",
            "wms simulate --config my-plant/plant.toml --out sim --etalon-fsr 0.01")
        {
            choice.Config, folder, frames, choice.Station, etalon,
        };
        verb.SetAction(arguments =>
        {
            var station = choice.Load(arguments);
            new SimulateVerb(terminal, station, arguments.GetRequiredValue(folder)).Run(
                arguments.GetValue(frames) ?? station.AverageFrames, arguments.GetValue(etalon));
        });
        return verb;
    }

    private void Run(long frames, double? etalonFsrPerCm)
    {
        var capture = Path.Combine(folder, "capture.csv");
        if (etalonFsrPerCm is { } fsr)
            WriteEtalon(fsr);
        Write(RecordedStation.TruthFileOf(capture), "the gas that was simulated", file => WriteTruth(file, frames));
        Write(capture, $"{Wording.Count(frames, "simulated frame")} of {Wording.Count(station.Paths.Length, "path")}", file =>
            WriteFrames(file, frames, purged: false));
        Write(Path.Combine(folder, "background.csv"), "the same without gas, simulated", file =>
            WriteFrames(file, Math.Min(frames, MaxBackgroundFrames), purged: true));
    }

    private void Write(string path, string content, Action<Stream> write)
    {
        OutputFile.Write(path, write);
        terminal.Out.WriteLine($"Wrote {Terminal.Printable(path)}: {content}.");
    }

    private void WriteFrames(Stream file, long frames, bool purged)
    {
        var (layout, drive, converter) = (station.Layout, FrameDrive.For(station), new SimulatedConverter(station.Simulate));
        var state = new OpticsState([.. station.Lasers.Select(_ => true)], purged);
        var writer = new CaptureWriter(file, station.Paths.Select(path => path.Channel ?? path.Name));
        var volts = station.Paths.Select(_ => new float[layout.SamplesPerFrame]).ToArray();
        var counts = new short[layout.SamplesPerFrame];
        using var progress = new ProgressBar(terminal, "Simulating");
        for (var frame = 0L; frame < frames; frame++)
        {
            for (var path = 0; path < volts.Length; path++)
            {
                _optics.Render(drive, state, path, frame, volts[path]);
                converter.Digitize(volts[path], path, frame, purged, counts);
                for (var sample = 0; sample < counts.Length; sample++)
                    volts[path][sample] = (float)(counts[sample] * converter.Scale.VoltsPerCount + converter.Scale.OffsetV);
            }

            writer.Write(volts);

            // Where a frame is not a whole number of samples, one now and then lies between two frames.
            if (layout.FirstSampleOf(frame + 1) - layout.FirstSampleOf(frame) > layout.SamplesPerFrame)
                writer.Write(Array.ConvertAll(volts, channel => channel[^1..]));
            progress.Report((frame + 1.0) / frames);
        }
    }

    private void WriteTruth(Stream file, long frames)
    {
        using var text = new StreamWriter(file, leaveOpen: true) { NewLine = "\n" };
        var species = station.Paths.SelectMany((_, path) => _optics.TruthAt(path, 0).MoleFraction.Keys).Distinct().ToArray();
        text.WriteLine(
            "path,frame,temperature_k" + string.Concat(species.Select(name => "," + CsvText.Cell($"mole_fraction.{name}"))));
        for (var frame = 0L; frame < frames; frame++)
        {
            foreach (var (index, path) in station.Paths.Index())
            {
                var truth = _optics.TruthAt(index, frame * station.Layout.FrameS);
                text.WriteLine($"{CsvText.Cell(path.Name)},{frame + 1},{truth.TemperatureK}"
                    + string.Concat(species.Select(name => $",{truth.MoleFraction.GetValueOrDefault(name)}")));
            }
        }
    }

    private void WriteEtalon(double fsrPerCm)
    {
        var rateHz = SimulatedEtalon.SampleRateFor(station, fsrPerCm);
        if (rateHz / station.Layout.ScanHz > FrameLayout.MaxSamplesPerFrame)
            throw new InputException(
                $"fringes {fsrPerCm} cm-1 apart would take more than {FrameLayout.MaxSamplesPerFrame} samples a scan. "
                + "Raise --etalon-fsr.");

        Write(Path.Combine(folder, "etalon.csv"), $"one simulated scan of each laser at {rateHz} Hz", file =>
            new CaptureWriter(file, station.Lasers.Select(laser => laser.Name), rateHz)
                .Write([.. station.Lasers.Select((_, laser) => SimulatedEtalon.Trace(station, laser, fsrPerCm, rateHz))]));
    }
}
