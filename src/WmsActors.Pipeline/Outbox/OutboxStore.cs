using Microsoft.Data.Sqlite;
using WmsActors.Formats;
using WmsActors.Pipeline.Paths;
using WmsActors.Pipeline.Serialization;

namespace WmsActors.Pipeline.Outbox;

/// <summary>The outbox's SQLite file: a queue of entries for each path, and the settings that they were observed under.</summary>
internal sealed class OutboxStore : IDisposable
{
    public const string FileName = "outbox.db";
    public const int MaxBatchEntries = 64;

    private const long ApplicationId = 0x574D534F; // "WMSO"
    private const long FormatVersion = 1;

    private readonly SqliteConnection _connection;
    private readonly HashSet<string> _storedSettings = [];

    private OutboxStore(SqliteConnection connection)
    {
        _connection = connection;
        Entries = Scalar<long>("SELECT count(*) FROM entries");
        Bytes = Scalar<long>("SELECT coalesce(sum(length(body)), 0) FROM entries");
    }

    public long Entries { get; private set; }

    public long Bytes { get; private set; }

    /// <exception cref="InputException">The file is damaged, or is not an outbox of this version.</exception>
    public static OutboxStore Open(string directory)
    {
        var file = Path.Combine(directory, FileName);
        var connection = new SqliteConnection(
            new SqliteConnectionStringBuilder { DataSource = file, Pooling = false }.ConnectionString);
        try
        {
            connection.Open();
            Prepare(connection, file);
            return new(connection);
        }
        catch (Exception error)
        {
            connection.Dispose();
            if (error is not SqliteException)
                throw;
            throw new InputException(
                $"{file}: cannot open the outbox ({error.Message}). Free some disk space, or move a damaged file away.", error);
        }
    }

    /// <summary>Adds and removes entries in one durable transaction.</summary>
    /// <param name="delivered">For each path, the last entry that its journal holds.</param>
    /// <exception cref="SqliteException">The disk is full or failing; nothing has changed.</exception>
    public void Commit(IReadOnlyList<Posting> postings, IReadOnlyDictionary<string, long> delivered)
    {
        var (entries, bytes) = (Entries, Bytes);
        using var transaction = _connection.BeginTransaction();
        foreach (var (path, throughId) in delivered)
        {
            using var delete =
                Command("DELETE FROM entries WHERE path = $1 AND id <= $2 RETURNING length(body)", path, throughId);
            using var removed = delete.ExecuteReader();
            while (removed.Read())
                (entries, bytes) = (entries - 1, bytes - removed.GetInt64(0));
        }

        var newSettings = postings.Select(posting => posting.Settings)
            .ExceptBy(_storedSettings, settings => settings.Digest).ToList();
        foreach (var settings in newSettings)
            Execute("INSERT OR IGNORE INTO settings (digest, body) VALUES ($1, $2)", settings.Digest, settings.ToBytes());

        foreach (var posting in postings)
        {
            var body = posting.Entry.ToBytes();
            Execute("INSERT INTO entries (path, settings, body) VALUES ($1, $2, $3)", posting.Path,
                posting.Settings.Digest, body);
            (entries, bytes) = (entries + 1, bytes + body.Length);
        }

        transaction.Commit();
        (Entries, Bytes) = (entries, bytes);
        _storedSettings.UnionWith(newSettings.Select(settings => settings.Digest));
    }

    public IReadOnlyList<string> PathsWithEntries()
    {
        using var query = Command("SELECT DISTINCT path FROM entries");
        using var rows = query.ExecuteReader();
        var paths = new List<string>();
        while (rows.Read())
            paths.Add(rows.GetString(0));
        return paths;
    }

    /// <summary>The oldest entries after this one that share their settings; null if there are none.</summary>
    public Deliver? NextBatch(string path, long afterId)
    {
        using var query = Command(
            "SELECT id, settings, body FROM entries WHERE path = $1 AND id > $2 ORDER BY id LIMIT $3",
            path, afterId, MaxBatchEntries);
        using var rows = query.ExecuteReader();
        var entries = ImmutableArray.CreateBuilder<ReadOnlyMemory<byte>>();
        string? digest = null;
        while (rows.Read() && (digest ??= rows.GetString(1)) == rows.GetString(1))
        {
            afterId = rows.GetInt64(0);
            entries.Add(rows.GetFieldValue<byte[]>(2));
        }

        return digest is null ? null : new(path, afterId, entries.DrainToImmutable(), digest);
    }

    public bool HasEntryAfter(string path, long id) =>
        Scalar<long>("SELECT EXISTS (SELECT 1 FROM entries WHERE path = $1 AND id > $2)", path, id) != 0;

    public byte[] Settings(string digest) => Scalar<byte[]>("SELECT body FROM settings WHERE digest = $1", digest);

    /// <summary>Gives the space of delivered entries back to the file system.</summary>
    public void Shrink() =>
        Execute("PRAGMA wal_checkpoint(TRUNCATE); PRAGMA incremental_vacuum; PRAGMA wal_checkpoint(TRUNCATE)");

    /// <summary>Whether the file is mostly the space of a backlog that has gone.</summary>
    public bool IsMostlyEmpty() =>
        Scalar<long>("SELECT freelist_count > max(4096, page_count * 0.9) FROM pragma_freelist_count, pragma_page_count") != 0;

    public void Dispose() => _connection.Dispose();

    private static void Prepare(SqliteConnection connection, string file)
    {
        using var command = connection.CreateCommand();
        long Read(string query)
        {
            command.CommandText = query;
            return (long)command.ExecuteScalar()!;
        }

        var isEmpty = Read("SELECT count(*) FROM sqlite_schema") == 0;
        if (!isEmpty && Read("PRAGMA application_id") != ApplicationId)
            throw new InputException($"{file} is not an outbox of wms. Move it away, or give another --data.");
        if (!isEmpty && Read("PRAGMA user_version") is > FormatVersion and var version)
            throw new InputException($"{file} has format {version}, and this wms reads up to {FormatVersion}. Upgrade wms.");

        command.CommandText = $"""
            PRAGMA auto_vacuum = INCREMENTAL;
            PRAGMA journal_mode = WAL;
            PRAGMA synchronous = FULL;
            BEGIN;
            PRAGMA application_id = {ApplicationId};
            PRAGMA user_version = {FormatVersion};
            CREATE TABLE IF NOT EXISTS settings (digest TEXT PRIMARY KEY, body BLOB NOT NULL);
            CREATE TABLE IF NOT EXISTS entries (
                id INTEGER PRIMARY KEY AUTOINCREMENT, path TEXT NOT NULL, settings TEXT NOT NULL, body BLOB NOT NULL);
            CREATE INDEX IF NOT EXISTS entries_by_path ON entries (path, id);
            DELETE FROM settings WHERE digest NOT IN (SELECT settings FROM entries);
            COMMIT;
            """;
        command.ExecuteNonQuery();
    }

    private void Execute(string sql, params ReadOnlySpan<object> values)
    {
        using var command = Command(sql, values);
        using var rows = command.ExecuteReader();

        // A pragma such as incremental_vacuum works only while its rows are read.
        while (rows.Read() || rows.NextResult())
        {
        }
    }

    private T Scalar<T>(string sql, params ReadOnlySpan<object> values)
    {
        using var command = Command(sql, values);
        return (T)command.ExecuteScalar()!;
    }

    private SqliteCommand Command(string sql, params ReadOnlySpan<object> values)
    {
        var command = _connection.CreateCommand();
        command.CommandText = sql;
        for (var i = 0; i < values.Length; i++)
            command.Parameters.AddWithValue($"${i + 1}", values[i]);
        return command;
    }
}
