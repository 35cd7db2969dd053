using System.CommandLine;
using WmsActors.Cli.Shell;
using WmsActors.Formats;
using WmsActors.Formats.Text;
using WmsActors.Pipeline.Journal;
using WmsActors.Pipeline.Reading;

namespace WmsActors.Cli.Records;

/// <summary>The options that pick a journal, and paths and a window of time in it.</summary>
/// <param name="verb">What is done with the measurements in the window, as the help says it.</param>
internal sealed class Selectors(string verb)
{
    private readonly JournalOptions _journal = new();
    private readonly Option<string[]> _paths =
        new("--path") { Description = "Only this path. Repeat it for several.", HelpName = "name" };
    private readonly Option<DateTimeOffset?> _to = TimeOptions.Moment("--to", $"{verb} only what is before this time.");
    private readonly Option<DateTimeOffset?> _from = TimeOptions.Moment(
        "--from", $"{verb} only from this time on: ISO 8601, in UTC unless it says otherwise, or back from now, such as -2h.");

    public IEnumerable<Option> Options => [_journal.Data, _journal.Journal, _paths, _from, _to];

    public JournalDatabase Journal(ParseResult arguments) => _journal.ToRead(arguments);

    public TimeWindow Window(ParseResult arguments) => new TimeWindow(arguments.GetValue(_from), arguments.GetValue(_to)) switch
    {
        var window when window.From > window.To => throw new InputException("--from is after --to. Swap them."),
        var window => window,
    };

    public async Task<IReadOnlyList<string>> PathsAsync(
        ParseResult arguments, JournalReader reader, CancellationToken cancellation)
    {
        var (known, wanted) = (await reader.PathsAsync(cancellation), arguments.GetValue(_paths) ?? []);
        if (wanted.Except(known).FirstOrDefault() is { } unknown)
            throw new InputException(
                $"--path: the journal has no path {Wording.Quoted(unknown)}.{Wording.Suggestion(unknown, known)}");
        return wanted is [] ? known : [.. wanted.Distinct()];
    }
}
