using System.CommandLine;
using WmsActors.Cli.Shell;
using WmsActors.Formats;
using WmsActors.Pipeline;
using WmsActors.Pipeline.Cluster;

namespace WmsActors.Cli.Live;

/// <summary>The options of <c>wms run</c> that say how the node runs.</summary>
internal sealed class NodeArguments
{
    private const int MaxNameLength = 100;

    private readonly JournalOptions _journal = new();
    private readonly Option<TimeSpan?> _duration = TimeOptions.Duration("--duration",
        "Measure for this long, such as 10s or 2h; by default until Ctrl-C.");
    private readonly Option<double?> _outboxMB = CommonOptions.Positive(
        "--outbox-mb", $"The most that waits on disk while the journal is away; by default {NodeOptions.DefaultOutboxLimitMB}.");

    private readonly Option<string?> _node = new("--node")
    {
        Description = "This node's name, which a station's 'host' refers to.",
        HelpName = "name",
    };
    private readonly Option<string?> _listen = new("--listen")
    {
        Description = "Run in a cluster, reached at this address.",
        HelpName = "host:port",
    };
    private readonly Option<string?> _join = new("--join")
    {
        Description = "The cluster's nodes; this one may be among them.",
        HelpName = "host:port,…",
    };
    private readonly Option<string?> _tls = new("--tls")
    {
        Description = "Mutual TLS between nodes, from ca.crt, tls.crt and tls.key in this folder.",
        HelpName = "dir",
    };
    private readonly Option<bool> _insecure = new("--insecure")
    {
        Description = "Listen beyond loopback without TLS, so that anyone who can connect may join.",
    };
    private readonly Option<bool> _newPlant = new("--new-plant")
    {
        Description = "Join although the plant file differs from the cluster's.",
    };

    public IEnumerable<Option> Options =>
        [_journal.Data, _duration, _journal.Journal, _node, _listen, _join, _tls, _insecure, _newPlant, _outboxMB];

    public NodeOptions Read(ParseResult arguments)
    {
        var cluster = ReadCluster(arguments);
        var name = arguments.GetValue(_node)
            ?? (cluster is { Listen.Port: > 0 } ? $"{Environment.MachineName}:{cluster.Listen.Port}" : Environment.MachineName);
        if (string.IsNullOrWhiteSpace(name) || name.Length > MaxNameLength || name.Any(char.IsControl))
            throw new InputException($"--node must be a name of 1 to {MaxNameLength} printable characters.");

        return new(_journal.DataDirectory(arguments), name)
        {
            Journal = _journal.ToWrite(arguments),
            Cluster = cluster,
            Duration = arguments.GetValue(_duration),
            OutboxLimitBytes = (long)Math.Ceiling(1e6 * (arguments.GetValue(_outboxMB) ?? NodeOptions.DefaultOutboxLimitMB)),
        };
    }

    private ClusterOptions? ReadCluster(ParseResult arguments)
    {
        var (listen, join) = (arguments.GetValue(_listen), arguments.GetValue(_join));
        if (listen is null && join is null)
        {
            Option[] forClusters = [_tls, _insecure, _newPlant];
            return Array.Find(forClusters, option => arguments.GetResult(option) is { Implicit: false }) is { } stray
                ? throw new InputException($"{stray.Name} is for a node of a cluster. Give --listen too.")
                : null;
        }

        var seeds = join?.Split(',', StringSplitOptions.TrimEntries).Select(seed => NodeAddress.Parse(seed, _join.Name));
        return new(listen is null ? NodeAddress.AnyLoopbackPort : NodeAddress.Parse(listen, _listen.Name), [.. seeds ?? []])
        {
            TlsDirectory = arguments.GetValue(_tls),
            Insecure = arguments.GetValue(_insecure),
            NewPlant = arguments.GetValue(_newPlant),
        };
    }
}
