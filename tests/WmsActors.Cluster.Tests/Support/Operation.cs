using System.Text.Json;
using WmsActors.Formats.Results;
using WmsActors.Pipeline.Journal;

namespace WmsActors.Cluster.Tests.Support;

/// <summary>What an operator does and sees, through each node's own API.</summary>
internal static class Operation
{
    public const string Token = "token-of-the-cluster-tests";

    private const double PressureAtm = 1.01;

    public static void ServeHttp(this TestCluster cluster)
    {
        foreach (var node in cluster.Nodes)
            node.Options["--http"] = "http://127.0.0.1:5080";
    }

    /// <summary>On every path, so that each node has some of them, and through the nodes in turn.</summary>
    public static Task AcknowledgeAndSetPressureAsync(this TestCluster cluster) => Task.WhenAll(
        TestPlant.Paths.Select(async (path, index) =>
        {
            var node = cluster.Nodes[index % cluster.Nodes.Length];
            await cluster.AskAsync(node, "POST /api/alarms/acknowledge", new { path, alarm = TestPlant.Warm, by = "day shift" });
            await cluster.AskAsync(node, "PUT /api/pressure", new { path, pressure_atm = PressureAtm });
        }));

    /// <summary>Asserts that every node still shows those changes, and the journal's record for each counter.</summary>
    public static async Task<Evidence> CheckOperationAsync(this TestCluster cluster)
    {
        var shown = await Task.WhenAll(cluster.Nodes.Select(async node => (
            Paths: await cluster.AskAsync(node, "GET /api/paths"),
            Alarms: (await cluster.AskAsync(node, "GET /api/alarms")).EnumerateArray()
                .Where(alarm => alarm.GetProperty("alarm").GetString() == TestPlant.Warm).Select(alarm => $"{alarm}").ToList())));
        var evidence = await cluster.CheckAsync();

        Assert.All(shown, node =>
        {
            Assert.Equal(shown[0].Alarms, node.Alarms);
            Assert.Equal(TestPlant.Paths.Length, node.Alarms.Count(alarm => alarm.Contains("\"acknowledged_by\":\"day shift\"")));
            Assert.Equal(TestPlant.Paths, node.Paths.EnumerateArray().Select(path => path.GetProperty("path").GetString()));
            Assert.All(node.Paths.EnumerateArray(), path =>
            {
                var name = path.GetProperty("path").GetString()!;
                var measured = evidence.Events<Measured>(name).ElementAt(path.GetProperty("counter").GetInt32() - 1);
                Assert.StartsWith(ResultJson.Serialize(measured.ToRecord(name))[..^1], path.GetRawText());
                Assert.Equal(PressureAtm, measured.Result.PressureAtm);
            });
        });
        Assert.Equal(TestPlant.Paths.Length, evidence.Events<AlarmChanged>().Count(change => change.Alarm == TestPlant.Warm));
        return evidence;
    }

    // The node's loopback is in its own network namespace, which bash can reach and this process cannot.
    private static async Task<JsonElement> AskAsync(this TestCluster cluster, TestNode node, string request, object? body = null)
    {
        var json = body is null ? "" : JsonSerializer.Serialize(body);
        var reply = await Shell.OutputOfAsync(cluster.Network.On(
            node.Name, "bash", "-c", "exec 3<>/dev/tcp/127.0.0.1/5080 && printf %s \"$0\" >&3 && cat <&3",
            $"{request} HTTP/1.0\r\nHost: 127.0.0.1:5080\r\nAuthorization: Bearer {Token}\r\n"
                + $"Content-Type: application/json\r\nContent-Length: {json.Length}\r\n\r\n{json}"));
        Assert.True(reply.StartsWith("HTTP/1.1 200", StringComparison.Ordinal), $"{request} on {node.Name}: {reply}");
        return JsonElement.Parse(reply.Split("\r\n\r\n", 2)[1]);
    }
}
