using System.CommandLine;
using WmsActors.Cli.Records;
using WmsActors.Cli.Shell;
using WmsActors.Formats.Text;
using WmsActors.Pipeline.Journal;
using WmsActors.Pipeline.Reading;

namespace WmsActors.Cli.Verbs;

internal sealed class VerifyVerb(Terminal terminal)
{
    private readonly Selectors _selectors = new("Recompute");
    private readonly Option<string?> _salvage = new("--salvage")
    {
        Description =
            "First copy what a truncated or corrupt SQLite file still holds into a new journal in this folder, and check that.",
        HelpName = "dir",
    };

    public Verb Create()
    {
        var verb = new Verb("verify", "Check that a journal is whole, and that its results follow from its observations.",
            "wms verify",
            "wms verify --data wms-data --from -1h",
            "wms verify --data broken --salvage rescued");
        foreach (var option in _selectors.Options.Append(_salvage))
            verb.Add(option);
        verb.SetAction(RunAsync);
        return verb;
    }

    private async Task<int> RunAsync(ParseResult arguments, CancellationToken cancellation)
    {
        var (journal, window) = (_selectors.Journal(arguments), _selectors.Window(arguments));
        if (arguments.GetValue(_salvage) is { } folder)
        {
            var copied = await Salvage.CopyAsync(journal, folder, cancellation);
            journal = JournalDatabase.InDirectory(folder);
            Say($"{journal}: salvaged {Wording.Count(copied, "event")}. "
                + "What is checked below is this copy, which cannot tell what was lost from a path's end.");
        }

        await using var reader = await JournalReader.OpenAsync(journal, cancellation);
        var faults = await reader.VerifyFileAsync(cancellation);
        foreach (var fault in faults)
            Say($"the file is corrupt: {fault}");

        long problems = faults.Count;
        var paths = await _selectors.PathsAsync(arguments, reader, cancellation);
        using var bar = new ProgressBar(terminal, "verify");
        foreach (var (index, path) in paths.Index())
        {
            var verdict = await reader.VerifyAsync(
                path, window, share => bar.Report((index + share) / paths.Count), cancellation);
            bar.Clear();
            Say(verdict);
            problems += verdict.ProblemCount;
        }

        Say($"{journal}: {(problems == 0 ? "nothing is wrong" : Wording.Count(problems, "problem"))}");
        return problems == 0 ? CommandLine.Success : CommandLine.Failure;
    }

    private void Say(PathVerdict verdict)
    {
        Say($"{verdict.Path}: {Wording.Count(verdict.Measurements, "measurement")} ({verdict.Recomputed} recomputed), "
            + $"{Wording.Count(verdict.Runs, "run")}, {Wording.Count(verdict.Gaps, "gap")}"
            + (verdict.Alarms > 0 ? $", {Wording.Count(verdict.Alarms, "alarm")} ({verdict.Acknowledgements} acknowledged)" : "")
            + (verdict.Dropped > 0 ? $", {verdict.Dropped} dropped by retention" : ""));
        foreach (var problem in verdict.Problems)
            Say($"{verdict.Path}: WRONG: {problem}");
        if (verdict.ProblemCount > verdict.Problems.Count)
            Say($"{verdict.Path}: WRONG: and {verdict.ProblemCount - verdict.Problems.Count} more");
    }

    private void Say(string line) => terminal.Out.WriteLine(Terminal.Printable(line));
}
