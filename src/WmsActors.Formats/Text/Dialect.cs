using System.Buffers;
using System.Globalization;
using csFastFloat;

namespace WmsActors.Formats.Text;

/// <summary>How a delimited file separates its cells. A space stands for any run of spaces and tabs.</summary>
internal readonly record struct Dialect(byte Separator)
{
    private const int MaxNumberBytes = 96;

    private static readonly SearchValues<byte> Filler = SearchValues.Create(" \t,;|\""u8);

    /// <summary>The candidates. Those that cannot be part of a number or a label come first.</summary>
    public static ImmutableArray<Dialect> All { get; } = [.. "\t;|, ".Select(separator => new Dialect((byte)separator))];

    public static Dialect Spaces { get; } = new((byte)' ');

    /// <summary>Whether a line is a remark, as programs and people mark them. A spreadsheet's #N/A is not.</summary>
    public static bool IsComment(ReadOnlySpan<byte> line) =>
        (line = line.TrimStart(" \t\""u8)) is [(byte)'#' or (byte)'%' or (byte)'!', ..] or [(byte)'/', (byte)'/', ..]
        && !IsSpreadsheetError(line);

    /// <summary>Whether a line holds nothing but separators, as a spreadsheet's empty row does.</summary>
    public static bool IsBlank(ReadOnlySpan<byte> line) => !line.ContainsAnyExcept(Filler);

    /// <summary>Reads a number with a decimal point or a decimal comma; NaN and infinities count as numbers.</summary>
    public static bool TryNumber(ReadOnlySpan<byte> cell, out double value) =>
        TryPlainNumber(cell, (byte)'.', out value) || TryPlainNumber(cell, (byte)',', out value)
            || TryUnusualNumber(cell, out value);

    public CellReader Cells(ReadOnlySpan<byte> line) => new(line, Separator);

    /// <summary>The cells as text, without the empty ones at the end.</summary>
    public List<string> Split(ReadOnlySpan<byte> line)
    {
        var texts = new List<string>();
        for (var cells = Cells(line); cells.TryRead(out var cell);)
            texts.Add(TextFile.Decode(cell).Replace("\"\"", "\"", StringComparison.Ordinal).Trim());
        while (texts is [.., ""])
            texts.RemoveAt(texts.Count - 1);
        return texts;
    }

    private static bool IsSpreadsheetError(ReadOnlySpan<byte> line) =>
        line.StartsWith("#N/A"u8) || line.StartsWith("#NV"u8) || line.StartsWith("#NAME?"u8)
        || (line.IndexOf((byte)'!') is > 3 and < 8 and var mark && !line[1..mark].ContainsAnyExceptInRange((byte)'/', (byte)'Z'));

    // The fast parser skips a thousands separator, so it is given one that no cell can hold.
    private static bool TryPlainNumber(ReadOnlySpan<byte> cell, byte decimalMark, out double value)
    {
        value = 0;
        return cell is [.., >= (byte)'0' and <= (byte)'9']
            && FastDoubleParser.TryParseDouble(cell, out var used, out value, NumberStyles.Float, decimalMark, (byte)'\n')
            && used == cell.Length;
    }

    private static bool TryUnusualNumber(ReadOnlySpan<byte> cell, out double value)
    {
        value = double.NaN;
        if (cell.IsEmpty || cell.Length > MaxNumberBytes)
            return false;

        // A typeset minus, a no-break space, Fortran's D exponent, or infinity as C and oscilloscopes spell it.
        var text = TextFile.Decode(cell).Trim().ToLowerInvariant().Replace('\u2212', '-').Replace(',', '.').Replace('d', 'e');
        text = text.TrimStart('+', '-') is "inf" or "∞" ? (text[0] == '-' ? "-Infinity" : "Infinity") : text;
        return double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out value);
    }
}

/// <summary>The cells of one line, trimmed and without their quotes.</summary>
internal ref struct CellReader(ReadOnlySpan<byte> line, byte separator)
{
    private ReadOnlySpan<byte> _rest = line;
    private bool _done;

    public bool TryRead(out ReadOnlySpan<byte> cell)
    {
        while (!_rest.IsEmpty && (_rest[0] == ' ' || (_rest[0] == '\t' && separator != '\t')))
            _rest = _rest[1..];
        cell = default;
        if (_done || (separator == ' ' && _rest.IsEmpty))
            return false;

        var closingQuote = _rest is [(byte)'"', ..] ? ClosingQuote() : 0;
        var tail = _rest[closingQuote..];
        var length = separator == ' ' ? tail.IndexOfAny((byte)' ', (byte)'\t') : tail.IndexOf(separator);
        _done = length < 0;
        cell = Trimmed(_done ? _rest : _rest[..(closingQuote + length)]);
        if (closingQuote > 0 && closingQuote == cell.Length - 1)
            cell = Trimmed(cell[1..^1]).TrimStart((byte)' ');
        _rest = _done ? default : tail[(length + 1)..];
        return true;
    }

    private static ReadOnlySpan<byte> Trimmed(ReadOnlySpan<byte> cell)
    {
        while (cell is [.., (byte)' ' or (byte)'\t'])
            cell = cell[..^1];
        return cell;
    }

    // 0 where the quote is never closed, and so is an ordinary character.
    private readonly int ClosingQuote()
    {
        for (var i = 1; i < _rest.Length; i++)
        {
            if (_rest[i] == '"' && (++i == _rest.Length || _rest[i] != '"'))
                return i - 1;
        }

        return 0;
    }
}
