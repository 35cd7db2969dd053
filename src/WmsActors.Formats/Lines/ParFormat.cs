using WmsActors.Formats.Text;

namespace WmsActors.Formats.Lines;

/// <summary>HITRAN's 160-character records. Fields touch, so only their columns tell them apart.</summary>
internal sealed class ParFormat(LineReader rows) : ILineFormat
{
    private const int UsedColumns = 67;
    private const int PositionPointColumn = 8;

    // In the order of LineFields; columns 25 to 35 hold the Einstein coefficient.
    private static readonly Range[] Columns = [0..2, 2..3, 3..15, 15..25, 35..40, 40..45, 45..55, 55..59, 59..UsedColumns];

    public static ParFormat? Recognize(ReadOnlySpan<byte> row, LineReader rows) => LostColumns(row) is null ? null : new(rows);

    public bool TryPosition(ReadOnlySpan<byte> row, out double wavenumberPerCm)
    {
        wavenumberPerCm = Field(row, LineFields.Position);
        return true;
    }

    public void ReadFields(ReadOnlySpan<byte> row, Span<double> values)
    {
        for (var field = 0; field < LineFields.Count; field++)
            values[field] = Field(row, field);
    }

    // 1 where an editor has trimmed the space before a one-digit molecule number; null for what is no record.
    private static int? LostColumns(ReadOnlySpan<byte> row) =>
        row.Length >= 25 && PositionPointColumn - row.IndexOf((byte)'.') is (0 or 1) and var lost
        && char.IsAsciiDigit((char)row[1 - lost]) && !row[..(25 - lost)].ContainsAny(",;\t|"u8)
            ? lost
            : null;

    private double Field(ReadOnlySpan<byte> row, int field)
    {
        var lost = LostColumns(row)
            ?? throw rows.Error("this is not a record of HITRAN's .par format, though the ones before it are.");
        if (row.Length + lost < UsedColumns)
            throw rows.Error(
                $"the record is cut short: it has {row.Length} characters, and a line's parameters take {UsedColumns}.");

        var cell = row[Math.Max(0, Columns[field].Start.Value - lost)..(Columns[field].End.Value - lost)].Trim((byte)' ');

        // Fortran drops the E to make room for a three-digit exponent: 2.700-164.
        return field == LineFields.Strength && cell is [.., >= (byte)'0' and <= (byte)'9', (byte)'-', _, _, _]
            ? LineFields.Parse(field, [.. cell[..^4], (byte)'E', .. cell[^4..]], rows)
            : LineFields.Parse(field, cell, rows);
    }
}
