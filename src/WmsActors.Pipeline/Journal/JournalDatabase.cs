using System.Data.Common;
using System.Globalization;
using System.Net.Sockets;
using System.Text.Json;
using WmsActors.Formats;
using WmsActors.Pipeline.History;

namespace WmsActors.Pipeline.Journal;

/// <summary>Where a journal is. <see cref="ToString"/> names it without its password.</summary>
/// <remarks>
/// The tables are those of Akka.Persistence.Sql, but are made here: in one transaction with the format version, so that
/// neither a crash nor two nodes starting together can leave half a journal.
/// </remarks>
public abstract class JournalDatabase
{
    internal const int FormatVersion = 1;

    private protected JournalDatabase()
    {
    }

    private protected abstract string ProviderName { get; }

    /// <summary>A query for the names of the tables and indexes that decide whether this is a journal.</summary>
    private protected abstract string ObjectsQuery { get; }

    /// <summary>The journal that <c>--data</c> holds.</summary>
    public static JournalDatabase InDirectory(string directory) => new SqliteJournal(directory);

    /// <exception cref="InputException">This is not an Npgsql connection string.</exception>
    public static JournalDatabase OnPostgres(string connectionString) => new PostgresJournal(connectionString);

    public abstract override string ToString();

    /// <summary>The settings by which a plugin of Akka.Persistence.Sql finds this journal.</summary>
    internal string HoconFor(string plugin, bool readOnly) => $$"""
        {{plugin}} {
          provider-name = "{{ProviderName}}"
          connection-string = {{JsonSerializer.Serialize(ConnectionString(readOnly))}}
          auto-initialize = false
        }

        """;

    /// <summary>Checks, without writing, that this is a journal that this version can read.</summary>
    /// <returns>The journal's identity, or null if it has not been made yet.</returns>
    /// <exception cref="InputException">It is foreign, newer or damaged, or the database refuses the user.</exception>
    /// <exception cref="JournalAwayException">The database cannot be reached now.</exception>
    internal Task<string?> InspectAsync(CancellationToken cancellation) => ExplainingAsync(async () =>
    {
        if (IsAbsent())
            return null;
        await using var connection = Connect(readOnly: true);
        await connection.OpenAsync(cancellation);
        return await ReadIdAsync(connection, cancellation);
    });

    /// <summary>Makes the journal if there is none, and returns its identity. Fails as <see cref="InspectAsync"/> does.</summary>
    internal Task<string> OpenAsync(CancellationToken cancellation) => ExplainingAsync(async () =>
    {
        await using var connection = Connect(readOnly: false);
        await connection.OpenAsync(cancellation);
        var id = await ReadIdAsync(connection, cancellation);
        await connection.ExecuteAsync(Preparation, cancellation);
        if (id is not null)
            return id;

        await connection.ExecuteAsync(BeginCreation, cancellation);
        id = await ReadIdAsync(connection, cancellation);
        if (id is null)
        {
            id = Guid.NewGuid().ToString("N");
            await connection.ExecuteAsync($"""
                {Tables}
                CREATE UNIQUE INDEX journal_uq ON journal (persistence_id, sequence_number);
                CREATE INDEX tags_tag_idx ON tags (tag);
                {JournalSession.Indexes}
                {MinuteTable.Definition}
                CREATE TABLE wms_journal (format integer NOT NULL, id text NOT NULL);
                INSERT INTO wms_journal VALUES ({FormatVersion}, '{id}');
                """, cancellation);
        }

        await connection.ExecuteAsync("COMMIT", cancellation);
        return id;
    });

    internal abstract DbConnection Connect(bool readOnly);

    private protected abstract string ConnectionString(bool readOnly);

    /// <summary>Run on every start, once the database is known not to be foreign.</summary>
    private protected abstract string Preparation { get; }

    /// <summary>Begins a transaction that no other node can be in.</summary>
    private protected abstract string BeginCreation { get; }

    private protected abstract string Tables { get; }

    private protected virtual bool IsAbsent() => false;

    private protected virtual string MendFor(DbException error) => "";

    private async Task<string?> ReadIdAsync(DbConnection connection, CancellationToken cancellation)
    {
        var objects = await connection.QueryAsync(ObjectsQuery, row => row.GetString(0), cancellation);
        if (objects.Count == 0)
            return null;

        var formats = objects.Contains("wms_journal")
            ? await connection.QueryAsync("SELECT format, id FROM wms_journal", row => (row.GetInt32(0), row.GetString(1)), cancellation)
            : [];
        return formats switch
        {
            [( > FormatVersion and var version, _)] => throw new InputException(string.Create(CultureInfo.InvariantCulture,
                $"{this} has journal format {version}, and this wms reads up to {FormatVersion}. It was left as it is; upgrade wms.")),
            [(_, var id)] when objects.Contains("journal_uq") => id,
            [_] => throw new InputException($"{this} has lost its unique index journal_uq, which keeps out duplicates. Restore it from a backup."),
            _ => throw new InputException($"{this} holds tables that are not a journal of wms. It was left as it is; choose another."),
        };
    }

    internal async Task<T> ExplainingAsync<T>(Func<Task<T>> action)
    {
        try
        {
            return await action();
        }
        catch (Exception error) when (error is DbException { IsTransient: true } or SocketException or TimeoutException)
        {
            throw new JournalAwayException($"cannot reach {this}: {error.GetBaseException().Message}", error);
        }
        catch (DbException error)
        {
            throw new InputException(
                $"cannot open {this}: {error.Message.TrimEnd('.')}. It was left as it is.{MendFor(error)}", error);
        }
    }
}

/// <summary>The journal's database cannot be reached now, and may be later.</summary>
public sealed class JournalAwayException(string message, Exception cause) : IOException(message, cause);
