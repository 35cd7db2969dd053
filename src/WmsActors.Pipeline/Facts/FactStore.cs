using System.Data.Common;
using Microsoft.Extensions.Logging;
using WmsActors.Pipeline.Journal;
using WmsActors.Pipeline.Serialization;
using WmsActors.Pipeline.Upkeep;

namespace WmsActors.Pipeline.Facts;

/// <summary>All stations' facts as this node knows them. A change holds at once, and is then saved. It is thread-safe.</summary>
internal sealed class FactStore(TimeProvider time, ILogger log)
{
    private readonly Lock _gate = new();
    private volatile ImmutableDictionary<(string Station, string Name), StationFact> _facts =
        ImmutableDictionary<(string, string), StationFact>.Empty;
    private IEnumerable<StationFact> _saved = [];
    private IEnumerable<StationFact> _inJournal = [];
    private Task<bool> _saving = Task.FromResult(true);
    private FactFile? _file;

    /// <summary>Raised for a fact that a station on this node has set.</summary>
    public event Action<StationFact>? Changed;

    /// <summary>
    /// Whether this node has compared its facts with the journal's or another node's. Until then it cannot know what
    /// happened to a station elsewhere.
    /// </summary>
    public bool IsCaughtUp { get; set; }

    public ImmutableArray<StationFact> Versions => [.. _facts.Values.Select(fact => fact with { Body = default })];

    /// <exception cref="Formats.InputException">The folder's file cannot be read.</exception>
    public async Task OpenAsync(string directory, CancellationToken cancellation)
    {
        _file = new(directory);
        Merge(_saved = await _file.ReadAsync(cancellation));
    }

    public StationFact? Find(string station, string name) => _facts.GetValueOrDefault((station, name));

    /// <returns>Whether it is on disk. If not, it holds all the same, and saving is tried again.</returns>
    public Task<bool> SetAsync(string station, string name, ReadOnlyMemory<byte> body)
    {
        StationFact fact;
        lock (_gate)
        {
            fact = new(station, name, Math.Max(time.GetUtcNow().ToMicroseconds(), (Find(station, name)?.Version ?? 0) + 1), body);
            Merge([fact]);
        }

        Changed?.Invoke(fact);
        return SaveAsync();
    }

    public void Merge(IEnumerable<StationFact> facts)
    {
        lock (_gate)
        {
            foreach (var fact in facts.Where(IsNews))
                _facts = _facts.SetItem((fact.Station, fact.Name), fact);
        }
    }

    /// <summary>The facts that whoever holds these versions lacks.</summary>
    public List<StationFact> NewerThan(IEnumerable<StationFact> versions)
    {
        var held = versions.ToLookup(fact => (fact.Station, fact.Name), fact => fact.Version);
        return [.. _facts.Where(pair => held[pair.Key].All(version => version < pair.Value.Version)).Select(pair => pair.Value)];
    }

    public bool Holds(IEnumerable<StationFact> versions) => !versions.Any(IsNews);

    /// <summary>Writes what the file lacks, after any write that is under way, and says whether that worked.</summary>
    public Task<bool> SaveAsync()
    {
        lock (_gate)
            return _saving = _saving.ContinueWith(_ => WriteAsync(), TaskScheduler.Default).Unwrap();
    }

    /// <summary>Gives the journal's table what it lacks, and takes what this node lacks.</summary>
    /// <returns>False if the database is away.</returns>
    public async Task<bool> ExchangeAsync(PostgresJournal journal, CancellationToken cancellation)
    {
        try
        {
            await using var connection = journal.Connect(readOnly: false);
            await connection.OpenAsync(cancellation);
            var versions = await FactTable.VersionsAsync(connection, cancellation);
            var lacking = NewerThan(versions);
            await FactTable.WriteAsync(connection, lacking, cancellation);
            _inJournal = [.. versions, .. lacking];
            Merge(await FactTable.ReadAsync(connection, versions.Where(IsNews), cancellation));
            return IsCaughtUp = true;
        }
        catch (Exception error) when (error is DbException or System.Net.Sockets.SocketException or TimeoutException)
        {
            return false;
        }
    }

    /// <summary>Saves what is left, and hands the journal what a node that stops so soon has not yet given it.</summary>
    public async Task CloseAsync(PostgresJournal? journal)
    {
        if (journal is not null && NewerThan(_inJournal).Count > 0)
            await ExchangeAsync(journal, CancellationToken.None);
        await SaveAsync();
    }

    private bool IsNews(StationFact fact) => fact.Version > (Find(fact.Station, fact.Name)?.Version ?? long.MinValue);

    private async Task<bool> WriteAsync()
    {
        var known = _facts.Values;
        if (_file is null || NewerThan(_saved) is not [_, ..] unsaved)
            return true;
        try
        {
            await _file.WriteAsync(unsaved);
            _saved = known;
            return true;
        }
        catch (DbException error)
        {
            log.FactsNotSaved(FactFile.FileName, error.Message);
            return false;
        }
    }
}
