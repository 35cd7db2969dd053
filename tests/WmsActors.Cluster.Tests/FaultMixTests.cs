using System.Globalization;
using WmsActors.Pipeline.Journal;
using Xunit.Abstractions;

namespace WmsActors.Cluster.Tests;

public sealed class FaultMixTests(ITestOutputHelper output)
{
    [ClusterFact("WMS_FAULT_MINUTES")]
    public async Task A_seeded_random_mix_of_faults_loses_and_duplicates_nothing()
    {
        var (minutes, seed) = (Setting("WMS_FAULT_MINUTES", 20), Setting("WMS_FAULT_SEED", 1));
        var random = new Random(seed);
        await using var cluster = new TestCluster(output);
        await cluster.StartAsync();
        cluster.Report($"seed {seed}; memory at the start: {string.Join(", ", cluster.Nodes.Select(node => node.Memory()))}");

        var faults = 0;
        for (var end = DateTimeOffset.UtcNow.AddMinutes(minutes); DateTimeOffset.UtcNow < end; faults++)
        {
            await Task.Delay(random.Next(5000));
            var (node, coin, seconds) = (cluster.Nodes[random.Next(3)], random.Next(2) == 0, random.Next(5, 61));
            await (random.Next(6) switch
            {
                0 => cluster.KillAsync(node),
                1 => cluster.TerminateAsync(node),
                2 => cluster.StopPostgresAsync(TimeSpan.FromSeconds(seconds), coin ? "fast" : "immediate"),
                3 => cluster.FreezeAsync(node),
                4 => cluster.PartitionAsync(node, fromDatabaseToo: coin),
                _ => KillAndRestartAllAsync(cluster),
            });
        }

        cluster.Report($"memory at the end: {string.Join(", ", cluster.Nodes.Select(node => node.Memory()))}");
        var evidence = await cluster.CheckAsync();
        var gaps = evidence.Gaps.CountBy(gap => gap.Cause).Select(cause => $"{cause.Value} {cause.Key}");
        cluster.Report(
            $"{faults} faults, {evidence.Events<Measured>().Count()} measurements, no problem found; gaps: " +
            $"{string.Join(", ", gaps)}");
    }

    private static async Task<TimeSpan> KillAndRestartAllAsync(TestCluster cluster)
    {
        var since = DateTimeOffset.UtcNow;
        await cluster.KillAllAsync();
        return await cluster.RestartAsync(cluster.Nodes, since, "all nodes killed");
    }

    private static int Setting(string variable, int fallback) =>
        Environment.GetEnvironmentVariable(variable) is { } text ? int.Parse(text, CultureInfo.InvariantCulture) : fallback;
}
