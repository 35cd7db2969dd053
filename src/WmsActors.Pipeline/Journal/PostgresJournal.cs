using System.Data.Common;
using Npgsql;
using WmsActors.Formats;
using WmsActors.Pipeline.Facts;

namespace WmsActors.Pipeline.Journal;

/// <summary>The journal that the nodes of a cluster share.</summary>
internal sealed class PostgresJournal : JournalDatabase
{
    /// <summary>The first key of every advisory lock: "WMS" in ASCII.</summary>
    public const int LockSpace = 0x574D53;

    private const string Defaults =
        "Application Name=wms;Timeout=5;Command Timeout=15;Maximum Pool Size=16;GSS Encryption Mode=Disable";

    private const string Example = "Host=db.plant;Database=wms;Username=wms;Password=…";

    private readonly NpgsqlConnectionStringBuilder _settings;

    public PostgresJournal(string connectionString)
    {
        try
        {
            // What the user gives comes last, and so wins.
            _settings = new($"{Defaults};{connectionString}");
        }
        catch (Exception error) when (error is ArgumentException or FormatException or KeyNotFoundException or OverflowException)
        {
            // The parser's own message may quote the password.
            throw new InputException($"--journal is not an Npgsql connection string. Give one such as \"{Example}\".");
        }

        if (string.IsNullOrWhiteSpace(_settings.Host))
            throw new InputException($"--journal names no Host. Give a connection string such as \"{Example}\".");

        // A node that freezes in a transaction would otherwise block the path's next writer until it woke.
        _settings.Options = $"-c idle_in_transaction_session_timeout=5000 {_settings.Options}";
    }

    private protected override string ProviderName => "PostgreSQL.15";

    private protected override string ObjectsQuery => """
        SELECT relname::text FROM pg_class
        WHERE relnamespace = current_schema()::regnamespace AND relname IN ('journal', 'snapshot', 'tags', 'journal_uq', 'wms_journal')
        """;

    private protected override string Preparation => "SELECT 1";

    private protected override string BeginCreation => $"BEGIN; SELECT pg_advisory_xact_lock({LockSpace}, 0)";

    private protected override string Tables => $"""
        CREATE TABLE journal (
            ordering bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY, created bigint NOT NULL, deleted boolean NOT NULL,
            persistence_id text NOT NULL, sequence_number bigint NOT NULL,
            message bytea NOT NULL, manifest text, identifier integer, writer_uuid text);
        CREATE TABLE snapshot (
            persistence_id text NOT NULL, sequence_number bigint NOT NULL, created bigint NOT NULL,
            snapshot bytea, manifest text, serializer_id integer, PRIMARY KEY (persistence_id, sequence_number));
        CREATE TABLE tags (
            ordering_id bigint NOT NULL, tag text NOT NULL, sequence_nr bigint NOT NULL,
            persistence_id text NOT NULL, PRIMARY KEY (ordering_id, tag));
        CREATE TABLE wms_nodes (address text PRIMARY KEY, cluster text NOT NULL);
        {FactTable.Definition}
        """;

    public override string ToString() =>
        $"database {_settings.Database ?? _settings.Username} on {_settings.Host}:{_settings.Port}";

    // Never pooled: these connections hold session locks, and are few.
    internal override DbConnection Connect(bool readOnly) => new NpgsqlConnection($"{ConnectionString(readOnly)};Pooling=false");

    private protected override string ConnectionString(bool readOnly) => _settings.ConnectionString;
}
