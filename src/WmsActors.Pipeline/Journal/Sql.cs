using System.Data.Common;

namespace WmsActors.Pipeline.Journal;

/// <summary>Short forms for the few statements that do not go through Akka.Persistence.</summary>
internal static class Sql
{
    public static async Task ExecuteAsync(
        this DbConnection connection, string sql, CancellationToken cancellation, params object[] values)
    {
        await using var command = Command(connection, sql, values);
        await command.ExecuteNonQueryAsync(cancellation);
    }

    public static async Task<List<T>> QueryAsync<T>(
        this DbConnection connection, string sql, Func<DbDataReader, T> read, CancellationToken cancellation,
        params object[] values)
    {
        await using var command = Command(connection, sql, values);
        await using var rows = await command.ExecuteReaderAsync(cancellation);
        var results = new List<T>();
        while (await rows.ReadAsync(cancellation))
            results.Add(read(rows));
        return results;
    }

    // The values are @p1, @p2, ….
    private static DbCommand Command(DbConnection connection, string sql, object[] values)
    {
        var command = connection.CreateCommand();
        command.CommandText = sql;
        foreach (var value in values)
        {
            var parameter = command.CreateParameter();
            (parameter.ParameterName, parameter.Value) = ($"@p{command.Parameters.Count + 1}", value);
            command.Parameters.Add(parameter);
        }

        return command;
    }
}
