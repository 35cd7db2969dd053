using System.Data.Common;
using Microsoft.Data.Sqlite;
using WmsActors.Formats;
using WmsActors.Pipeline.Journal;
using WmsActors.Pipeline.Serialization;

namespace WmsActors.Pipeline.Reading;

/// <summary>Copies the events that a truncated or corrupt SQLite file still holds into a new journal.</summary>
public static class Salvage
{
    private const string Columns = "ordering, created, persistence_id, sequence_number, message, manifest, writer_uuid";

    // How many rows in a row may be unreadable before the file is taken to have ended, if it no longer says where it did.
    private const int LongestDamage = 100_000;

    /// <returns>How many events were copied. Snapshots and history are not: the next run makes them again.</returns>
    /// <exception cref="InputException">The source is no SQLite journal of a known format, or the folder has a journal
    /// already.</exception>
    public static async Task<long> CopyAsync(JournalDatabase source, string directory, CancellationToken cancellation)
    {
        if (source is not SqliteJournal)
            throw new InputException("--salvage is for SQLite files. Restore a PostgreSQL journal from its backup.");
        if (File.Exists(Path.Combine(directory, SqliteJournal.FileName)))
            throw new InputException($"--salvage: {directory} has a journal already. Give a new folder.");

        await using var damaged = source.Connect(readOnly: true);
        try
        {
            await damaged.OpenAsync(cancellation);

            // Without this SQLite refuses a file that is shorter than its header says. The connection stays read-only.
            await damaged.ExecuteAsync("PRAGMA writable_schema = ON", cancellation);
            var formats = await damaged.QueryAsync("SELECT format FROM wms_journal", row => row.GetInt32(0), cancellation);
            if (formats is not [<= JournalDatabase.FormatVersion])
                throw new InputException(
                    $"{source} has a journal format that this wms does not know. It was left as it is; upgrade wms.");
        }
        catch (DbException error)
        {
            throw new InputException(
                $"nothing can be salvaged from {source}: {error.Message.TrimEnd('.')}. It was left as it is.", error);
        }

        using var folder = DataDirectory.Lock(directory);
        var target = new SqliteJournal(directory);
        try
        {
            await target.OpenAsync(cancellation);
            await using var session = await JournalSession.OpenAsync(target, readOnly: false, cancellation);
            foreach (var rows in ReadableRows(damaged).Chunk(10 * JournalSession.PageSize))
            {
                await session.InTransactionAsync(async () =>
                {
                    foreach (var row in rows)
                    {
                        await session.ExecuteAsync(
                            $"""
                            INSERT OR IGNORE INTO journal ({Columns}, deleted, identifier)
                            VALUES (@p1, @p2, @p3, @p4, @p5, @p6, @p7, 0, {WmsSerializer.Id})
                            """,
                            row);
                    }
                });
            }

            return (await session.QueryAsync("SELECT COUNT(*) FROM journal", row => row.GetInt64(0)))[0];
        }
        finally
        {
            target.Close();
        }
    }

    // One row at a time by its key, so that a bad page costs only the rows on it.
    private static IEnumerable<object[]> ReadableRows(DbConnection damaged)
    {
        var lastKey = FirstRow(damaged, "SELECT seq FROM sqlite_sequence WHERE name = 'journal'") is [long stated] ? stated : 0;
        for (var (key, failures) = (0L, 0); key <= lastKey || failures < LongestDamage;)
        {
            switch (FirstRow(damaged, $"SELECT {Columns} FROM journal WHERE ordering >= {key} ORDER BY ordering LIMIT 1"))
            {
                case []:
                    yield break;
                case [long found, ..] row when found >= key:
                    (key, failures) = (found + 1, 0);
                    yield return row;
                    break;
                default:
                    (key, failures) = (key + 1, lastKey > 0 ? LongestDamage : failures + 1);
                    break;
            }
        }
    }

    /// <returns>Empty if there is no row, and null if it cannot be read.</returns>
    private static object[]? FirstRow(DbConnection damaged, string sql)
    {
        try
        {
            using var command = damaged.CreateCommand();
            command.CommandText = sql;
            using var rows = command.ExecuteReader();
            return rows.Read() ? [.. Enumerable.Range(0, rows.FieldCount).Select(rows.GetValue)] : [];
        }
        catch (SqliteException)
        {
            return null;
        }
    }
}
