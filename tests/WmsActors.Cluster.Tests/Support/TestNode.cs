using System.Collections.Concurrent;
using System.Diagnostics;
using System.Globalization;
using System.Text.Json;
using Microsoft.Data.Sqlite;
using WmsActors.Pipeline.Outbox;
using WmsActors.Pipeline.Serialization;

namespace WmsActors.Cluster.Tests.Support;

/// <summary>A result as a node printed it.</summary>
internal sealed record Printed(MeasurementId Id, DateTimeOffset Time, DateTimeOffset ArrivedAt);

/// <summary>One host's <c>wms run</c>, over all its restarts.</summary>
internal sealed class TestNode(
    string name, string data, TestNetwork network, string journal, Action<Printed> printed) : IDisposable
{
    public const int Port = 4053;

    private readonly ConcurrentQueue<string> _log = new();
    private Process? _process;
    private int _logStart;

    public string Name => name;

    public string Data => data;

    /// <summary>Options to their values; an empty value for a flag.</summary>
    public Dictionary<string, string> Options { get; } = new()
    {
        ["--node"] = name,
        ["--data"] = data,
        ["--format"] = "jsonl",
        ["--http"] = "off",
        ["--listen"] = $"{TestNetwork.AddressOf(name)}:{Port}",
    };

    public IEnumerable<string> Log => _log;

    /// <summary>When it last said that it had become a member.</summary>
    public DateTimeOffset? MemberSince { get; private set; }

    public bool HasExited => _process!.HasExited;

    public string Memory()
    {
        _process!.Refresh();
        return $"{name} {_process.WorkingSet64 / 1e6:F0} MB after {(DateTime.Now - _process.StartTime).TotalSeconds:F0} s";
    }

    /// <summary>Whether this has been in its log since it last started.</summary>
    public bool Said(string text) => _log.Skip(_logStart).Any(line => line.Contains(text, StringComparison.Ordinal));

    /// <summary>
    /// Makes its outbox with a trigger that copies every entry in the same transaction: the checker's record of what was
    /// produced.
    /// </summary>
    public void PrepareOutbox()
    {
        Directory.CreateDirectory(data);
        OutboxStore.Open(data).Dispose();
        Query("""
            CREATE TABLE produced (id INTEGER PRIMARY KEY, path TEXT, body BLOB);
            CREATE TRIGGER audit AFTER INSERT ON entries BEGIN INSERT INTO produced VALUES (new.id, new.path, new.body); END
            """, _ => 0);
    }

    public long LastProducedId() => Query("SELECT coalesce(max(id), 0) FROM produced", row => row.GetInt64(0))[0];

    public bool HasDeliveredThrough(long id) => Query($"SELECT 1 FROM entries WHERE id <= {id} LIMIT 1", _ => 0).Count == 0;

    /// <param name="dueThroughId">The last entry that the journal must have by now.</param>
    public IEnumerable<Produced> ReadProduced(long dueThroughId) =>
        Query("SELECT id, path, body FROM produced", row =>
            DeliveryMapping.ReadEntry(row.GetFieldValue<byte[]>(2)) is ObservedEntry entry
            ? new Produced(new(row.GetString(1), entry.Run.Run, entry.Sequence), Checker.Fingerprint(entry.Observation),
                row.GetInt64(0) <= dueThroughId)
            : null).OfType<Produced>();

    public void Start()
    {
        Dispose();
        (MemberSince, _logStart) = (null, _log.Count);
        var host = Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet";
        var options = Options.SelectMany(option => new[] { option.Key, option.Value }).Where(word => word.Length > 0);
        var start = Shell.Describe(
            network.On(name, [host, Path.Combine(AppContext.BaseDirectory, "wms.dll"), "run", .. options]));
        start.Environment["WMS_JOURNAL"] = journal;
        start.Environment["WMS_HTTP_TOKEN"] = Operation.Token;
        _process = Process.Start(start)!;
        Follow(_process.StandardOutput, ReadRecord);
        Follow(_process.StandardError, line =>
        {
            _log.Enqueue(line);
            if (line.Contains("is a member of a cluster", StringComparison.Ordinal))
                MemberSince = DateTimeOffset.UtcNow;
        });
    }

    public Task SignalAsync(string signal) =>
        Shell.RunAsync("sh", "-c", string.Create(CultureInfo.InvariantCulture, $"kill -{signal} {_process!.Id}"));

    public async Task<int> ExitAsync()
    {
        await Shell.UntilAsync($"node {name} exits", () => HasExited);
        return _process!.ExitCode;
    }

    public void Dispose()
    {
        _process?.Kill();
        _process?.WaitForExit();
        _process = null;
    }

    // On threads of their own, so that arrival times do not wait for the thread pool.
    private static void Follow(StreamReader output, Action<string> read) => new Thread(() =>
    {
        using (output)
        {
            while (output.ReadLine() is { } line)
                read(line);
        }
    })
    { IsBackground = true }.Start();

    private void ReadRecord(string line)
    {
        var record = JsonElement.Parse(line);
        printed(new(
            new(record.GetProperty("path").GetString()!, record.GetProperty("run").GetString()!,
                record.GetProperty("sequence").GetInt64()),
            record.GetProperty("time").GetDateTimeOffset(),
            DateTimeOffset.UtcNow));
    }

    private List<T> Query<T>(string sql, Func<SqliteDataReader, T> read)
    {
        using var connection = new SqliteConnection($"Data Source={Path.Combine(data, OutboxStore.FileName)};Pooling=false");
        connection.Open();
        using var command = new SqliteCommand(sql, connection);
        using var rows = command.ExecuteReader();
        var results = new List<T>();
        while (rows.Read())
            results.Add(read(rows));
        return results;
    }
}
