using System.CommandLine;
using System.Globalization;
using WmsActors.Cli.Analysis;
using WmsActors.Cli.Plots;
using WmsActors.Cli.Shell;
using WmsActors.Formats;
using WmsActors.Formats.Results;
using WmsActors.Formats.Text;
using WmsActors.Instruments.Recordings;
using WmsActors.Plant;
using WmsActors.Plant.Model;
using WmsActors.Spectroscopy.Retrieval;

namespace WmsActors.Cli.Verbs;

internal sealed class AnalyzeVerb(Terminal terminal)
{
    private readonly Argument<string> _capture = new("capture")
    {
        Description = "The detector samples: delimited text, TDMS, LVM, MAT, HDF5 or .npy.",
    };
    private readonly StationChoice _choice = new(configIsRequired: true);
    private readonly Option<string> _format = CommonOptions.Format("table", "csv", "jsonl");

    private readonly Option<string?> _background = new("--background")
    {
        Description =
            "A capture without absorption; all its frames are averaged. Without one, the lasers' own intensity is modelled.",
        HelpName = "file",
    };

    private readonly Option<string> _method = CommonOptions.Choice(
        "--method", "How lines are measured; by default as the plant file says.",
        [.. Enum.GetValues<RetrievalMethod>().Select(one => one.Name())]);

    private readonly Option<string?> _orders = new("--orders")
    {
        Description = "The even harmonics to use, instead of the plant file's.",
        HelpName = "2,4,6",
    };

    private readonly Option<string?> _plot = new("--plot")
    {
        Description = "Draw the first result's signal, harmonics, fit and residual, as .png or .svg.",
        HelpName = "file",
    };

    private readonly Option<string?> _plotPath =
        new("--plot-path") { Description = "The path to draw; by default the first.", HelpName = "name" };

    private readonly Option<string?> _firstLaser = new("--first-laser")
    {
        Description = "The laser whose turn is the first to begin, for a capture that starts in mid-frame and does not show it.",
        HelpName = "name",
    };

    private readonly Option<long?> _startSample = CommonOptions.Whole(
        "--start-sample", "The sample, from 0, at which a frame starts, instead of finding it.", 0, 1L << 40);

    private readonly Option<bool> _ignoreFileRate = new("--ignore-file-rate")
    {
        Description = "Trust sample_rate_hz where a file states another rate.",
    };

    public static Verb Create(Terminal terminal) => new AnalyzeVerb(terminal).Create();

    private Verb Create()
    {
        var verb = new Verb(
            "analyze",
            "Find temperature and concentration in a capture file.",
            "wms analyze sim/capture.csv --config my-plant/plant.toml --background sim/background.csv",
            "wms analyze run7.tdms --config plant.toml --method even-harmonics --orders 2,4,6 --format csv")
        {
            _capture, _choice.Config, _background, _method, _orders, _format, _choice.Station,
            _plot, _plotPath, _firstLaser, _startSample, _ignoreFileRate,
        };
        verb.SetAction(Run);
        return verb;
    }

    private void Run(ParseResult arguments)
    {
        var station = WithOptions(_choice.Load(arguments), arguments);
        var source = new CapturePlan(arguments.GetRequiredValue(_capture))
        {
            Background = arguments.GetValue(_background),
            FirstLaser = arguments.GetValue(_firstLaser),
            StartSample = arguments.GetValue(_startSample),
            IgnoreFileRate = arguments.GetValue(_ignoreFileRate),
        };

        var plotFile = arguments.GetValue(_plot);
        if (plotFile is not null)
            PlotFile.CheckName(plotFile);

        // Notes wait for the first result, so that bad input gets its one message and no more.
        var notes = new Queue<string>();
        using var recording = new RecordedStation(station, source, notes.Enqueue);
        using var progress = new ProgressBar(terminal, "Analysing");
        IResultWriter? writer = null;
        var analysis = new CaptureAnalysis(station, recording, Path.GetFileName(source.File), notes.Enqueue)
        {
            PlottedPath = plotFile is null ? null : StationChoice.PathIndex(station, arguments.GetValue(_plotPath)),
        };
        foreach (var record in analysis.Results(progress.Report))
        {
            if (terminal.OutIsScreen || notes.Count > 0)
                Tell(notes, progress);
            (writer ??= WriterFor(arguments.GetRequiredValue(_format), station)).Write(record);
        }

        Tell(notes, progress);
        analysis.Plot?.SavePlot(plotFile!);
    }

    private void Tell(Queue<string> notes, ProgressBar progress)
    {
        progress.Clear();
        while (notes.TryDequeue(out var note))
            terminal.Note(note);
    }

    private StationPlan WithOptions(StationPlan station, ParseResult arguments)
    {
        station = station with
        {
            Method = arguments.GetValue(_method) is { } name ? RetrievalMethods.Find(name)!.Value : station.Method,
            Orders = arguments.GetValue(_orders) is { } list ? ParseOrders(list) : station.Orders,
        };
        return HarmonicOrders.ProblemWith(station.Orders, station.Layout.HighestOrder, station.Method) is { } problem
            ? throw new InputException($"{problem}. Change --orders or --method.")
            : station;
    }

    private static ImmutableArray<int> ParseOrders(string list) => [.. list.Split(',')
        .Select(text => int.TryParse(text, CultureInfo.InvariantCulture, out var order)
            ? order
            : throw new InputException(
                $"--orders must be even numbers with commas between them, such as 2,4,6, not {Wording.Quoted(list)}."))
        .Order()];

    private IResultWriter WriterFor(string formatName, StationPlan station)
    {
        var columns = ResultColumns.Of(station.Paths.Select(station.SettingsFor));
        return formatName switch
        {
            "csv" => new CsvResultWriter(terminal.Out, columns),
            "jsonl" => new JsonLinesResultWriter(terminal.Out),
            _ => new ResultTableWriter(terminal.Out, station, columns),
        };
    }
}
