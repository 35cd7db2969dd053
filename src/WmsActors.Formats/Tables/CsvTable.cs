using System.Globalization;
using System.Text;
using WmsActors.Formats.Results;
using WmsActors.Formats.Text;

namespace WmsActors.Formats.Tables;

/// <summary>Rows as CSV lines. Numbers round-trip, a null is an empty cell, and text stays text in a spreadsheet.</summary>
public static class CsvTable
{
    public static string Header<T>(IEnumerable<Column<T>> columns) =>
        string.Join(',', columns.Select(column => CsvText.Cell(column.Name)));

    public static string Line<T>(ImmutableArray<Column<T>> columns, T row)
    {
        var line = new StringBuilder(20 * columns.Length);
        foreach (var column in columns)
        {
            _ = column.FlatValue(row) switch
            {
                double number => line.Append(CultureInfo.InvariantCulture, $"{number:R}"),
                long number => line.Append(CultureInfo.InvariantCulture, $"{number}"),
                bool flag => line.Append(flag ? "true" : "false"),
                DateTime time => line.Append(ResultJson.TimeText(time)),
                string text => line.Append(CsvText.Cell(text)),
                _ => line,
            };
            line.Append(',');
        }

        return line.ToString(0, line.Length - 1);
    }
}
