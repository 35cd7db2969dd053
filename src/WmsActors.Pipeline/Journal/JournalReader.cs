using System.Runtime.CompilerServices;
using Akka.Actor;
using Akka.Configuration;
using Akka.Persistence.Query;
using Akka.Persistence.Sql;
using Akka.Persistence.Sql.Query;
using Akka.Streams;
using Akka.Streams.Dsl;
using WmsActors.Formats;
using WmsActors.Formats.Results;
using WmsActors.Pipeline.Serialization;

namespace WmsActors.Pipeline.Journal;

/// <summary>Reads a journal without changing it, also while a plant writes to it.</summary>
public sealed class JournalReader : IAsyncDisposable
{
    private readonly JournalDatabase _database;
    private readonly ActorSystem _system;
    private readonly SqlReadJournal _queries;

    private JournalReader(JournalDatabase database)
    {
        _database = database;
        var hocon = $"""
            akka.loglevel = OFF
            akka.stdout-loglevel = OFF
            akka.coordinated-shutdown.run-by-clr-shutdown-hook = off
            akka.persistence.journal.plugin = akka.persistence.journal.sql
            {WmsSerializer.Hocon}
            {database.HoconFor(SqlReadJournal.Identifier, readOnly: true)}
            {database.HoconFor("akka.persistence.journal.sql", readOnly: true)}
            """;
        _system = ActorSystem.Create("wms-reader", ConfigurationFactory.ParseString(hocon).WithFallback(SqlPersistence.DefaultConfiguration));
        _queries = PersistenceQuery.Get(_system).ReadJournalFor<SqlReadJournal>(SqlReadJournal.Identifier);
    }

    /// <exception cref="InputException">There is no journal, or it is foreign, newer or damaged.</exception>
    /// <exception cref="JournalAwayException">The database cannot be reached now.</exception>
    public static async Task<JournalReader> OpenAsync(JournalDatabase database, CancellationToken cancellation) =>
        await database.InspectAsync(cancellation) is null
            ? throw new InputException($"{database}: there is no journal. Give the --data or --journal that 'wms run' was given.")
            : new(database);

    /// <summary>The names of the paths that have events, in ordinal order.</summary>
    public async Task<IReadOnlyList<string>> PathsAsync()
    {
        var ids = await _queries.CurrentPersistenceIds().RunWith(Sink.Seq<string>(), _system);
        return [.. ids.Select(JournalStreams.PathOf).OfType<string>().Order(StringComparer.Ordinal)];
    }

    /// <summary>Columns for every result that these paths have had.</summary>
    public async Task<ResultColumns> ColumnsAsync(IReadOnlyList<string> paths, CancellationToken cancellation)
    {
        // By manifest, which Akka's queries cannot select: they would decode every measurement on the way.
        await using var connection = _database.Connect(readOnly: true);
        await connection.OpenAsync(cancellation);
        var changes = await connection.QueryAsync(
            "SELECT persistence_id, message FROM journal WHERE manifest = 'settings' ORDER BY ordering",
            row => (Path: JournalStreams.PathOf(row.GetString(0)), Message: row.GetFieldValue<byte[]>(1)),
            cancellation);
        return ResultColumns.Of(changes
            .Where(change => paths.Contains(change.Path))
            .Select(change => DeliveryMapping.ReadSettings(change.Message).Retrieval));
    }

    /// <summary>A path's measurements in the order of the journal, which within a run is that of their sequence.</summary>
    public async IAsyncEnumerable<ResultRecord> MeasurementsAsync(string path, [EnumeratorCancellation] CancellationToken cancellation = default)
    {
        await foreach (var (_, happened) in EventsAsync(path, cancellation))
        {
            if (happened is Measured measured)
                yield return measured.ToRecord(path);
        }
    }

    public async ValueTask DisposeAsync() => await _system.Terminate();

    internal async IAsyncEnumerable<(long SequenceNr, IPathEvent Event)> EventsAsync(
        string path, [EnumeratorCancellation] CancellationToken cancellation = default)
    {
        var batches = _queries.CurrentEventsByPersistenceId(JournalStreams.IdOf(path), 0, long.MaxValue).Grouped(256);
        await foreach (var batch in batches.RunAsAsyncEnumerable(_system.Materializer()).WithCancellation(cancellation))
        {
            foreach (var envelope in batch)
                yield return (envelope.SequenceNr, (IPathEvent)envelope.Event);
        }
    }
}
