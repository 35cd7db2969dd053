using System.Data.Common;
using WmsActors.Pipeline.Journal;

namespace WmsActors.Pipeline.Facts;

/// <summary>The table <c>wms_stations</c>, which is the same in a node's own file and in a PostgreSQL journal.</summary>
internal static class FactTable
{
    public const string Definition = """
        CREATE TABLE IF NOT EXISTS wms_stations (
            station text NOT NULL, name text NOT NULL, version bigint NOT NULL, body bytea NOT NULL,
            PRIMARY KEY (station, name));
        """;

    /// <summary>The facts without their bodies.</summary>
    public static Task<List<StationFact>> VersionsAsync(DbConnection connection, CancellationToken cancellation) =>
        connection.QueryAsync(
            "SELECT station, name, version FROM wms_stations",
            row => new StationFact(row.GetString(0), row.GetString(1), row.GetInt64(2), default),
            cancellation);

    public static async Task<List<StationFact>> ReadAsync(
        DbConnection connection, IEnumerable<StationFact> wanted, CancellationToken cancellation)
    {
        List<StationFact> facts = [];
        foreach (var fact in wanted)
        {
            facts.AddRange(await connection.QueryAsync(
                "SELECT version, body FROM wms_stations WHERE station = @p1 AND name = @p2",
                row => fact with { Version = row.GetInt64(0), Body = row.GetFieldValue<byte[]>(1) },
                cancellation, fact.Station, fact.Name));
        }

        return facts;
    }

    /// <summary>Writes each fact unless the table has a newer one.</summary>
    public static async Task WriteAsync(DbConnection connection, IEnumerable<StationFact> facts, CancellationToken cancellation)
    {
        foreach (var fact in facts)
        {
            await connection.ExecuteAsync("""
                INSERT INTO wms_stations VALUES (@p1, @p2, @p3, @p4)
                ON CONFLICT (station, name) DO UPDATE SET version = excluded.version, body = excluded.body
                WHERE excluded.version > wms_stations.version
                """, cancellation, fact.Station, fact.Name, fact.Version, fact.Body.ToArray());
        }
    }
}
