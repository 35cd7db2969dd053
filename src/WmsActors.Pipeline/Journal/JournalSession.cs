using System.Data.Common;
using WmsActors.Pipeline.Serialization;

namespace WmsActors.Pipeline.Journal;

/// <summary>One connection to a journal, for what Akka's queries cannot do: select by manifest, and use the indexes.</summary>
/// <remarks>
/// Every statement is short, so that no reader holds up a checkpoint or a vacuum. One caller at a time may use it.
/// </remarks>
internal sealed class JournalSession(JournalDatabase database, DbConnection connection, CancellationToken cancellation)
    : IAsyncDisposable
{
    /// <summary>The events that are read at a time: about a megabyte.</summary>
    public const int PageSize = 500;

    /// <summary>Conditions on <c>manifest</c>. Those with an index are used only when spelled exactly as the index is.</summary>
    public const string Anything = "1 = 1", OnlySettings = "manifest = 'settings'",
        NoMeasurements = "manifest NOT IN ('measured', 'dropped')";

    public const string Indexes = $"""
        CREATE INDEX journal_settings ON journal (persistence_id, sequence_number) WHERE {OnlySettings};
        CREATE INDEX journal_events ON journal (persistence_id, sequence_number) WHERE {NoMeasurements};
        """;

    private const string InRange = "persistence_id = @p1 AND sequence_number > @p2 AND sequence_number <= @p3";

    public bool IsSqlite => database is SqliteJournal;

    public static Task<JournalSession> OpenAsync(JournalDatabase database, bool readOnly, CancellationToken cancellation) =>
        database.ExplainingAsync(async () =>
        {
            var connection = database.Connect(readOnly);
            await connection.OpenAsync(cancellation);
            return new JournalSession(database, connection, cancellation);
        });

    /// <summary>The names of the paths that have events, in ordinal order.</summary>
    public async Task<IReadOnlyList<string>> PathsAsync()
    {
        // From one name to the next through the index: SELECT DISTINCT would visit every event.
        var ids = await QueryAsync("""
            WITH RECURSIVE ids (id) AS (
                SELECT MIN(persistence_id) FROM journal
                UNION ALL SELECT (SELECT MIN(persistence_id) FROM journal WHERE persistence_id > id)
                FROM ids WHERE id IS NOT NULL)
            SELECT id FROM ids WHERE id IS NOT NULL
            """, row => row.GetString(0));
        return [.. ids.Select(JournalStreams.PathOf).OfType<string>().Order(StringComparer.Ordinal)];
    }

    /// <summary>All of a path's events that are committed now.</summary>
    public async Task<EventRange> ExtentAsync(string path) => new(0, (await QueryAsync(
        "SELECT COALESCE(MAX(sequence_number), 0) FROM journal WHERE persistence_id = @p1",
        row => row.GetInt64(0), JournalStreams.IdOf(path)))[0]);

    /// <summary>The number of the event that meets a condition and has this many such after it; 0 if there is none.</summary>
    public async Task<long> FromEndAsync(string path, EventRange range, string condition, int skip) => (await QueryAsync(
        $"SELECT sequence_number FROM journal WHERE {InRange} AND {condition} ORDER BY 1 DESC LIMIT 1 OFFSET {skip}",
        row => row.GetInt64(0), JournalStreams.IdOf(path), range.After, range.Last)).FirstOrDefault();

    /// <summary>Cuts a range into pages, which are wider where retention has thinned the events out.</summary>
    public async IAsyncEnumerable<EventRange> PagesAsync(string path, EventRange range)
    {
        while (range.Length > 0)
        {
            var ends = await QueryAsync(
                $"SELECT sequence_number FROM journal WHERE {InRange} ORDER BY sequence_number LIMIT 1 OFFSET {PageSize - 1}",
                row => row.GetInt64(0), JournalStreams.IdOf(path), range.After, range.Last);
            var last = ends is [var end] ? end : range.Last;
            yield return range with { Last = last };
            range = range with { After = last };
        }
    }

    public async IAsyncEnumerable<StoredEvent> EventsAsync(
        string path, EventRange range, string condition = Anything, Depth depth = Depth.Whole)
    {
        while (range.Length > 0)
        {
            var page = await QueryAsync(
                $"""
                SELECT sequence_number, message, manifest, identifier FROM journal
                WHERE {InRange} AND {condition} AND NOT deleted ORDER BY sequence_number LIMIT {PageSize}
                """,
                row => ReadEvent(row, depth), JournalStreams.IdOf(path), range.After, range.Last);
            foreach (var stored in page)
                yield return stored;
            range = range with { After = page.Count < PageSize ? range.Last : page[^1].Number };
        }
    }

    public Task<List<T>> QueryAsync<T>(string sql, Func<DbDataReader, T> read, params object[] values) =>
        database.ExplainingAsync(() => connection.QueryAsync(sql, read, cancellation, values));

    public Task ExecuteAsync(string sql, params object[] values) => database.ExplainingAsync(async () =>
    {
        await connection.ExecuteAsync(sql, cancellation, values);
        return true;
    });

    public Task InTransactionAsync(Func<Task> statements) => database.ExplainingAsync(async () =>
    {
        await using var transaction = await connection.BeginTransactionAsync(cancellation);
        await statements();
        await transaction.CommitAsync(cancellation);
        return true;
    });

    public ValueTask DisposeAsync() => connection.DisposeAsync();

    private static StoredEvent ReadEvent(DbDataReader row, Depth depth) =>
        row.IsDBNull(2) || row.IsDBNull(3) || row.GetInt64(3) != WmsSerializer.Id
        ? new(row.GetInt64(0), null, "its manifest or serializer is not one of wms")
        : new EncodedEvent(row.GetFieldValue<byte[]>(1), row.GetString(2)).Decode(row.GetInt64(0), depth);
}
