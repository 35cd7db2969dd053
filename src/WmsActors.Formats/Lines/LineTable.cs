using WmsActors.Formats.Text;

namespace WmsActors.Formats.Lines;

/// <summary>A delimited line list whose header has HITRAN's column names, in any order and among any others.</summary>
internal sealed class LineTable(LineReader rows, Dialect dialect, int[] fieldOfColumn) : ILineFormat
{
    private const int NamesThatMakeAHeader = 4;

    private readonly int _positionColumn = Array.IndexOf(fieldOfColumn, LineFields.Position);
    private bool _afterHeader = true;

    /// <summary>Null if the row is not the header.</summary>
    public static LineTable? FromHeader(ReadOnlySpan<byte> row, LineReader rows)
    {
        foreach (var dialect in Dialect.All)
        {
            var names = dialect.Split(row.TrimStart("#% "u8)).ConvertAll(ColumnName);
            var fields = names.Select(name => LineFields.Names.IndexOf(name)).ToArray();
            var missing = LineFields.Required.Except(names).ToArray();
            if (fields.Count(field => field >= 0) < NamesThatMakeAHeader || (missing is not [] && Dialect.IsComment(row)))
                continue;

            if (missing is not [])
                throw rows.Error(
                    $"the header lacks {Wording.AllOf(missing)}. A line list needs {Wording.AllOf(LineFields.Required)}.");
            if (LineFields.Names.FirstOrDefault(name => names.Count(name.Equals) > 1) is { } repeated)
                throw rows.Error($"the header names {repeated} twice. Keep one of the columns.");
            return new(rows, dialect, fields);
        }

        return null;
    }

    public bool TryPosition(ReadOnlySpan<byte> row, out double wavenumberPerCm)
    {
        var cells = dialect.Cells(row);
        ReadOnlySpan<byte> cell = default;
        for (var column = 0; column <= _positionColumn; column++)
            cells.TryRead(out cell);

        var mayBeUnits = _afterHeader;
        _afterHeader = false;
        if (Dialect.TryNumber(cell, out wavenumberPerCm) && double.IsFinite(wavenumberPerCm))
            return true;
        if (ColumnName(TextFile.Decode(cell)) == "nu" || (mayBeUnits && !HasNumber(row)))
            return false;

        wavenumberPerCm = LineFields.Parse(LineFields.Position, cell, rows);
        return true;
    }

    public void ReadFields(ReadOnlySpan<byte> row, Span<double> values)
    {
        values.Clear();
        var cells = dialect.Cells(row);
        foreach (var field in fieldOfColumn)
        {
            // HITRANonline writes # for a parameter that it does not have.
            var present = cells.TryRead(out var cell);
            if (field >= 0 && !(field == LineFields.Shift && present && !cell.ContainsAnyExcept((byte)'#')))
                values[field] = LineFields.Parse(field, cell, rows);
        }

        while (cells.TryRead(out var extra))
        {
            if (Dialect.IsComment(extra))
                break;
            if (!extra.IsEmpty)
                throw rows.Error(
                    $"the row has more cells than the header's {fieldOfColumn.Length}. Do commas both separate cells and "
                    + "mark decimals?");
        }
    }

    // "Gamma Air (cm-1/atm)" is gamma_air.
    private static string ColumnName(string cell) =>
        cell.Split('(', '[')[0].Trim().ToLowerInvariant().Replace(' ', '_').Replace('-', '_');

    private bool HasNumber(ReadOnlySpan<byte> row)
    {
        for (var cells = dialect.Cells(row); cells.TryRead(out var cell);)
        {
            if (Dialect.TryNumber(cell, out _))
                return true;
        }

        return false;
    }
}
