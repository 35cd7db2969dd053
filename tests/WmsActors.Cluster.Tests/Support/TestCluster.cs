using System.Collections.Concurrent;
using WmsActors.Pipeline.Journal;
using Xunit.Abstractions;

namespace WmsActors.Cluster.Tests.Support;

/// <summary>Three nodes with mutual TLS and their database, each in a network namespace, and what they have printed.</summary>
internal sealed class TestCluster : IAsyncDisposable
{
    private static readonly TimeSpan Fresh = TimeSpan.FromSeconds(1);

    // Longer than the cluster's rebalance interval.
    private static readonly TimeSpan Calm = TimeSpan.FromSeconds(4);

    private readonly ITestOutputHelper _output;
    private readonly ConcurrentDictionary<MeasurementId, Printed> _firstPrinted = new();
    private readonly ConcurrentDictionary<string, Printed> _newest = new();
    private readonly List<TestNode> _allNodes = [];

    public TestCluster(ITestOutputHelper output)
    {
        _output = output;
        Postgres = new(Network);
        Plant = TestPlant.Write(Folder, "plant.toml", lengthCm: 20);
        Nodes = [AddNode("a"), AddNode("b"), AddNode("c")];
    }

    public TempFolder Folder { get; } = new();

    public TestNetwork Network { get; } = new();

    public TestPostgres Postgres { get; }

    public string Plant { get; }

    public ImmutableArray<TestNode> Nodes { get; }

    public TestNode Pinned => Nodes.Single(node => node.Name == TestPlant.PinnedHost);

    /// <summary>The oldest member first.</summary>
    public List<TestNode> ByAge => [.. Nodes.OrderBy(node => node.MemberSince)];

    public static Task MakeCertificatesAsync(string directory, params string[] nodes) =>
        Shell.RunAsync(["bash", Path.Combine(AppContext.BaseDirectory, "make-certificates.sh"), directory, .. nodes]);

    /// <summary>A node with the options of the others, which the caller starts.</summary>
    public TestNode AddNode(string name, string? journal = null)
    {
        var node = new TestNode(
            name, Folder.PathOf($"data-{_allNodes.Count}"), Network, journal ?? Postgres.ConnectionString, Note);
        node.Options["--config"] = Plant;
        node.Options["--tls"] = Folder.PathOf("tls", name);
        node.Options["--join"] = string.Join(',', "abc".Select(host => $"{TestNetwork.AddressOf($"{host}")}:{TestNode.Port}"));
        _allNodes.Add(node);
        return node;
    }

    /// <summary>Starts all three at once on an empty database.</summary>
    public async Task StartAsync()
    {
        await Network.CreateAsync();
        await Postgres.CreateAsync();
        await MakeCertificatesAsync(Folder.PathOf("tls"), "a", "b", "c", "stranger");
        foreach (var node in Nodes)
        {
            node.PrepareOutbox();
            node.Start();
        }

        await SettleAsync();
    }

    /// <summary>Waits until all three are members, and every path has been measuring in one run for some seconds since.</summary>
    public Task SettleAsync() => Shell.UntilAsync("the cluster settles", () =>
    {
        Assert.All(Nodes, node => Assert.False(node.HasExited, $"Node {node.Name} has exited."));
        return Nodes.All(node => DateTimeOffset.UtcNow - node.MemberSince > Calm)
            && IsCurrent()
            && _newest.Values.All(newest => newest.Id.Sequence > 10);
    });

    /// <summary>Whether every path has a committed result that is less than a second old.</summary>
    public bool IsCurrent() =>
        TestPlant.Paths.All(path => _newest.TryGetValue(path, out var newest) && DateTimeOffset.UtcNow - newest.Time < Fresh);

    public Task UntilMeasuringAsync(IEnumerable<string> paths, DateTimeOffset after) =>
        Shell.UntilAsync("the paths measure again", () => paths.All(path => _newest[path].Time > after));

    /// <summary>The greatest age that the newest committed result of any of these paths has reached since then.</summary>
    public TimeSpan LongestSilence(IEnumerable<string> paths, DateTimeOffset since)
    {
        var longest = TimeSpan.Zero;
        foreach (var path in _firstPrinted.Values.Where(printed => paths.Contains(printed.Id.Path))
            .GroupBy(printed => printed.Id.Path))
        {
            var newest = DateTimeOffset.MinValue;
            foreach (var (time, arrivedAt) in path.Select(printed => (printed.Time, printed.ArrivedAt))
                .Append((since, DateTimeOffset.UtcNow)).OrderBy(printed => printed.Item2))
            {
                if (arrivedAt > since && arrivedAt - newest > longest)
                    longest = arrivedAt - newest;
                newest = time > newest ? time : newest;
            }
        }

        return longest;
    }

    /// <summary>Waits until all that has been produced so far is acknowledged, and reads the journal.</summary>
    public async Task<Evidence> GatherAsync()
    {
        var due = Nodes.ToDictionary(node => node, node => node.LastProducedId());
        await Shell.UntilAsync("the outboxes drain", () => due.All(node => node.Key.HasDeliveredThrough(node.Value)));

        var printed = _firstPrinted.Keys.ToImmutableList();
        var journal = ImmutableList.CreateBuilder<Stored>();
        await using var reader = await JournalReader.OpenAsync(Postgres.Journal, default);
        foreach (var path in await reader.PathsAsync())
        {
            await foreach (var (sequenceNr, happened) in reader.EventsAsync(path))
                journal.Add(new(path, sequenceNr, happened));
        }

        return new([.. due.SelectMany(node => node.Key.ReadProduced(node.Value))], printed, journal.ToImmutable());
    }

    /// <summary>Asserts the promise, and that no log has the password.</summary>
    public async Task<Evidence> CheckAsync()
    {
        var evidence = await GatherAsync();
        var problems = Checker.Problems(evidence);
        Assert.True(problems.Count == 0, $"{problems.Count} problems:\n{string.Join('\n', problems.Take(20))}");
        Assert.Equal(TestPlant.Paths.Order(),
            evidence.Produced.Where(entry => entry.IsDue).Select(entry => entry.Id.Path).Distinct().Order());
        Assert.DoesNotContain(
            _allNodes.SelectMany(node => node.Log), line => line.Contains(Postgres.Password, StringComparison.Ordinal));
        return evidence;
    }

    /// <summary>Writes a figure to the test's output, with the load average that it was measured under.</summary>
    public void Report(string figure) =>
        _output.WriteLine(
            $"FIGURE {DateTimeOffset.UtcNow:HH:mm:ss.f} {figure} (load {File.ReadAllText("/proc/loadavg").Split(' ')[0]})");

    public async ValueTask DisposeAsync()
    {
        _allNodes.ForEach(node => node.Dispose());
        foreach (var line in _allNodes.SelectMany(node => node.Log.Select(line => (Node: node.Name, Text: line)))
            .OrderBy(line => line.Text, StringComparer.Ordinal))
            _output.WriteLine($"{line.Node}: {line.Text}");
        await Postgres.DisposeAsync();
        await Network.DisposeAsync();
        Folder.Dispose();
    }

    private void Note(Printed printed)
    {
        _firstPrinted.TryAdd(printed.Id, printed);
        _newest.AddOrUpdate(printed.Id.Path, printed, (_, newest) => newest.Time > printed.Time ? newest : printed);
    }
}
