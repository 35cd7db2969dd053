using System.CommandLine;
using WmsActors.Cli.Records;
using WmsActors.Cli.Shell;
using WmsActors.Formats;
using WmsActors.Formats.Results;
using WmsActors.Pipeline.History;
using WmsActors.Pipeline.Journal;
using WmsActors.Pipeline.Reading;

namespace WmsActors.Cli.Verbs;

internal sealed class ExportVerb(Terminal terminal)
{
    private readonly Selectors _selectors = new("Write");
    private readonly RowOutput _output = new(terminal);
    private readonly Option<bool> _events =
        new("--events") { Description = "Runs, gaps, alarms, and changes of status and settings, instead of measurements." };
    private readonly Option<bool> _history =
        new("--history") { Description = "Minimum, mean, maximum and availability for each minute, instead of measurements." };
    private readonly Option<TimeSpan?> _step = TimeOptions.Duration(
        "--step", "With --history: whole minutes to a row, such as 15m or 1d.");

    public Verb Create()
    {
        var verb = new Verb("export", "Write the journal's measurements, events or history, also while the plant runs.",
            "wms export > measurements.csv",
            "wms export --data wms-data --path row-1 --from 2026-01-05T10:00:00Z --format jsonl",
            "wms export --from -2h --out incident.parquet",
            "wms export --events --from -1d",
            "wms export --history --step 1h --from -30d");
        foreach (var option in _selectors.Options.Concat(_output.Options).Concat([_events, _history, _step]))
            verb.Add(option);
        verb.SetAction(RunAsync);
        return verb;
    }

    private async Task RunAsync(ParseResult arguments, CancellationToken cancellation)
    {
        var (journal, window, stepMinutes) =
            (_selectors.Journal(arguments), _selectors.Window(arguments), StepMinutes(arguments));
        if (arguments.GetValue(_events) && arguments.GetValue(_history))
            throw new InputException("--events and --history are different tables. Give one of them.");
        _output.Check(arguments);

        await using var reader = await JournalReader.OpenAsync(journal, cancellation);
        var paths = await _selectors.PathsAsync(arguments, reader, cancellation);
        var damage = new DamageReport();
        if (arguments.GetValue(_events))
        {
            var events = paths.ToAsyncEnumerable().SelectMany(path => reader.EventLogAsync(path, window, damage, cancellation));
            await _output.WriteAsync(arguments, EventRecord.Columns, events, toJson: null, cancellation);
        }
        else if (arguments.GetValue(_history))
        {
            var columns = (await Extract.OfAsync(reader, paths, default, cancellation)).Columns;
            var points = paths.ToAsyncEnumerable().SelectMany<string, TrendPoint>(
                async (path, _) => await reader.TrendAsync(path, window, stepMinutes, cancellation));
            await _output.WriteAsync(arguments, TrendPoint.Columns(columns), points, toJson: null, cancellation);
        }
        else
        {
            var extract = await Extract.OfAsync(reader, paths, window, cancellation);
            using (var bar = _output.Progress(arguments, "export"))
            {
                var records = extract.RecordsAsync(share => bar?.Report(share), cancellation);
                await _output.WriteAsync(arguments, extract.Columns.Flatten(), records, ResultJson.Serialize, cancellation);
            }

            _output.NoteDropped(extract);
            damage = extract.Damage;
        }

        damage.ThrowIfAny(journal);
    }

    private int StepMinutes(ParseResult arguments) => arguments.GetValue(_step) switch
    {
        null => 1,
        _ when !arguments.GetValue(_history) => throw new InputException("--step is for --history. Give that too."),
        { Ticks: var ticks } step when ticks > 0 && ticks % TimeSpan.TicksPerMinute == 0 => (int)step.TotalMinutes,
        _ => throw new InputException(
            "--step must be whole minutes, such as 1m, 15m or 1d. For finer detail, export the measurements."),
    };
}
