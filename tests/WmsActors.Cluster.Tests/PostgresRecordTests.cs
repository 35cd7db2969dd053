using System.Text.Json;
using Xunit.Abstractions;

namespace WmsActors.Cluster.Tests;

public sealed class PostgresRecordTests(ITestOutputHelper output)
{
    [ClusterFact]
    public async Task Export_replay_history_and_verify_read_PostgreSQL_while_the_plant_runs()
    {
        await using var cluster = new TestCluster(output);
        await cluster.StartAsync();
        async Task<string[]> WmsAsync(params string[] words) => (await Shell.OutputOfAsync(cluster.Network.On(TestNetwork.Hub,
        [
            Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet", Path.Combine(AppContext.BaseDirectory, "wms.dll"),
            .. words, "--journal", cluster.Postgres.ConnectionString,
        ]))).Split('\n', StringSplitOptions.RemoveEmptyEntries);

        // The plant goes on measuring, so the later command sees more.
        var exported = await WmsAsync("export", "--format", "jsonl");
        var replayed = await WmsAsync("replay", "--format", "jsonl");
        Assert.NotEmpty(exported);
        Assert.Empty(exported.Except(replayed));

        var minutes = await WmsAsync("export", "--history", "--format", "jsonl");
        var summarized = minutes.Sum(minute => JsonElement.Parse(minute).GetProperty("measurements").GetInt32());
        Assert.InRange(summarized, replayed.Length, int.MaxValue);

        Assert.Contains("nothing is wrong", (await WmsAsync("verify"))[^1], StringComparison.Ordinal);
    }
}
