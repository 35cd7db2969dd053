using System.CommandLine;
using WmsActors.Cli.Analysis;
using WmsActors.Cli.Plots;
using WmsActors.Cli.Shell;
using WmsActors.Formats;
using WmsActors.Formats.Captures;
using WmsActors.Formats.Text;
using WmsActors.Instruments.Recordings;
using WmsActors.Signals.Etalon;

namespace WmsActors.Cli.Verbs;

internal sealed class EtalonVerb(Terminal terminal)
{
    private const int MaxSamples = 1 << 24;
    private const int MaxPeriods = 8000;

    private readonly Argument<string> _file = new("capture")
    {
        Description = "The fringes of one laser, over at least one whole sweep of its scan.",
    };
    private readonly Option<double?> _fsr = CommonOptions.Positive("--fsr", "The etalon's free spectral range, in cm-1.");
    private readonly Option<double?> _modulationHz = CommonOptions.Positive("--modulation-hz", "The modulation frequency.");
    private readonly Option<double?> _sampleRateHz =
        CommonOptions.Positive("--sample-rate-hz", "The sample rate; by default the file's.");
    private readonly Option<string?> _channel = new("--channel")
    {
        Description = "The channel; by default the first signal.",
        HelpName = "name",
    };
    private readonly Option<double?> _fromS =
        CommonOptions.Positive("--from-s", "Leave out what comes before this time from the first sample.", orZero: true);
    private readonly Option<double?> _toS = CommonOptions.Positive("--to-s", "Leave out what comes after this time.");
    private readonly Option<string> _format = CommonOptions.Format("table", "json");
    private readonly Option<string?> _plot = new("--plot")
    {
        Description = "Draw the fringes, the scan and the depth to a .png or .svg file.",
        HelpName = "file",
    };

    public static Verb Create(Terminal terminal) => new EtalonVerb(terminal).Create();

    private Verb Create()
    {
        _fsr.Required = _modulationHz.Required = true;
        var verb = new Verb(
            "etalon",
            "Measure a laser's modulation depth and scan from its fringes through an etalon.",
            "wms etalon sim/etalon.csv --fsr 0.01 --modulation-hz 10000 --channel h2o-7185 --plot etalon.png")
        {
            _file, _fsr, _modulationHz, _sampleRateHz, _channel, _fromS, _toS, _format, _plot,
        };
        verb.SetAction(Run);
        return verb;
    }

    private void Run(ParseResult arguments)
    {
        if (arguments.GetValue(_plot) is { } image)
            PlotFile.CheckName(image);

        var notes = new List<string>();
        using var capture = CaptureFile.Open(arguments.GetRequiredValue(_file));
        var index = ChannelOf(capture, arguments.GetValue(_channel), notes);
        var rateHz = RateOf(capture, index, arguments.GetValue(_sampleRateHz), notes);
        var (first, statedHz) = ((long)((arguments.GetValue(_fromS) ?? 0) * rateHz), arguments.GetValue(_modulationHz)!.Value);
        var wanted = Math.Round((arguments.GetValue(_toS) ?? double.PositiveInfinity) * rateHz) - first;
        var most = (int)Math.Clamp(Math.Min(wanted, MaxPeriods * rateHz / statedHz), 0, MaxSamples);
        var trace = Read(capture, index, first, most, out var goesOn);
        if (goesOn && trace.Length < wanted)
            notes.Add($"only {trace.Length / rateHz:G4} s are used: the limit is {MaxPeriods} modulation periods and "
                + $"{MaxSamples} samples.");

        EtalonResult result;
        try
        {
            result = EtalonAnalysis.Measure(trace, rateHz, statedHz, arguments.GetValue(_fsr)!.Value);
        }
        catch (InvalidDataException exception)
        {
            throw new InputException($"{capture.Name}: {exception.Message}.", exception);
        }

        if (arguments.GetValue(_plot) is { } path)
            EtalonPlot.Save(path, trace, rateHz, result);
        var report = new EtalonReport(result, arguments.GetValue(_fsr)!.Value);
        foreach (var note in notes.Concat(capture.Notes).Concat(report.Caveats()))
            terminal.Note(note);
        if (arguments.GetValue(_format) == "json")
            terminal.Out.WriteJsonObject(report.WriteJson);
        else
            report.WriteText(terminal.Out);
    }

    private static int ChannelOf(Capture capture, string? name, List<string> notes)
    {
        if (name is not null)
            return ChannelMap.Require(capture, name);

        var signals = ChannelMap.Signals(capture, EtalonAnalysis.MinPeriods * EtalonAnalysis.MinSamplesPerPeriod);
        if (signals.Count > 1)
            notes.Add($"taking channel {Wording.Quoted(capture.Channels[signals[0]].FullName)}; --channel chooses another.");
        return signals is [var first, ..]
            ? first
            : throw new InputException($"{capture.Name}: the file holds no signal. {capture.Contents()}");
    }

    private static double RateOf(Capture capture, int index, double? givenHz, List<string> notes)
    {
        // Rounded time stamps give the interval only over their whole span.
        var reader = capture.Read([index]);
        var isText = capture.Channels[index].Count is null;
        for (var read = 0L; isText && read < MaxSamples && reader.ReadBlock() is > 0 and var count;)
            read += count;

        var interval = reader.IntervalOf(0);
        if (givenHz is { } rateHz && interval?.Contradicts(rateHz) == true)
            notes.Add($"{capture.Name}: the file's sample rate is {1 / interval.Seconds:G7} Hz; using --sample-rate-hz "
                + $"{rateHz} instead.");
        return givenHz ?? (interval is { Seconds: not 1 }
            ? 1 / interval.Seconds
            : throw new InputException(
                $"{capture.Name}: the file does not give its sample rate. State it with --sample-rate-hz."));
    }

    private static float[] Read(Capture capture, int index, long first, int most, out bool goesOn)
    {
        var (reader, samples, position) = (capture.Read([index]), new List<float>(), 0L);
        while (position <= first + most && reader.ReadBlock() > 0)
        {
            foreach (var value in reader[0])
            {
                if (position++ >= first && samples.Count < most)
                    samples.Add((float)value);
            }
        }

        goesOn = position > first + most;

        // A trace that stays below zero comes from an inverted detector.
        var sign = samples.Count(value => value < 0) > 0.99 * samples.Count ? -1 : 1;
        return [.. samples.Select(value => sign * value)];
    }
}
