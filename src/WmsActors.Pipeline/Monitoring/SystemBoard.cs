using WmsActors.Pipeline.Live;

namespace WmsActors.Pipeline.Monitoring;

/// <summary>The nodes of the cluster and what each is doing, at most about a second old. One actor writes it.</summary>
public sealed class SystemBoard
{
    private readonly NodeServices _node;
    private readonly LiveBoard _paths;
    private volatile Shown _shown = new([], null);

    internal SystemBoard(NodeServices node, LiveBoard paths) => (_node, _paths) = (node, paths);

    public string NodeName => _node.Name;

    /// <summary>By name. A node that has not joined yet sees only itself.</summary>
    public ImmutableArray<NodeView> Nodes => _shown.Nodes;

    /// <summary>Why this node's answers do not yet speak for the plant; null when they do.</summary>
    /// <remarks>A journal that goes away later is no such reason: operators then need the node to show them so.</remarks>
    public string? WhyNotReady()
    {
        if (!_node.JournalId.Task.IsCompletedSuccessfully)
            return "it has not reached its journal yet";
        if (_shown.UpSince is not { } since)
            return "it is not a member of a cluster";
        var listening = _node.Time.GetElapsedTime(since);
        return _paths.Paths().Any(path => path.IsStale && listening < path.StaleAfter && listening < TimeSpan.FromSeconds(30))
            ? "it is waiting for the paths' first results"
            : null;
    }

    internal void Show(ImmutableArray<NodeView> nodes, bool isUp) =>
        _shown = new(nodes, isUp ? _shown.UpSince ?? _node.Time.GetTimestamp() : null);

    private sealed record Shown(ImmutableArray<NodeView> Nodes, long? UpSince);
}
