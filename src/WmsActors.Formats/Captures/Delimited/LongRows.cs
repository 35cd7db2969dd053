using System.Runtime.InteropServices;
using WmsActors.Formats.Captures.Arrays;
using WmsActors.Formats.Text;

namespace WmsActors.Formats.Captures.Delimited;

/// <summary>
/// Text with a channel in each row. Rows cannot be streamed side by side, so they are unpacked to the scratch file.
/// </summary>
internal static class LongRows
{
    private const int FewestValues = 16;

    /// <summary>
    /// The dialect, if the numbers run along the rows: they are wider than tall, and no header names the columns.
    /// </summary>
    public static Dialect? DialectOf(Preview preview)
    {
        var lines = preview.Lines.FindAll(line => !line.IsComment);
        if (lines.MaxBy(line => line.Bytes.Length) is not { } longest || DialectGuess.For([longest]) is not { } dialect)
            return null;

        var width = longest.Kinds(dialect).Count(kind => kind == CellKind.Number);
        if (width < (lines.Count == 1 ? 3 : FewestValues)
            || lines.Count(line => 4 * line.Bytes.Length > longest.Bytes.Length) / preview.Share >= width)
            return null;
        return lines.Any(line => 2 * line.Kinds(dialect).Count(kind => kind == CellKind.Text) > width) ? null : dialect;
    }

    public static void Read(ArrayCapture capture, Dialect dialect)
    {
        var lines = new LineReader(capture.Source.Stream, capture.Name)
        {
            LongLineBreaks = dialect == Dialect.Spaces ? [.. " \t"u8] : [dialect.Separator],
        };
        var rows = new List<Row>();
        while (lines.TryRead(out var line))
        {
            if (!lines.LineGoesOn && (Dialect.IsBlank(line) || Dialect.IsComment(line)))
                continue;

            var row = new Row(capture.Scratch.Stream.Length, lines.Number);
            row.Add(line, dialect, capture);
            while (lines.LineGoesOn && lines.TryRead(out line))
                row.Add(line, dialect, capture);
            rows.Add(row);
            if (rows.Count > 2 * Capture.MaxChannels)
                throw capture.TooManyChannels();
        }

        // Beside the long rows, short ones are titles and settings.
        var fewest = Math.Min(FewestValues, rows.Max(row => row.Count));
        rows.RemoveAll(row => row.Count < fewest);
        foreach (var (index, row) in rows.Index())
        {
            if (row.Problem is not null)
                throw new InputException($"{capture.Name}:{row.Line}: {row.Problem}");

            ValueRun[] run = [new(row.Offset, row.Count, sizeof(double), NumberType.Double)];
            var channel = new CaptureChannel(row.Name ?? $"row {index}")
            {
                Count = row.Count,
                Unit = Labels.UnitIn(row.Name ?? ""),
            };
            capture.Add(
                channel,
                () => capture.Scratch.CursorOver(run),
                mayBeUnnamedAxis: index == 0 && !Labels.MeansSignal(channel.Name, channel.Unit));
        }
    }

    private sealed class Row(long offset, long line)
    {
        private long _emptyCells;

        public long Offset => offset;

        public long Line => line;

        public string? Name { get; private set; }

        public long Count { get; private set; }

        public string? Problem { get; private set; }

        public void Add(ReadOnlySpan<byte> part, Dialect dialect, ArrayCapture capture)
        {
            var values = new List<double>();
            for (var cells = dialect.Cells(part); cells.TryRead(out var cell);)
            {
                if (cell.IsEmpty)
                {
                    _emptyCells += Count > 0 ? 1 : 0;
                }
                else if (Dialect.TryNumber(cell, out var value))
                {
                    Problem ??= _emptyCells > 0 ? $"the cell after value {Count} is empty. Fill it in, or write NaN." : null;
                    values.Add(value);
                    Count++;
                }
                else if (Count == 0)
                {
                    Name ??= TextFile.Decode(cell[..Math.Min(cell.Length, 200)]);
                }
                else
                {
                    Problem ??= $"{Wording.Quoted(TextFile.Decode(cell))}, after value {Count}, is not a number.";
                }
            }

            capture.CheckRoomToUnpack(sizeof(double) * values.Count);
            capture.Scratch.Stream.Write(MemoryMarshal.AsBytes(CollectionsMarshal.AsSpan(values)));
        }
    }
}
