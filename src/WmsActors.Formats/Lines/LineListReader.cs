using WmsActors.Formats.Text;
using WmsActors.Spectroscopy.Lines;

namespace WmsActors.Formats.Lines;

/// <summary>Streams a line list: HITRAN's fixed columns (.par, HAPI's .data), or a table with HITRAN's column names.</summary>
public static class LineListReader
{
    /// <summary>The most lines that may lie within reach of one laser. HITEMP has about 300,000.</summary>
    public const int MaxLinesInReach = 2_000_000;

    private const int MaxPreambleLines = 100;

    /// <summary>The lines from one wavenumber to another. Of the others, only the position is checked.</summary>
    /// <exception cref="InputException">The list is broken, or has no line in that range.</exception>
    public static List<SpectralLine> Read(Stream file, string name, double fromPerCm, double toPerCm)
    {
        var rows = new LineReader(file, name);
        var kept = new List<SpectralLine>();
        var (lowest, highest) = (double.PositiveInfinity, double.NegativeInfinity);
        Span<double> values = stackalloc double[LineFields.Count];
        ILineFormat? format = null;
        var preamble = 0;
        while (rows.TryRead(out var row))
        {
            if (format is null)
            {
                if ((format = LineTable.FromHeader(row, rows)) is not null)
                    continue;
                format = ParFormat.Recognize(row, rows);
                if (format is null && !Dialect.IsComment(row) && ++preamble > MaxPreambleLines)
                    break;
            }

            if (format is null || Dialect.IsBlank(row) || Dialect.IsComment(row) || !format.TryPosition(row, out var position))
                continue;

            (lowest, highest) = (Math.Min(lowest, position), Math.Max(highest, position));
            if (position < fromPerCm || position > toPerCm)
                continue;

            format.ReadFields(row, values);
            kept.Add(LineFields.ToLine(values, rows));
            if (kept.Count > MaxLinesInReach)
                throw rows.Error($"more than {MaxLinesInReach} lines lie within the laser's reach. Leave out the weakest.");
        }

        if (format is null)
        {
            throw new InputException(
                $"{name}: this is not a line list. It needs HITRAN's .par format, "
                + $"or a header row that names {Wording.AllOf(LineFields.Required)}.");
        }

        return kept.Count > 0 ? kept : throw new InputException(lowest > highest
            ? $"{name}: the list has no lines."
            : $"{name}: its lines lie from {lowest} to {highest} cm-1, and none from {fromPerCm:0.###} to {toPerCm:0.###}. "
                + "Check the list and center_per_cm.");
    }
}

internal interface ILineFormat
{
    /// <summary>False for a row that is not a line, such as a repeated header.</summary>
    bool TryPosition(ReadOnlySpan<byte> row, out double wavenumberPerCm);

    /// <summary>Fills in the values in the order of <see cref="LineFields"/>.</summary>
    void ReadFields(ReadOnlySpan<byte> row, Span<double> values);
}
