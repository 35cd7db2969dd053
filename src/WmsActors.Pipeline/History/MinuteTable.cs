using System.Data.Common;
using WmsActors.Pipeline.Journal;
using WmsActors.Pipeline.Serialization;

namespace WmsActors.Pipeline.History;

/// <summary>
/// The table <c>wms_minutes</c>, a row for each finished stretch. It serves trends, and is the journal's index by time,
/// which the order of events is not. It holds nothing that the events do not: readers go to those for whatever it lacks.
/// </summary>
internal sealed class MinuteTable(JournalSession session, bool exists)
{
    public const string Definition = """
        CREATE TABLE wms_minutes (
            persistence_id text NOT NULL, after_event bigint NOT NULL, last_event bigint NOT NULL, minute bigint NOT NULL,
            dropped boolean NOT NULL, summary bytea NOT NULL, PRIMARY KEY (persistence_id, last_event));
        CREATE INDEX wms_minutes_time ON wms_minutes (persistence_id, minute, after_event, last_event);
        CREATE INDEX wms_minutes_kept ON wms_minutes (persistence_id, minute) WHERE NOT dropped;
        """;

    private const string InMinutes = "persistence_id = @p1 AND minute >= @p2 AND minute <= @p3";

    /// <param name="create">Whether to make the table again if it is lost; otherwise it then reads as empty.</param>
    public static async Task<MinuteTable> OpenAsync(JournalSession session, bool create = false)
    {
        var found = await session.QueryAsync(
            session.IsSqlite
                ? "SELECT 1 FROM sqlite_schema WHERE name = 'wms_minutes'"
                : "SELECT 1 WHERE to_regclass('wms_minutes') IS NOT NULL",
            _ => true);
        if (found is [] && create)
            await session.InTransactionAsync(() => session.ExecuteAsync(Definition));
        return new(session, found is not [] || create);
    }

    /// <summary>The events after the last row, which is an endless range.</summary>
    public async Task<EventRange> TailAsync(string path) => EventRange.All with
    {
        After = (await QueryAsync(
            "SELECT last_event FROM wms_minutes WHERE persistence_id = @p1 ORDER BY last_event DESC LIMIT 1",
            row => row.GetInt64(0), path)).FirstOrDefault(),
    };

    /// <summary>The events that no row covers: those of lost rows, and last the tail.</summary>
    public async Task<List<EventRange>> UncoveredAsync(string path)
    {
        var tail = await TailAsync(path);
        var covered = await QueryAsync(
            "SELECT CAST(COALESCE(SUM(last_event - after_event), 0) AS bigint) FROM wms_minutes WHERE persistence_id = @p1",
            row => row.GetInt64(0), path);
        var holes = covered.Sum() == tail.After ? [] : await QueryAsync("""
            SELECT previous, after_event
            FROM (SELECT LAG(last_event, 1, 0) OVER (ORDER BY last_event) AS previous, after_event
                FROM wms_minutes WHERE persistence_id = @p1) AS pairs
            WHERE previous < after_event
            """, ReadRange, path);
        return [.. holes, tail];
    }

    public Task<List<EventRange>> RangesAsync(string path, long firstMinute, long lastMinute) =>
        QueryAsync(
            $"SELECT after_event, last_event FROM wms_minutes WHERE {InMinutes}", ReadRange, path, firstMinute, lastMinute);

    /// <summary>The rows of these minutes in the order of time, a page at a time. A summary that is damaged is null.</summary>
    public async IAsyncEnumerable<(EventRange Range, Stretch? Stretch)> StretchesAsync(
        string path, long firstMinute, long lastMinute)
    {
        const int MinutesPerPage = 10_000;
        while (await QueryAsync(
            $"SELECT minute FROM wms_minutes WHERE {InMinutes} ORDER BY minute LIMIT 1", row => row.GetInt64(0),
            path, firstMinute, lastMinute) is [var next])
        {
            firstMinute = next + MinutesPerPage;
            foreach (var row in await QueryAsync(
                $"SELECT after_event, last_event, summary FROM wms_minutes WHERE {InMinutes} ORDER BY minute",
                row => (ReadRange(row), StretchMapping.Read(row.GetFieldValue<byte[]>(2))), path, next,
                Math.Min(firstMinute - 1, lastMinute)))
            {
                yield return row;
            }
        }
    }

    /// <summary>Whether the table has a row that ends where this stretch does, and says something else.</summary>
    public async Task<bool> ContradictsAsync(string path, PlacedStretch placed) => await QueryAsync(
        "SELECT 1 FROM wms_minutes WHERE persistence_id = @p1 AND last_event = @p2 AND (minute <> @p3 OR summary <> @p4)",
        _ => true, path, placed.Range.Last, placed.Stretch.Minute, placed.Stretch.ToBytes()) is not [];

    /// <summary>The oldest stretches before a minute that still have their measurements.</summary>
    public Task<List<EventRange>> KeptBeforeAsync(string path, long minute, int limit) => QueryAsync(
        $"""
        SELECT after_event, last_event FROM wms_minutes
        WHERE persistence_id = @p1 AND minute < @p2 AND NOT dropped ORDER BY minute LIMIT {limit}
        """,
        ReadRange, path, minute);

    public Task AddAsync(string path, PlacedStretch placed) => session.ExecuteAsync(
        "INSERT INTO wms_minutes VALUES (@p1, @p2, @p3, @p4, @p5, @p6) ON CONFLICT DO NOTHING",
        JournalStreams.IdOf(path), placed.Range.After, placed.Range.Last, placed.Stretch.Minute, placed.IsDropped,
        placed.Stretch.ToBytes());

    public Task RemoveAsync(string path, EventRange range) =>
        session.ExecuteAsync(
            "DELETE FROM wms_minutes WHERE persistence_id = @p1 AND last_event = @p2", JournalStreams.IdOf(path), range.Last);

    private static EventRange ReadRange(DbDataReader row) => new(row.GetInt64(0), row.GetInt64(1));

    private async Task<List<T>> QueryAsync<T>(string sql, Func<DbDataReader, T> read, string path, params object[] values) =>
        exists ? await session.QueryAsync(sql, read, [JournalStreams.IdOf(path), .. values]) : [];
}
