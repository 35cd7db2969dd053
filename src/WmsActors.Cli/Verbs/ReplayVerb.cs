using System.CommandLine;
using WmsActors.Cli.Records;
using WmsActors.Cli.Shell;
using WmsActors.Formats.Results;
using WmsActors.Pipeline.Journal;
using WmsActors.Pipeline.Reading;
using WmsActors.Plant;
using WmsActors.Spectroscopy.Retrieval;

namespace WmsActors.Cli.Verbs;

internal sealed class ReplayVerb(Terminal terminal)
{
    private readonly Selectors _selectors = new("Replay");
    private readonly RowOutput _output = new(terminal);
    private readonly Option<string?> _config = new("--config")
    {
        Description = "A plant file whose settings are used instead of those in the journal.",
        HelpName = "file",
    };

    // fit-2f1f is understood too, so that it is refused with the reason.
    private readonly Option<string> _method = CommonOptions.Choice(
        "--method", "How lines are measured, instead of as the settings say.",
        [.. Enum.GetValues<RetrievalMethod>().Select(one => one.Name())]);

    private readonly Option<bool> _compare = new("--compare")
    {
        Description =
            "Sum up for each path how the results differ from those in the journal; a table, unless --format or --out is given.",
    };

    public Verb Create()
    {
        var verb = new Verb("replay", "Compute results again from the journal's observations, which stay as they are.",
            "wms replay --from -2h --config corrected.toml --compare",
            "wms replay --path row-1 --method even-harmonics --format jsonl");
        _method.HelpName = string.Join('|', PlantFile.Methods.Select(one => one.Name()));
        foreach (var option in _selectors.Options.Concat([_config, _method, _compare]).Concat(_output.Options))
            verb.Add(option);
        verb.SetAction(RunAsync);
        return verb;
    }

    private async Task RunAsync(ParseResult arguments, CancellationToken cancellation)
    {
        var (journal, window) = (_selectors.Journal(arguments), _selectors.Window(arguments));
        var plant = arguments.GetValue(_config) is { } file ? PlantFile.Load(file) : null;
        var method = arguments.GetValue(_method) is { } name ? RetrievalMethods.Find(name) : null;
        _output.Check(arguments);

        await using var reader = await JournalReader.OpenAsync(journal, cancellation);
        var extract = await Extract.OfAsync(
            reader, await _selectors.PathsAsync(arguments, reader, cancellation), window, cancellation);
        var replay = await Replay.PrepareAsync(extract, plant, method, cancellation);
        if (arguments.GetValue(_compare))
        {
            await CompareAsync(arguments, replay, cancellation);
        }
        else
        {
            using var bar = _output.Progress(arguments, "replay");
            var records = replay.RunAsync(share => bar?.Report(share), cancellation).Select(replayed => replayed.Record);
            await _output.WriteAsync(arguments, replay.Columns.Flatten(), records, ResultJson.Serialize, cancellation);
        }

        _output.NoteDropped(extract);
        extract.Damage.ThrowIfAny(journal);
    }

    private async Task CompareAsync(ParseResult arguments, Replay replay, CancellationToken cancellation)
    {
        List<Comparison> paths;
        using (var bar = new ProgressBar(terminal, "replay"))
            paths = await Comparison.OfAsync(replay.RunAsync(bar.Report, cancellation), replay.Columns);

        if (paths is [])
            terminal.Note("there are no measurements to compare.");
        if (_output.IsChosen(arguments))
            await _output.WriteAsync(arguments, Comparison.Columns, paths.SelectMany(path => path.Rows).ToAsyncEnumerable(),
                toJson: null, cancellation);
        else
            paths.ForEach(path => path.WriteTable(terminal.Out));
    }
}
