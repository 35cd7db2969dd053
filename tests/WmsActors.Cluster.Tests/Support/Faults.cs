namespace WmsActors.Cluster.Tests.Support;

/// <summary>
/// Each fault is made and mended, and returns when the cluster has settled. The test restarts nodes, as a service manager would.
/// </summary>
/// <remarks>
/// Where a time is returned, it is the longest that any path of a station that may move went without a new committed result.
/// </remarks>
internal static class Faults
{
    /// <summary>The node stays away until the others have taken over.</summary>
    public static async Task<TimeSpan> KillAsync(this TestCluster cluster, TestNode node)
    {
        var since = DateTimeOffset.UtcNow;
        await node.SignalAsync("KILL");
        await node.ExitAsync();
        await cluster.UntilMeasuringAsync(TestPlant.MovablePaths, DateTimeOffset.UtcNow);
        return await cluster.RestartAsync([node], since, $"kill -9 of {node.Name}");
    }

    public static async Task<TimeSpan> TerminateAsync(this TestCluster cluster, TestNode node)
    {
        var since = DateTimeOffset.UtcNow;
        await node.SignalAsync("TERM");
        Assert.Equal(0, await node.ExitAsync());
        return await cluster.RestartAsync([node], since, $"SIGTERM of {node.Name}");
    }

    /// <summary>Returns how long after the server's return every path had caught up.</summary>
    public static async Task<TimeSpan> StopPostgresAsync(this TestCluster cluster, TimeSpan duration, string mode = "fast")
    {
        await cluster.Postgres.StopAsync(mode);
        await Task.Delay(duration);
        var returned = DateTimeOffset.UtcNow;
        await cluster.Postgres.StartAsync();

        // A path's entries arrive in order, so a fresh one means that its backlog is in.
        await Shell.UntilAsync("the backlogs are journaled", cluster.IsCurrent);
        var caughtUp = DateTimeOffset.UtcNow - returned;
        cluster.Report(
            $"PostgreSQL stopped ({mode}) for {duration.TotalSeconds:F0} s: caught up in {caughtUp.TotalSeconds:F1} s");
        await cluster.SettleAsync();
        return caughtUp;
    }

    public static async Task<TimeSpan> FreezeAsync(this TestCluster cluster, TestNode node)
    {
        var since = DateTimeOffset.UtcNow;
        await node.SignalAsync("STOP");
        await Task.Delay(TimeSpan.FromSeconds(20));
        await node.SignalAsync("CONT");
        Assert.Equal(1, await node.ExitAsync());
        return await cluster.RestartAsync([node], since, $"{node.Name} frozen for 20 s");
    }

    /// <summary>The node is restarted while it is still cut off, when it must not start a cluster of its own.</summary>
    public static async Task<TimeSpan> PartitionAsync(this TestCluster cluster, TestNode node, bool fromDatabaseToo)
    {
        var others = cluster.Nodes.Remove(node).Select(other => other.Name)
            .Concat(fromDatabaseToo ? [TestNetwork.Hub] : []).ToList();
        var since = DateTimeOffset.UtcNow;
        await cluster.Network.CutAsync(node.Name, others);
        Assert.Equal(1, await node.ExitAsync());
        await cluster.UntilMeasuringAsync(TestPlant.MovablePaths, DateTimeOffset.UtcNow);

        node.Start();
        await Shell.UntilAsync("the minority says that it is alone", () => node.Said("not in a cluster yet"));
        Assert.Null(node.MemberSince);

        await cluster.Network.HealAsync(node.Name, others);
        return await cluster.RestartAsync([], since, $"{node.Name} cut off from {string.Join(", ", others)}");
    }

    public static async Task KillAllAsync(this TestCluster cluster)
    {
        await Task.WhenAll(cluster.Nodes.Select(node => node.SignalAsync("KILL")));
        await Task.WhenAll(cluster.Nodes.Select(node => node.ExitAsync()));
    }

    public static async Task<TimeSpan> RestartAsync(
        this TestCluster cluster, IEnumerable<TestNode> nodes, DateTimeOffset since, string fault)
    {
        foreach (var node in nodes)
            node.Start();
        await cluster.SettleAsync();
        var silence = cluster.LongestSilence(TestPlant.MovablePaths, since);
        cluster.Report($"{fault} at {since:HH:mm:ss.f}: longest silence {silence.TotalSeconds:F1} s");
        return silence;
    }
}
