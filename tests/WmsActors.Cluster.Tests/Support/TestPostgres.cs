using WmsActors.Pipeline.Journal;

namespace WmsActors.Cluster.Tests.Support;

/// <summary>
/// A PostgreSQL server of the test's own, from Debian's package. Nodes reach it by password, the test by its socket.
/// </summary>
internal sealed class TestPostgres(TestNetwork network) : IAsyncDisposable
{
    private readonly TempFolder _folder = new();
    private readonly string _programs = Path.Combine(Directory.GetDirectories("/usr/lib/postgresql").Order().Last(), "bin");

    public string Password { get; } = $"secret-{Guid.NewGuid():N}";

    public string ConnectionString => $"Host={TestNetwork.AddressOf(TestNetwork.Hub)};Username=postgres;Password={Password}";

    public JournalDatabase Journal => JournalDatabase.OnPostgres($"Host={_folder.Root};Username=postgres;Pooling=false");

    public async Task CreateAsync()
    {
        var passwordFile = _folder.Write("password", Password);
        await Shell.RunAsync("chown", "-R", "postgres", _folder.Root);
        await RunAsync("initdb", "--no-sync", "--auth-local=trust", $"--pwfile={passwordFile}", "--auth-host=scram-sha-256");
        File.AppendAllText(_folder.PathOf("data", "pg_hba.conf"), "host all all samenet scram-sha-256\n");
        await StartAsync();
    }

    public Task StartAsync() => RunAsync("pg_ctl", "start", "--wait", "--log", _folder.PathOf("log"),
        "-o", $"-h {TestNetwork.AddressOf(TestNetwork.Hub)} -k {_folder.Root}");

    /// <param name="mode">"fast" for a clean stop, "immediate" for a crash.</param>
    public Task StopAsync(string mode = "fast") => RunAsync("pg_ctl", "stop", "--wait", "--mode", mode);

    public async Task ExecuteAsync(string sql)
    {
        await using var connection = Journal.Connect(readOnly: false);
        await connection.OpenAsync();
        await connection.ExecuteAsync(sql, default);
    }

    public async ValueTask DisposeAsync()
    {
        if (File.Exists(_folder.PathOf("data", "postmaster.pid")))
            await StopAsync("immediate");
        _folder.Dispose();
    }

    private Task RunAsync(string program, params string[] arguments) => Shell.RunAsync(network.On(TestNetwork.Hub,
        ["runuser", "-u", "postgres", "--", Path.Combine(_programs, program), "--pgdata", _folder.PathOf("data"), .. arguments]));
}
