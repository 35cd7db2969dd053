using WmsActors.Formats.Tables;

namespace WmsActors.Formats.Results;

/// <summary>The result record, flattened. A value that is not known, or that a path does not have, is an empty cell.</summary>
public sealed class CsvResultWriter : IResultWriter
{
    private readonly TextWriter _output;
    private readonly ImmutableArray<Column<ResultRecord>> _columns;

    /// <summary>Writes the header at once.</summary>
    public CsvResultWriter(TextWriter output, ResultColumns columns)
    {
        (_output, _columns) = (output, columns.Flatten());
        output.Write(CsvTable.Header(_columns) + "\n");
    }

    public void Write(ResultRecord record) => _output.Write(CsvTable.Line(_columns, record) + "\n");
}
