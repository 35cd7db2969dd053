using WmsActors.Pipeline.Journal;
using WmsActors.Pipeline.Outbox;
using WmsActors.Pipeline.Paths;
using WmsActors.Pipeline.Serialization;
using WmsActors.Spectroscopy.Retrieval;

namespace WmsActors.Record.Tests.Support;

/// <summary>Writes the events that a path would, by its own ledger, at any times and without actors.</summary>
internal sealed class BulkPath(JournalDatabase database, string name, PathSettings settings)
{
    public PathState State { get; private set; } = PathState.Empty;

    public long LastEvent { get; private set; }

    /// <summary>A path that goes on from what the journal holds.</summary>
    public static async Task<BulkPath> RecoverAsync(JournalDatabase database, string name, PathSettings settings)
    {
        var path = new BulkPath(database, name, settings);
        await using var session = await JournalSession.OpenAsync(database, readOnly: true, default);
        await foreach (var stored in session.EventsAsync(name, EventRange.All))
            (path.State, path.LastEvent) = (path.State.Apply(stored.Event!, stored.Number), stored.Number);
        return path;
    }

    public async Task AppendAsync(IEnumerable<(OutboxEntry Entry, GasResult? Result)> entries)
    {
        await using var session = await JournalSession.OpenAsync(database, readOnly: false, default);
        foreach (var batch in entries.Chunk(5000))
        {
            await session.InTransactionAsync(async () =>
            {
                foreach (var happened in PathLedger.EventsFor(new([.. batch], settings, LiveRun: null), State, LastEvent))
                {
                    State = State.Apply(happened, ++LastEvent);
                    await session.ExecuteAsync(
                        $"""
                        INSERT INTO journal (created, deleted, persistence_id, sequence_number, message, manifest, identifier, writer_uuid)
                        VALUES (@p1, false, @p2, @p3, @p4, @p5, {WmsSerializer.Id}, '{Guid.Empty}')
                        """,
                        DateTime.UtcNow.Ticks, JournalStreams.IdOf(name), LastEvent,
                        WmsSerializer.Encode(happened), WmsSerializer.ManifestOf(happened));
                }
            });
        }
    }

    public async Task SnapshotAsync()
    {
        await using var session = await JournalSession.OpenAsync(database, readOnly: false, default);
        await session.ExecuteAsync(
            $"INSERT INTO snapshot VALUES (@p1, @p2, @p3, @p4, 'state', {WmsSerializer.Id})",
            JournalStreams.IdOf(name), LastEvent, DateTime.UtcNow.Ticks, WmsSerializer.Encode(State));
    }
}
