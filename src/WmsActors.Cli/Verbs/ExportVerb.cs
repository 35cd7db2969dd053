using System.CommandLine;
using WmsActors.Cli.Shell;
using WmsActors.Formats;
using WmsActors.Formats.Results;
using WmsActors.Formats.Text;
using WmsActors.Pipeline.Journal;

namespace WmsActors.Cli.Verbs;

internal static class ExportVerb
{
    public static Verb Create(Terminal terminal)
    {
        var journal = new JournalOptions();
        var path = new Option<string?>("--path") { Description = "Only this path.", HelpName = "name" };
        var from = TimeOptions.Moment("--from", "Only measurements at or after this time, in UTC unless it says otherwise.");
        var to = TimeOptions.Moment("--to", "Only measurements before this time.");
        var format = CommonOptions.Format("csv", "jsonl");
        var verb = new Verb("export", "Write the journal's measurements, also while the plant runs.",
            "wms export > measurements.csv",
            "wms export --data wms-data --path burner --from 2026-01-05T10:00:00Z --format jsonl")
        {
            journal.Data, journal.Journal, path, from, to, format,
        };
        verb.SetAction(async (arguments, cancellation) =>
        {
            var (start, end) = (arguments.GetValue(from), arguments.GetValue(to));
            if (start > end)
                throw new InputException("--from is after --to. Swap them.");

            await using var reader = await JournalReader.OpenAsync(journal.ToRead(arguments), cancellation);
            var paths = Select(await reader.PathsAsync(), arguments.GetValue(path));
            IResultWriter writer = arguments.GetValue(format) == "csv"
                ? new CsvResultWriter(terminal.Out, await reader.ColumnsAsync(paths, cancellation))
                : new JsonLinesResultWriter(terminal.Out);
            foreach (var name in paths)
            {
                await foreach (var record in reader.MeasurementsAsync(name, cancellation))
                {
                    if (!(record.Time < start || record.Time >= end))
                        writer.Write(record);
                }
            }
        });
        return verb;
    }

    private static IReadOnlyList<string> Select(IReadOnlyList<string> paths, string? wanted) =>
        wanted is null ? paths
        : paths.Contains(wanted) ? [wanted]
        : throw new InputException($"--path: the journal has no path {Wording.Quoted(wanted)}.{Wording.Suggestion(wanted, paths)}");
}
