using System.CommandLine;
using System.Text;
using WmsActors.Cli.Shell;
using WmsActors.Formats;
using WmsActors.Formats.Tables;
using WmsActors.Formats.Text;
using WmsActors.Pipeline.Reading;

namespace WmsActors.Cli.Records;

/// <summary><c>--format</c> and <c>--out</c>, and the writing of rows as they say.</summary>
/// <param name="hasTable">Whether the verb writes a table for people, unless it is told otherwise.</param>
internal sealed class RowOutput(Terminal terminal, bool hasTable = false)
{
    private const int CharactersPerWrite = 1 << 15;
    private const string Table = "table";

    private static readonly string[] Formats = ["csv", "jsonl", "parquet"];

    private readonly Option<string> _format = CommonOptions.Choice(
        "--format", $"How the output is written; by default as the name of --out ends, else {(hasTable ? Table : "csv")}.",
        hasTable ? [Table, .. Formats] : Formats);

    private readonly Option<string?> _file =
        new("--out") { Description = "A file to write, instead of standard output.", HelpName = "file" };

    public IEnumerable<Option> Options => [_format, _file];

    public bool IsChosen(ParseResult arguments) =>
        arguments.GetValue(_format) is not null || arguments.GetValue(_file) is not null;

    public bool WantsTable(ParseResult arguments) => hasTable && (!IsChosen(arguments) || Format(arguments) == Table);

    /// <summary>Refuses what cannot be written, before any work is done.</summary>
    public void Check(ParseResult arguments)
    {
        var file = arguments.GetValue(_file);
        if (file is not null && Format(arguments) == Table)
            throw new InputException("a table is for the screen. Give --out another --format.");
        if (file is null && Format(arguments) == "parquet" && terminal.OutBytes is null)
            throw new InputException("Parquet is not text. Give --out FILE, or redirect the output.");
        if (file is not null && (Path.GetFileName(file) is "" || IsOwnData(Path.GetFileName(file))))
            throw new InputException(
                $"--out cannot be {Wording.Quoted(file)}: name a file, and none that wms keeps its data in.");
    }

    /// <summary>A bar for a job whose rows go through this output, or null where they would be written over it.</summary>
    public ProgressBar? Progress(ParseResult arguments, string label) =>
        terminal.OutIsScreen && arguments.GetValue(_file) is null ? null : new(terminal, label);

    /// <param name="toJson">For rows whose JSON is not flat.</param>
    public Task WriteAsync<T>(
        ParseResult arguments, ImmutableArray<Column<T>> columns, IAsyncEnumerable<T> rows, Func<T, string>? toJson,
        CancellationToken cancellation)
    {
        var (format, file) = (Format(arguments), arguments.GetValue(_file));
        if (format == "parquet")
        {
            Task WriteParquetAsync(Stream stream) => ParquetTable.WriteAsync(stream, columns, rows, cancellation);
            return file is null ? WriteParquetAsync(terminal.OutBytes!) : OutputFile.WriteAsync(file, WriteParquetAsync);
        }

        var lines = format == "csv"
            ? rows.Select(row => CsvTable.Line(columns, row)).Prepend(CsvTable.Header(columns))
            : rows.Select(toJson ?? (row => JsonTable.Line(columns, row)));
        return file is null ? WriteLinesAsync(terminal.Out, lines) : OutputFile.WriteAsync(file, async stream =>
        {
            await using var text = new StreamWriter(stream, leaveOpen: true);
            await WriteLinesAsync(text, lines);
        });
    }

    /// <summary>Says what the rows of an extract lack.</summary>
    public void NoteDropped(Extract extract)
    {
        if (extract.Dropped > 0)
            terminal.Note($"retention has dropped {Wording.Count(extract.Dropped, "measurement")} of these minutes; "
                + "'wms export --history' has their summaries.");
    }

    private static bool IsOwnData(string name) => name.Split('-')[0].ToLowerInvariant() is "journal.db" or "outbox.db";

    // Many whole lines at a time, because each write is a system call. Those before a failure are written too.
    private static async Task WriteLinesAsync(TextWriter output, IAsyncEnumerable<string> lines)
    {
        var pending = new StringBuilder(2 * CharactersPerWrite);
        void Flush()
        {
            var text = pending.ToString();
            pending.Clear();
            output.Write(text);
        }

        try
        {
            await foreach (var line in lines)
            {
                if (pending.Append(line).Append('\n').Length >= CharactersPerWrite)
                    Flush();
            }
        }
        finally
        {
            Flush();
        }
    }

    private string Format(ParseResult arguments) => arguments.GetValue(_format)
        ?? Formats.FirstOrDefault(
            format => arguments.GetValue(_file)?.EndsWith($".{format}", StringComparison.OrdinalIgnoreCase) == true)
        ?? Formats[0];
}
