using System.Data.Common;
using Microsoft.Data.Sqlite;
using WmsActors.Formats;
using WmsActors.Pipeline.Journal;

namespace WmsActors.Pipeline.Facts;

/// <summary>
/// A node's own copy of the facts. The file is made by the first write, so that a node can start on a full disk.
/// </summary>
internal sealed class FactFile(string directory)
{
    public const string FileName = "stations.db";

    private const long ApplicationId = 0x574D5353; // "WMSS"
    private const long FormatVersion = 1;

    private readonly string _file = Path.Combine(directory, FileName);

    /// <exception cref="InputException">
    /// The file is damaged, foreign or newer. It may hold a trip, so it is never ignored.
    /// </exception>
    public async Task<List<StationFact>> ReadAsync(CancellationToken cancellation)
    {
        if (!File.Exists(_file))
            return [];
        try
        {
            await using var connection = await OpenAsync();
            async Task<long> NumberAsync(string query) =>
                (await connection.QueryAsync(query, row => row.GetInt64(0), cancellation))[0];

            if (await NumberAsync("SELECT count(*) FROM sqlite_schema") == 0)
                return [];
            if (await NumberAsync("PRAGMA application_id") != ApplicationId)
                throw new InputException($"{_file} is not a file of wms. Move it away, or give another --data.");
            if (await NumberAsync("PRAGMA user_version") is > FormatVersion and var version)
                throw new InputException($"{_file} has format {version}, and this wms reads up to {FormatVersion}. Upgrade wms.");
            return await FactTable.ReadAsync(connection, await FactTable.VersionsAsync(connection, cancellation), cancellation);
        }
        catch (DbException error)
        {
            throw new InputException(
                $"{_file} cannot be read ({error.Message}). It holds the stations' trips, backgrounds and trims: restore it, "
                + "or make sure that the lasers may be turned on and move it away.", error);
        }
    }

    /// <exception cref="DbException">The disk is full or failing; nothing has changed.</exception>
    public async Task WriteAsync(IEnumerable<StationFact> facts)
    {
        await using var connection = await OpenAsync();
        await connection.ExecuteAsync($"""
            PRAGMA synchronous = EXTRA;
            BEGIN IMMEDIATE;
            PRAGMA application_id = {ApplicationId};
            PRAGMA user_version = {FormatVersion};
            {FactTable.Definition}
            """, CancellationToken.None);
        await FactTable.WriteAsync(connection, facts, CancellationToken.None);
        await connection.ExecuteAsync("COMMIT", CancellationToken.None);
    }

    private async Task<DbConnection> OpenAsync()
    {
        var connection = new SqliteConnection(
            new SqliteConnectionStringBuilder { DataSource = Path.GetFullPath(_file), Pooling = false }.ConnectionString);
        await connection.OpenAsync();
        return connection;
    }
}
