using WmsActors.Pipeline.Journal;
using WmsActors.Pipeline.Serialization;

namespace WmsActors.Pipeline.History;

/// <summary>Keeps the per-minute history up with the events, and drops measurements that are past their age.</summary>
/// <remarks>
/// It works beside the paths, which never wait for it. Each step is one small transaction whose outcome depends on the
/// events alone, so it may stop anywhere, and two nodes that both believe they are on duty do no harm.
/// </remarks>
/// <param name="retention">How long measurements are kept; null for ever.</param>
internal sealed class JournalKeeper(JournalDatabase database, TimeSpan? retention, TimeProvider time)
{
    private const int RowsPerTransaction = 500;
    private const int DropsPerRound = 1000;
    private const int RoundsPerSearch = 60;

    private static readonly TimeSpan FirstRoundAfter = TimeSpan.FromSeconds(5);
    private static readonly TimeSpan RoundInterval = TimeSpan.FromMinutes(1);

    // SQLite has one writer at a time and no queue, so the paths get their turn only while this one rests.
    private static readonly TimeSpan Rest = TimeSpan.FromMilliseconds(20);

    /// <summary>Makes a round every minute in which this node is on duty, until cancelled.</summary>
    public async Task RunAsync(NodeServices node, Func<bool> isOnDuty, CancellationToken cancellation)
    {
        for (var (wait, rounds) = (FirstRoundAfter, 0); ; wait = RoundInterval)
        {
            await Task.Delay(wait, time, cancellation).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            if (cancellation.IsCancellationRequested)
                return;
            try
            {
                if (node.JournalId.Task.IsCompletedSuccessfully && isOnDuty())
                {
                    await MakeRoundAsync(searchForLostRows: rounds % RoundsPerSearch == 0, cancellation);
                    rounds++;
                }
            }
            catch (Exception error)
            {
                if (!cancellation.IsCancellationRequested)
                    node.Log.HistoryBehind(error.Message);
            }
        }
    }

    public async Task MakeRoundAsync(bool searchForLostRows, CancellationToken cancellation)
    {
        await using var session = await JournalSession.OpenAsync(database, readOnly: false, cancellation);
        var table = await MinuteTable.OpenAsync(session, create: true);
        foreach (var path in await session.PathsAsync())
        {
            foreach (var range in searchForLostRows ? await table.UncoveredAsync(path) : [await table.TailAsync(path)])
                await SummariseAsync(session, table, path, range, cancellation);
            if (retention is not { } age)
                continue;

            var firstKept = Minutes.Of(time.GetUtcNow() - age);
            foreach (var range in await table.KeptBeforeAsync(path, firstKept, DropsPerRound))
            {
                await DropAsync(session, table, path, range, firstKept, cancellation);
                await Task.Delay(Rest, time, cancellation);
            }
        }
    }

    private static async Task SummariseAsync(
        JournalSession session, MinuteTable table, string path, EventRange range, CancellationToken cancellation)
    {
        var stretches = StretchCutter.CutAsync(session, path, range, closeLast: range.Last != EventRange.All.Last);
        await foreach (var rows in stretches.Chunk(RowsPerTransaction).WithCancellation(cancellation))
        {
            await session.InTransactionAsync(async () =>
            {
                foreach (var row in rows)
                    await table.AddAsync(path, row);
            });
        }
    }

    // Akka's own deletion takes a stream's whole beginning, with the gaps, alarms and settings that must stay.
    private static async Task DropAsync(
        JournalSession session, MinuteTable table, string path, EventRange range, long firstKept, CancellationToken cancellation)
    {
        // What cannot be undone rests on the events themselves, and not on a table that is only a copy.
        var stretches = await StretchCutter.CutAsync(session, path, range, closeLast: true).ToListAsync(cancellation);
        await session.InTransactionAsync(async () =>
        {
            await table.RemoveAsync(path, range);
            foreach (var placed in stretches)
            {
                var isDue = !placed.IsDropped && placed.Stretch.Minute < firstKept;
                if (isDue)
                    await ReplaceAsync(session, JournalStreams.IdOf(path), placed);
                await table.AddAsync(path, placed with { IsDropped = placed.IsDropped || isDue });
            }
        });
    }

    // The last row is kept, so that the stream's highest number never falls.
    private static async Task ReplaceAsync(JournalSession session, string id, PlacedStretch placed)
    {
        const string Measurements = "persistence_id = @p1 AND manifest = 'measured'";
        var dropped = new MeasurementsDropped(placed.Stretch);
        await session.ExecuteAsync(
            $"DELETE FROM journal WHERE {Measurements} AND sequence_number >= @p2 AND sequence_number < @p3", id,
            placed.Stretch.FirstEvent, placed.Range.Last);
        await session.ExecuteAsync(
            $"UPDATE journal SET manifest = @p3, message = @p4 WHERE {Measurements} AND sequence_number = @p2",
            id, placed.Range.Last, WmsSerializer.ManifestOf(dropped), WmsSerializer.Encode(dropped));
    }
}
