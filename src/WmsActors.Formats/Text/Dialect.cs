using System.Buffers;
using System.Buffers.Text;
using System.Globalization;

namespace WmsActors.Formats.Text;

/// <summary>How a delimited file separates its cells. A space stands for any run of spaces and tabs.</summary>
internal readonly record struct Dialect(byte Separator)
{
    private const int MaxNumberBytes = 96;

    private static readonly SearchValues<byte> Filler = SearchValues.Create(" \t,;|\""u8);

    /// <summary>The candidates. Those that cannot be part of a number or a label come first.</summary>
    public static ImmutableArray<Dialect> All { get; } = [.. "\t;|, ".Select(separator => new Dialect((byte)separator))];

    public static Dialect Spaces { get; } = new((byte)' ');

    /// <summary>Whether a line is a remark, as programs and people mark them.</summary>
    public static bool IsComment(ReadOnlySpan<byte> line) =>
        line.TrimStart(" \t\""u8) is [(byte)'#' or (byte)'%' or (byte)'!', ..] or [(byte)'/', (byte)'/', ..];

    /// <summary>Whether a line holds nothing but separators, as a spreadsheet's empty row does.</summary>
    public static bool IsBlank(ReadOnlySpan<byte> line) => !line.ContainsAnyExcept(Filler);

    /// <summary>Reads a number with a decimal point or a decimal comma; NaN and infinities count as numbers.</summary>
    public static bool TryNumber(ReadOnlySpan<byte> cell, out double value) =>
        (Utf8Parser.TryParse(cell, out value, out var used) && used == cell.Length) || TryUnusualNumber(cell, out value);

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

    private static bool TryUnusualNumber(ReadOnlySpan<byte> cell, out double value)
    {
        value = double.NaN;
        if (cell.IsEmpty || cell.Length > MaxNumberBytes)
            return false;

        if (cell.IndexOf((byte)',') is >= 0 and var comma)
        {
            Span<byte> pointed = stackalloc byte[cell.Length];
            cell.CopyTo(pointed);
            pointed[comma] = (byte)'.';
            if (Utf8Parser.TryParse(pointed, out value, out var used) && used == cell.Length)
                return true;
        }

        // A typeset minus, a no-break space, Fortran's D exponent, or infinity as C and oscilloscopes spell it.
        var text = TextFile.Decode(cell).Trim().ToLowerInvariant().Replace('\u2212', '-').Replace(',', '.').Replace('d', 'e');
        text = text.TrimStart('+', '-') is "inf" or "∞" ? (text[0] == '-' ? "-Infinity" : "Infinity") : text;
        return double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out value);
    }
}

/// <summary>The cells of one line, trimmed and without their quotes.</summary>
internal ref struct CellReader(ReadOnlySpan<byte> line, byte separator)
{
    private ReadOnlySpan<byte> rest = line;
    private bool done;

    public bool TryRead(out ReadOnlySpan<byte> cell)
    {
        while (!rest.IsEmpty && (rest[0] == ' ' || (rest[0] == '\t' && separator != '\t')))
            rest = rest[1..];
        cell = default;
        if (done || (separator == ' ' && rest.IsEmpty))
            return false;

        var closingQuote = rest is [(byte)'"', ..] ? ClosingQuote() : 0;
        var tail = rest[closingQuote..];
        var length = separator == ' ' ? tail.IndexOfAny((byte)' ', (byte)'\t') : tail.IndexOf(separator);
        done = length < 0;
        cell = Trimmed(done ? rest : rest[..(closingQuote + length)]);
        if (closingQuote > 0 && closingQuote == cell.Length - 1)
            cell = Trimmed(cell[1..^1]).TrimStart((byte)' ');
        rest = done ? default : tail[(length + 1)..];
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
        for (var i = 1; i < rest.Length; i++)
        {
            if (rest[i] == '"' && (++i == rest.Length || rest[i] != '"'))
                return i - 1;
        }

        return 0;
    }
}
