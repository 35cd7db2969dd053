using System.Runtime.CompilerServices;
using WmsActors.Formats.Text;

namespace WmsActors.Formats.Captures.Delimited;

/// <summary>Turns a line of a table into numbers.</summary>
internal sealed class RowParser
{
    private readonly TableLayout _layout;
    private DateTimeOffset? _firstClock;

    public RowParser(TableLayout layout)
    {
        (_layout, Roles) = (layout, [.. layout.Columns.Select(column => column.Role)]);
        NumericWidth = Array.FindLastIndex(Roles, role => role >= ColumnRole.Signal) + 1;
    }

    public ColumnRole[] Roles { get; }

    /// <summary>The cells up to the last that holds a number.</summary>
    public int NumericWidth { get; }

    /// <summary>Gives what is wrong with the line, if anything.</summary>
    /// <param name="width">The cells that the line has.</param>
    public string? Parse(ReadOnlySpan<byte> line, Span<double> row, out int width)
    {
        var cells = _layout.Dialect.Cells(line);
        for (width = 0; cells.TryRead(out var cell); width++)
        {
            var role = width < Roles.Length ? Roles[width] : ColumnRole.Unused;
            if (role < ColumnRole.Signal)
            {
                if (role == ColumnRole.Unused && !cell.IsEmpty && Dialect.TryNumber(cell, out _))
                    return StrayNumber(width);
                if (Dialect.IsComment(cell) && width >= NumericWidth)
                    break;
            }
            else if (cell.IsEmpty)
            {
                row[width] = SampleReader.Missing;
            }
            else if (!(role == ColumnRole.Clock ? TryClock(cell, out row[width]) : Dialect.TryNumber(cell, out row[width])))
            {
                return NoNumber(cell, width);
            }
        }

        if (width < NumericWidth)
            row[width..].Fill(SampleReader.Missing);
        return null;
    }

    // The messages are made apart, or every row would pay for the stack that they need.
    private static string StrayNumber(int column) =>
        $"the row has a number in cell {column + 1}, where the first rows have none.";

    private string NoNumber(ReadOnlySpan<byte> cell, int column) =>
        $"{Wording.Quoted(TextFile.Decode(cell))} in {Wording.Quoted(_layout.Columns[column].Name)} is not a number. "
        + "Mend or remove the row.";

    [MethodImpl(MethodImplOptions.NoInlining)]
    private bool TryClock(ReadOnlySpan<byte> cell, out double seconds)
    {
        var parsed = Clock.TryParse(cell, out var time);
        seconds = parsed ? (time - (_firstClock ??= time)).TotalSeconds : 0;
        return parsed;
    }
}
