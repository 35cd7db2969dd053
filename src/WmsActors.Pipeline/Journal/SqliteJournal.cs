using System.Data.Common;
using Akka.Persistence.Sql.Config;
using LinqToDB;
using Microsoft.Data.Sqlite;

namespace WmsActors.Pipeline.Journal;

/// <summary>The journal of a node that stands alone: one file in its data folder.</summary>
internal sealed class SqliteJournal(string directory) : JournalDatabase
{
    public const string FileName = "journal.db";

    private const int LockPatienceMs = 5000;

    private readonly string _file = Path.Combine(directory, FileName);

    private protected override string ProviderName => "SQLite.MS";

    private protected override string ObjectsQuery => "SELECT name FROM sqlite_schema";

    // A page of the default size would hold one measurement, and be half empty. WAL lets readers in during writes.
    private protected override string Preparation => "PRAGMA page_size = 16384; PRAGMA journal_mode = WAL";

    private protected override string BeginCreation => "BEGIN IMMEDIATE";

    private protected override string Tables => """
        CREATE TABLE journal (
            ordering INTEGER PRIMARY KEY AUTOINCREMENT, created INTEGER NOT NULL, deleted Bit NOT NULL,
            persistence_id NVarChar(255) NOT NULL, sequence_number INTEGER NOT NULL,
            message VarBinary NOT NULL, manifest NVarChar(500), identifier INTEGER, writer_uuid NVarChar(128));
        CREATE TABLE snapshot (
            persistence_id NVarChar(255) NOT NULL, sequence_number INTEGER NOT NULL, created INTEGER NOT NULL,
            snapshot VarBinary, manifest NVarChar(500), serializer_id INTEGER, PRIMARY KEY (persistence_id, sequence_number));
        CREATE TABLE tags (
            ordering_id INTEGER NOT NULL, tag NVarChar(64) NOT NULL, sequence_nr INTEGER NOT NULL,
            persistence_id NVarChar(255) NOT NULL, PRIMARY KEY (ordering_id, tag));
        """;

    public override string ToString() => _file;

    /// <summary>Closes the pooled connections, which folds the write-ahead log into the file.</summary>
    public void Close()
    {
        using var connection = new SqliteConnection(ConnectionString(readOnly: false));
        SqliteConnection.ClearPool(connection);
    }

    /// <summary>
    /// Has the plugins' connections wait for the write lock in SQLite's own short steps. The driver would sleep for 150 ms,
    /// and so hold up every result whenever a commit met a snapshot.
    /// </summary>
    public DataOptionsSetup PluginSetup() => new(new DataOptions()
        .UseConnectionString(ProviderName, ConnectionString(readOnly: false))
        .UseAfterConnectionOpened(
            connection => SQLitePCL.raw.sqlite3_busy_timeout(((SqliteConnection)connection).Handle, LockPatienceMs)));

    internal override DbConnection Connect(bool readOnly) => new SqliteConnection(ConnectionString(readOnly));

    private protected override bool IsAbsent() => !File.Exists(_file);

    private protected override string MendFor(DbException error) =>
        error is SqliteException { SqliteErrorCode: SQLitePCL.raw.SQLITE_CORRUPT }
        ? " It is truncated or corrupt: 'wms verify --salvage DIR' copies what can still be read into a new journal."
        : "";

    private protected override string ConnectionString(bool readOnly) => new SqliteConnectionStringBuilder
    {
        DataSource = Path.GetFullPath(_file),
        Mode = readOnly ? SqliteOpenMode.ReadOnly : SqliteOpenMode.ReadWriteCreate,
        Pooling = !readOnly,
    }.ConnectionString;
}
