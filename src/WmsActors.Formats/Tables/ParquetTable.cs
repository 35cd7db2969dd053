using Parquet;
using Parquet.Schema;

namespace WmsActors.Formats.Tables;

/// <summary>Rows as an Apache Parquet file, with typed columns and times in UTC to the microsecond.</summary>
public static class ParquetTable
{
    // All that is held in memory.
    private const int RowsPerGroup = 10_000;

    /// <param name="output">It need not be seekable, and is left open.</param>
    public static async Task WriteAsync<T>(
        Stream output, ImmutableArray<Column<T>> columns, IAsyncEnumerable<T> rows, CancellationToken cancellation)
    {
        var fields = columns.Select(FieldFor).ToArray();
        var file = await ParquetWriter.CreateAsync(new ParquetSchema(fields), output, cancellationToken: cancellation);
        await foreach (var chunk in rows.Chunk(RowsPerGroup).WithCancellation(cancellation))
        {
            using var group = file.CreateRowGroup();
            foreach (var (column, field) in columns.Zip(fields))
                await WriteColumnAsync(group, field, column.Type, chunk.Select(column.FlatValue));
        }

        // Only now: disposing writes the footer, which would make a file that was cut short look whole.
        await file.DisposeAsync();
    }

    private static DataField FieldFor<T>(Column<T> column) => column.Type == typeof(DateTime)
        ? new DateTimeDataField(
            column.Name, DateTimeFormat.Timestamp, isAdjustedToUTC: true, DateTimeTimeUnit.Micros, isNullable: true)
        : new DataField(column.Name, column.Type, isNullable: true);

    private static Task WriteColumnAsync(ParquetRowGroupWriter group, DataField field, Type type, IEnumerable<object?> values)
    {
        Task Write<TValue>()
            where TValue : struct => group.WriteAsync(field, new ReadOnlyMemory<TValue?>([.. values.Cast<TValue?>()]));

        return Type.GetTypeCode(type) switch
        {
            TypeCode.Double => Write<double>(),
            TypeCode.Int64 => Write<long>(),
            TypeCode.Boolean => Write<bool>(),
            TypeCode.DateTime => Write<DateTime>(),
            _ => group.WriteAsync(field, values.Cast<string?>().ToArray()),
        };
    }
}
