using System.Text;
using WmsActors.Formats.Text;

namespace WmsActors.Formats.Captures.Delimited;

/// <summary>LabVIEW's measurement files: a table whose header says what each column is.</summary>
internal static class LvmHeader
{
    public static bool Starts(Preview preview) =>
        preview.Lines is [var first, ..] && first.Bytes.AsSpan().StartsWith("LabVIEW Measurement"u8);

    public static TableLayout Read(Preview preview, string name)
    {
        // The separator is the character after the word that announces it.
        var announced = preview.Lines.Find(line => line.Bytes.AsSpan().StartsWith("Separator"u8))?.Bytes.ElementAtOrDefault(
            "Separator".Length);
        var dialect = new Dialect(announced is null or 0 ? (byte)'\t' : announced.Value);
        var header = preview.Lines.Find(line => line.Bytes.AsSpan().StartsWith("X_Value"u8))
            ?? throw new InputException($"{name}: the LabVIEW header is cut short or damaged: no row starts with X_Value.");

        var above = preview.Lines.TakeWhile(line => line != header).Select(line => dialect.Split(line.Bytes)).ToList();
        string? Setting(string key, int column) =>
            above.FindLast(cells => cells is [var first, ..] && first == key)?.ElementAtOrDefault(column);

        var names = dialect.Split(header.Bytes);
        if (names.Count > 2 * Capture.MaxChannels + 1)
            throw new InputException($"{name}: the file has more channels than the limit of {Capture.MaxChannels}.");

        var hasTimes = Setting("X_Columns", 1) != "No";
        var columns = names.Select((title, column) => title switch
        {
            "X_Value" => hasTimes ? new Column(ColumnRole.Time, title, "s") : new Column(ColumnRole.Ignored),
            "Comment" when column == names.Count - 1 => new Column(ColumnRole.Ignored),
            _ => new Column(ColumnRole.Signal, title, Setting("Y_Unit_Label", column))
            {
                StatedInterval = Interval(Setting("Delta_X", column)),
            },
        });
        return new(dialect, header.Number + 1, [.. columns]) { IsLvm = true, HeaderLines = [header.Bytes] };
    }

    // LabVIEW rounds the interval to as few as six decimals, so its last digit says how well it is known.
    private static SampleInterval? Interval(string? text)
    {
        if (text is null || !Dialect.TryNumber(Encoding.UTF8.GetBytes(text), out var seconds))
            return null;

        var mantissa = text.Split('e', 'E')[0];
        var digits = string.Concat(mantissa.Where(char.IsAsciiDigit));
        return Dialect.TryNumber(Encoding.UTF8.GetBytes(digits), out var units)
            ? SampleInterval.Of(seconds, 0.5 * seconds / units)
            : null;
    }
}

/// <summary>Follows the headers that LabVIEW may write before each segment of data.</summary>
internal sealed class LvmSegments(TableLayout layout, LineReader lines)
{
    private const int MaxHeaderLines = 1000;

    private readonly List<string> _titles = layout.Dialect.Split(layout.HeaderLines[0]);
    private long? _headerStart = 1;
    private bool _inSpecialBlock;
    private string _stamp = "";
    private string? _earlierStamp;

    /// <summary>Segments go on from each other, unless one starts at the very time of the one before.</summary>
    public int Recording { get; private set; }

    /// <summary>Whether the line is part of a header.</summary>
    public bool Takes(ReadOnlySpan<byte> line)
    {
        if (_inSpecialBlock || line.StartsWith("***Start_Special***"u8))
        {
            _inSpecialBlock = !line.StartsWith("***End_Special***"u8);
            return true;
        }

        if (_headerStart is null && line is not [>= (byte)'A' and <= (byte)'Z', >= (byte)'A', ..])
            return false;

        _headerStart ??= lines.Number;
        var cells = layout.Dialect.Split(line);
        if (cells is ["Channels", ..])
            _stamp = "";
        else if (cells is ["Date" or "Time" or "X0", var value, ..])
            _stamp += value;
        else if (cells is ["X_Value", ..])
            EndHeader(cells);
        else if (lines.Number - _headerStart > MaxHeaderLines || (_earlierStamp is not null && IsData(line)))
            throw lines.Error($"the header that starts on line {_headerStart} does not end in a row that starts with X_Value.");
        return true;
    }

    private bool IsData(ReadOnlySpan<byte> line) =>
        !Dialect.IsBlank(line) && layout.Dialect.Cells(line).TryRead(out var first)
            && (first.IsEmpty || Dialect.TryNumber(first, out _));

    private void EndHeader(List<string> cells)
    {
        if (!cells.SequenceEqual(_titles))
            throw lines.Error("this segment has other channels than the first. Save each set of channels to a file of its own.");

        Recording += _stamp == _earlierStamp && _stamp is not "" ? 1 : 0;
        (_earlierStamp, _stamp, _headerStart) = (_stamp, "", null);
    }
}
