using System.Runtime.InteropServices;
using WmsActors.Formats.Text;

namespace WmsActors.Formats.Captures.Delimited;

/// <summary>
/// Parses the lines that a reader has buffered, on every core. It keeps only whole, sound rows, and the reader still
/// takes each line in order, so that all else is dealt with as it would be without this.
/// </summary>
internal sealed class RowsAhead(RowParser parser, LineReader lines)
{
    private readonly Part[] _parts = [.. Enumerable.Range(0, 2 * Environment.ProcessorCount).Select(_ => new Part())];
    private long _start, _end;
    private int _part, _next;

    /// <summary>The numbers of the line that was read last, if it is such a row.</summary>
    public bool TryTake(Span<double> row, out int width)
    {
        if (lines.LineOffset >= _end)
            ParseBuffered();

        for (var offset = lines.LineOffset - _start; _part < _parts.Length; (_part, _next) = (_part + 1, 0))
        {
            var rows = CollectionsMarshal.AsSpan(_parts[_part].Rows);
            while (_next < rows.Length && rows[_next].Offset < offset)
                _next++;
            if (_next == rows.Length)
                continue;
            if (rows[_next].Offset > offset)
                break;

            CollectionsMarshal.AsSpan(_parts[_part].Values).Slice(_next * parser.NumericWidth, parser.NumericWidth).CopyTo(row);
            width = rows[_next].Width;
            return true;
        }

        width = 0;
        return false;
    }

    private static int NextLineEnd(ReadOnlySpan<byte> text, int from) =>
        text[from..].IndexOfAny((byte)'\n', (byte)'\r') is >= 0 and var length ? from + length : -1;

    private void ParseBuffered()
    {
        var text = lines.BufferedFromLine;
        (_start, _end, _part, _next) = (lines.LineOffset, lines.LineOffset + text.Length, 0, 0);
        Parallel.For(0, _parts.Length, part => Parse(
            text.Span, (int)((long)text.Length * part / _parts.Length), (int)((long)text.Length * (part + 1) / _parts.Length),
                _parts[part]));
    }

    // A part has the lines that start in it.
    private void Parse(ReadOnlySpan<byte> text, int from, int to, Part part)
    {
        part.Rows.Clear();
        part.Values.Clear();
        Span<double> row = new double[parser.Roles.Length];
        row.Fill(SampleReader.Missing);
        var start = from == 0 ? 0 : NextLineEnd(text, from - 1) is >= 0 and var earlier ? earlier + 1 : to;
        for (int end; start < to && (end = NextLineEnd(text, start)) >= 0; start = end + 1)
        {
            if (end == start || parser.Parse(text[start..end], row, out var width) is not null || width < parser.NumericWidth)
                continue;
            part.Rows.Add((start, width));
            part.Values.AddRange(row[..parser.NumericWidth]);
        }
    }

    private sealed class Part
    {
        public List<(int Offset, int Width)> Rows { get; } = [];

        public List<double> Values { get; } = [];
    }
}
