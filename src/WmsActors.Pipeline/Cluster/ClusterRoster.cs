using System.Data.Common;
using System.Net.Sockets;
using WmsActors.Pipeline.Journal;

namespace WmsActors.Pipeline.Cluster;

/// <summary>Keeps one journal to one cluster, whatever order nodes start in and whichever of them can see each other.</summary>
/// <remarks>
/// Every member holds a shared advisory lock in the journal's database and lists its address there. A cluster may be founded
/// only under the exclusive lock. Measuring never waits for any of this: a member that cannot reach the database goes on.
/// </remarks>
internal sealed class ClusterRoster(PostgresJournal journal) : IAsyncDisposable
{
    private const string Enrol = "INSERT INTO wms_nodes VALUES (@p1, @p2) ON CONFLICT DO NOTHING";

    private static readonly string Lock = $"{PostgresJournal.LockSpace}, 1";

    private DbConnection? _connection;
    private bool _isEnrolled;

    /// <summary>
    /// The addresses of the latest cluster's nodes, and whether any is still there; null while the database is away.
    /// </summary>
    public Task<Roll?> ReadAsync(CancellationToken cancellation) => TryAsync(async connection => new Roll(
        await connection.QueryAsync("SELECT address FROM wms_nodes WHERE address <> ''", row => row.GetString(0), cancellation),
        IsVacant: await AskAsync(connection, $"pg_try_advisory_xact_lock({Lock})", cancellation)),
        cancellation);

    /// <summary>Takes the journal for a new cluster, unless another has it.</summary>
    /// <param name="address">Empty for a node that stands alone, and that none may join.</param>
    public async Task<bool> TryFoundAsync(string clusterId, string address, CancellationToken cancellation) =>
        await TryAsync<bool?>(async connection =>
        {
            if (!await AskAsync(connection, $"pg_try_advisory_lock({Lock})", cancellation))
                return false;
            await connection.ExecuteAsync($"""
                DELETE FROM wms_nodes;
                {Enrol};
                SELECT pg_advisory_lock_shared({Lock})
                """, cancellation, address, clusterId);
            await connection.ExecuteAsync($"SELECT pg_advisory_unlock({Lock})", cancellation);
            return _isEnrolled = true;
        }, cancellation) ?? false;

    /// <summary>Keeps this member's lock and entry. False if another cluster has been founded on the journal meanwhile.</summary>
    public async Task<bool> AttendAsync(string clusterId, string address, CancellationToken cancellation) =>
        await TryAsync<bool?>(async connection =>
        {
            if (!_isEnrolled)
                await connection.ExecuteAsync($"SELECT pg_advisory_lock_shared({Lock})", cancellation);
            if (await AskAsync(connection, "EXISTS (SELECT FROM wms_nodes WHERE cluster <> @p1)", cancellation, clusterId))
                return false;
            if (!_isEnrolled)
                await connection.ExecuteAsync(Enrol, cancellation, address, clusterId);
            return _isEnrolled = true;
        }, cancellation) ?? true;

    public async ValueTask DisposeAsync()
    {
        if (_connection is not null)
            await _connection.DisposeAsync();
        (_connection, _isEnrolled) = (null, false);
    }

    private static async Task<bool> AskAsync(
        DbConnection connection, string condition, CancellationToken cancellation, params object[] values) =>
        (await connection.QueryAsync($"SELECT {condition}", row => row.GetBoolean(0), cancellation, values))[0];

    private async Task<T?> TryAsync<T>(Func<DbConnection, Task<T>> action, CancellationToken cancellation)
    {
        try
        {
            if (_connection is null)
            {
                await (_connection = journal.Connect(readOnly: false)).OpenAsync(cancellation);

                // The server then frees the lock of a node that has frozen or lost its power.
                await _connection.ExecuteAsync("SET idle_session_timeout = '15s'", cancellation);
            }

            return await action(_connection);
        }
        catch (Exception error) when (error is DbException or SocketException or TimeoutException or InvalidOperationException)
        {
            await DisposeAsync();
            return default;
        }
    }

    internal sealed record Roll(IReadOnlyList<string> Addresses, bool IsVacant);
}
