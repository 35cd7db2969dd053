using WmsActors.Formats.Text;
using WmsActors.Spectroscopy.Lines;

namespace WmsActors.Formats.Lines;

/// <summary>Reads a table of temperature and partition sum, such as HITRAN's <c>q*.txt</c>.</summary>
public static class PartitionTableReader
{
    public const int MaxRows = 100_000;

    /// <exception cref="InputException">The table is broken or too short.</exception>
    public static PartitionSum Read(Stream file, string name)
    {
        var rows = new LineReader(file, name);
        var table = new List<(double, double)>();
        while (rows.TryRead(out var row))
        {
            if (Dialect.IsBlank(row) || Dialect.IsComment(row))
                continue;

            if (Pair(row) is { } pair)
                table.Add(pair);
            else if (table.Count > 0)
                throw rows.Error($"{Wording.Quoted(TextFile.Decode(row))} is not a temperature and a partition sum.");
            if (rows.Number > MaxRows)
                throw rows.Error($"the table is longer than the limit of {MaxRows} rows.");
        }

        try
        {
            return PartitionSum.FromTable(table);
        }
        catch (ArgumentException exception)
        {
            throw new InputException($"{name}: {exception.Message}.", exception);
        }
    }

    private static (double, double)? Pair(ReadOnlySpan<byte> row)
    {
        foreach (var dialect in Dialect.All)
        {
            var cells = dialect.Cells(row);
            if (cells.TryRead(out var first) && Dialect.TryNumber(first, out var temperatureK)
                && cells.TryRead(out var second) && Dialect.TryNumber(second, out var sum)
                && dialect.Split(row).Count == 2)
            {
                return (temperatureK, sum);
            }
        }

        return null;
    }
}
