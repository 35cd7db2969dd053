using System.Runtime.CompilerServices;
using Akka.Actor;
using Akka.Configuration;
using Akka.Persistence.Query;
using Akka.Persistence.Sql;
using Akka.Persistence.Sql.Query;
using Akka.Streams;
using Akka.Streams.Dsl;
using WmsActors.Formats;
using WmsActors.Pipeline.Serialization;

namespace WmsActors.Pipeline.Journal;

/// <summary>Reads a journal without changing it, also while a plant writes to it. Any number of callers may share one.</summary>
public sealed class JournalReader : IAsyncDisposable
{
    // One being fetched, one being worked on and one being written out.
    private const int PagesInFlight = 3;

    private readonly Lazy<ActorSystem> _system;
    private readonly Lazy<Task<SqlReadJournal>> _queries;
    private int _pagesReadBySql;
    private bool _avoidsAkka;

    private JournalReader(JournalDatabase database)
    {
        (Database, _system) = (database, new(StartSystem));

        // The plugin blocks while its actors start on the thread pool, so it must not hold a thread of that pool.
        _queries = new(() => Task.Factory.StartNew(
            () => PersistenceQuery.Get(_system.Value).ReadJournalFor<SqlReadJournal>(SqlReadJournal.Identifier),
            CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default));
    }

    public JournalDatabase Database { get; }

    /// <summary>How often Akka's query has failed.</summary>
    internal int PagesReadBySql => _pagesReadBySql;

    /// <exception cref="InputException">There is no journal, or it is foreign, newer or damaged.</exception>
    /// <exception cref="JournalAwayException">The database cannot be reached now.</exception>
    public static async Task<JournalReader> OpenAsync(JournalDatabase database, CancellationToken cancellation) =>
        await database.InspectAsync(cancellation) is null
            ? throw new InputException($"{database}: there is no journal. Give the --data or --journal that 'wms run' was given.")
            : new(database);

    /// <summary>The names of the paths that have events, in ordinal order.</summary>
    public async Task<IReadOnlyList<string>> PathsAsync(CancellationToken cancellation = default)
    {
        await using var session = await ConnectAsync(cancellation);
        return await session.PathsAsync();
    }

    public async ValueTask DisposeAsync()
    {
        if (_system.IsValueCreated)
            await _system.Value.Terminate();
    }

    /// <summary>For the node that checks the journal itself, and may start while its database is away.</summary>
    /// <remarks>It reads by plain SQL: starting a second actor system would take seconds of processor from measurement.</remarks>
    internal static JournalReader Of(JournalDatabase database) => new(database) { _avoidsAkka = true };

    internal Task<JournalSession> ConnectAsync(CancellationToken cancellation) =>
        JournalSession.OpenAsync(Database, readOnly: true, cancellation);

    /// <summary>A path's whole stream, which must be undamaged.</summary>
    internal async IAsyncEnumerable<(long SequenceNr, IPathEvent Event)> EventsAsync(
        string path, [EnumeratorCancellation] CancellationToken cancellation = default)
    {
        await foreach (var page in ReadAsync([(path, EventRange.All)], Depth.Whole, page => page, cancellation))
        {
            foreach (var stored in page.Events)
                yield return (stored.Number,
                    stored.Event ?? throw new InputException($"{Database}: path {path}: {stored.DescribeDamage()}."));
        }
    }

    /// <summary>
    /// Fetches the ranges page by page, a few at once, and gives what <paramref name="work"/> makes of each, in order.
    /// </summary>
    internal async IAsyncEnumerable<T> ReadAsync<T>(
        IEnumerable<(string Path, EventRange Range)> ranges, Depth depth, Func<EventPage, T> work,
        [EnumeratorCancellation] CancellationToken cancellation)
    {
        await using var session = await ConnectAsync(cancellation);
        var inFlight = new Queue<Task<T>>();
        try
        {
            foreach (var (path, range) in ranges)
            {
                await foreach (var page in session.PagesAsync(path, range))
                {
                    inFlight.Enqueue(Task.Run(
                        async () => work(new(path, page, await FetchAsync(path, page, depth, cancellation))), cancellation));
                    if (inFlight.Count == PagesInFlight)
                        yield return await inFlight.Dequeue();
                }
            }

            while (inFlight.Count > 0)
                yield return await inFlight.Dequeue();
        }
        finally
        {
            await ((Task)Task.WhenAll(inFlight)).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    private async Task<List<StoredEvent>> FetchAsync(string path, EventRange page, Depth depth, CancellationToken cancellation)
    {
        if (_avoidsAkka)
            return await FetchBySqlAsync(path, page, depth, cancellation);
        try
        {
            var envelopes = (await _queries.Value)
                .CurrentEventsByPersistenceId(JournalStreams.IdOf(path), page.After + 1, page.Last)
                .RunWith(Sink.Seq<EventEnvelope>(), _system.Value.Materializer());

            // Leaves the stream's own thread, on which the caller's work would otherwise go on.
            return [.. (await envelopes.ConfigureAwait(ConfigureAwaitOptions.ForceYielding))
                .Select(envelope => ((EncodedEvent)envelope.Event).Decode(envelope.SequenceNr, depth))];
        }
        catch (Exception)
        {
            // One row that Akka cannot map fails its whole query, and on an overloaded machine its plugin gives up starting
            // after 5 s. Plain SQL gets past both, or says what else is wrong.
            Interlocked.Increment(ref _pagesReadBySql);
            return await FetchBySqlAsync(path, page, depth, cancellation);
        }
    }

    private async Task<List<StoredEvent>> FetchBySqlAsync(
        string path, EventRange page, Depth depth, CancellationToken cancellation)
    {
        await using var session = await ConnectAsync(cancellation);
        return await session.EventsAsync(path, page, depth: depth).ToListAsync(cancellation);
    }

    private ActorSystem StartSystem()
    {
        var hocon = $"""
            akka.loglevel = OFF
            akka.stdout-loglevel = OFF
            akka.coordinated-shutdown.run-by-clr-shutdown-hook = off
            akka.persistence.journal.plugin = akka.persistence.journal.sql
            {SqlReadJournal.Identifier}.max-buffer-size = {JournalSession.PageSize + 1}
            {EncodedEventSerializer.Hocon}
            {Database.HoconFor(SqlReadJournal.Identifier, readOnly: true)}
            {Database.HoconFor("akka.persistence.journal.sql", readOnly: true)}
            """;
        return ActorSystem.Create(
            "wms-reader", ConfigurationFactory.ParseString(hocon).WithFallback(SqlPersistence.DefaultConfiguration));
    }
}

/// <summary>The events that the journal holds in one range of one path.</summary>
internal sealed record EventPage(string Path, EventRange Range, List<StoredEvent> Events);
