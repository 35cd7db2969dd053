using System.CommandLine;
using System.Text.Json;
using Spectre.Console;
using WmsActors.Cli.Shell;
using WmsActors.Formats.Captures;
using WmsActors.Formats.Results;
using WmsActors.Formats.Text;

namespace WmsActors.Cli.Verbs;

internal static class InspectVerb
{
    public static Verb Create(Terminal terminal)
    {
        var file = new Argument<string>("file") { Description = "A capture: delimited text, TDMS, LVM, MAT, HDF5 or .npy." };
        var format = CommonOptions.Format("table", "json");
        var verb = new Verb(
            "inspect",
            "List the channels of a capture file.",
            "wms inspect scope.csv",
            "wms inspect run7.tdms --format json") { file, format };
        verb.SetAction(arguments => Run(arguments.GetRequiredValue(file), arguments.GetValue(format) == "json", terminal));
        return verb;
    }

    private static void Run(string path, bool asJson, Terminal terminal)
    {
        using var capture = CaptureFile.Open(path);
        IReadOnlyList<ChannelSummary> channels;
        using (var progress = new ProgressBar(terminal, "Reading"))
            channels = ChannelSummary.Of(capture, progress.Report);

        if (asJson)
            terminal.Out.WriteJsonObject(json => WriteJson(json, channels, capture));
        else
            terminal.OutConsole().Write(TableOf(channels));

        foreach (var skipped in capture.Skipped)
            terminal.Note($"skipped {Wording.Quoted(skipped.Name)}: {skipped.Reason}.");
        foreach (var note in capture.Notes)
            terminal.Note(note);
    }

    private static void WriteJson(Utf8JsonWriter json, IEnumerable<ChannelSummary> channels, Capture capture)
    {
        json.WriteObjects("channels", channels, summary =>
        {
            json.WriteString("name", summary.Channel.Name);
            json.WriteNumber("count", summary.Count);
            json.WriteNumberOrNull("interval_s", summary.IntervalS);
            json.WriteNumberOrNull("first", summary.First);
            json.WriteNumberOrNull("last", summary.Last);
            json.WriteNumberOrNull("mean", summary.Mean);
            json.WriteString("group", summary.Channel.Group);
            json.WriteString("unit", summary.Channel.Unit);
            json.WriteBoolean("axis", summary.Channel.IsAxis);
        });
        json.WriteObjects("skipped", capture.Skipped, skipped =>
        {
            json.WriteString("name", skipped.Name);
            json.WriteString("reason", skipped.Reason);
        });
    }

    private static Table TableOf(IEnumerable<ChannelSummary> channels)
    {
        var table = new Table().Border(TableBorder.Simple).AddColumn("Channel");
        foreach (var title in new[] { "Samples", "Interval (s)", "First", "Last", "Mean", "Unit" })
            table.AddColumn(title, column => column.RightAligned());
        foreach (var (channel, count, intervalS, first, last, mean) in channels)
        {
            var name = channel.FullName + (channel.IsAxis ? " (axis)" : "");
            string[] cells = [name, $"{count}", $"{intervalS:G6}", $"{first:G6}", $"{last:G6}", $"{mean:G6}", channel.Unit ?? ""];
            table.AddRow(cells.Select(cell => new Text(Terminal.Printable(cell))));
        }

        return table;
    }
}
