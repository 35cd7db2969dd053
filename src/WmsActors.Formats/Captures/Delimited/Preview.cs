using System.Globalization;
using System.Text;
using WmsActors.Formats.Text;

namespace WmsActors.Formats.Captures.Delimited;

internal enum CellKind : byte
{
    Empty,
    Number,

    /// <summary>A date and time, or a time of day.</summary>
    Clock,
    Text,
}

/// <summary>One of a file's first lines, from which its structure is worked out.</summary>
internal sealed record PreviewLine(long Number, byte[] Bytes)
{
    public bool IsComment => Dialect.IsComment(Bytes);

    public CellKind[] Kinds(Dialect dialect)
    {
        var kinds = new List<CellKind>();
        for (var cells = dialect.Cells(Bytes); cells.TryRead(out var cell);)
        {
            kinds.Add(cell.IsEmpty ? CellKind.Empty
                : Dialect.TryNumber(cell, out _) ? CellKind.Number
                : Clock.TryParse(cell, out _) ? CellKind.Clock
                : CellKind.Text);
        }

        return [.. kinds.Take(kinds.FindLastIndex(kind => kind != CellKind.Empty) + 1)];
    }

    public ReadOnlySpan<byte> Cell(Dialect dialect, int column)
    {
        ReadOnlySpan<byte> cell = default;
        var cells = dialect.Cells(Bytes);
        for (var i = 0; i <= column; i++)
            cells.TryRead(out cell);
        return cell;
    }
}

/// <summary>The start of a text file, without its blank lines.</summary>
/// <param name="Share">How much of the file that is, roughly.</param>
internal sealed record Preview(List<PreviewLine> Lines, double Share)
{
    private const int MaxLines = 8192;
    private const int MaxBytes = 1 << 20;

    public static Preview Of(Stream file, string name)
    {
        var reader = new LineReader(file, name) { LongLineBreaks = [.. Dialect.All.Select(dialect => dialect.Separator)] };
        var lines = new List<PreviewLine>();
        for (var bytes = 0; lines.Count < MaxLines && bytes < MaxBytes && !reader.LineGoesOn;)
        {
            if (!reader.TryRead(out var line))
                return new(lines, 1);
            if (Dialect.IsBlank(line))
                continue;
            lines.Add(new(reader.Number, line.ToArray()));
            bytes += line.Length;
        }

        return new(lines, (double)file.Position / file.Length);
    }
}

/// <summary>Time stamps that are written as dates or times of day.</summary>
internal static class Clock
{
    /// <summary>A stamp without a zone is read as if in UTC, which serves for intervals.</summary>
    public static bool TryParse(ReadOnlySpan<byte> cell, out DateTimeOffset time)
    {
        time = default;
        return cell is [>= (byte)'0' and <= (byte)'9', ..] && cell.Length < 48 && cell.Count((byte)':') >= 2
            && !cell.ContainsAny(";\t|"u8)
            && DateTimeOffset.TryParse(
                WithoutDayFirstDate(cell), CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal, out time);
    }

    /// <summary>The moment, if the stamp has a date and a zone.</summary>
    public static DateTimeOffset? Moment(ReadOnlySpan<byte> cell) =>
        cell is [_, _, _, _, (byte)'-', ..] and ([.., (byte)'Z'] or [.., (byte)'+' or (byte)'-', _, _, (byte)':', _, _])
        && TryParse(cell, out var time)
            ? time
            : null;

    // 01/02/2024 is ambiguous, and the time of day is enough for an interval.
    private static string WithoutDayFirstDate(ReadOnlySpan<byte> cell) =>
        Encoding.Latin1.GetString(cell[..3].ContainsAny("./"u8) ? cell[(cell.IndexOf((byte)' ') + 1)..] : cell);
}
