using Xunit.Abstractions;

namespace WmsActors.Cluster.Tests;

public sealed class JoiningTests(ITestOutputHelper output)
{
    [ClusterFact]
    public async Task A_client_with_no_certificate_or_a_foreign_one_is_refused_and_so_is_a_node_that_is_set_up_wrongly()
    {
        await using var cluster = new TestCluster(output);
        await cluster.StartAsync();
        var member = cluster.Nodes[0];

        using (var anonymous = Shell.Start(
            cluster.Network.On("stranger", "openssl", "s_client", "-quiet", "-connect", member.Options["--listen"])))
        {
            await Shell.UntilAsync("the node hangs up", () => anonymous.HasExited);
            await Shell.UntilAsync("the node says why", () => member.Said("it has no certificate"));
        }

        // It trusts the cluster, so the refusal can only be the cluster's.
        var foreign = cluster.AddNode("stranger");
        await TestCluster.MakeCertificatesAsync(cluster.Folder.PathOf("foreign"), "stranger");
        foreign.Options["--tls"] = cluster.Folder.PathOf("foreign", "stranger");
        File.AppendAllText(
            cluster.Folder.PathOf("foreign", "stranger", "ca.crt"), File.ReadAllText(cluster.Folder.PathOf("tls", "ca.crt")));
        foreign.Start();
        await Shell.UntilAsync("the stranger finds no cluster", () => foreign.Said("not in a cluster yet"));
        Assert.True(member.Said("unable to get local issuer certificate"));
        foreign.Dispose();

        await RefusedAsync(
            cluster.AddNode("stranger", cluster.Postgres.ConnectionString + "-wrong"), "password authentication failed");

        await cluster.Postgres.ExecuteAsync("CREATE DATABASE other");
        await RefusedAsync(cluster.AddNode("stranger", cluster.Postgres.ConnectionString + ";Database=other"), "another journal");

        var mistaken = cluster.AddNode("stranger");
        mistaken.Options["--config"] = TestPlant.Write(cluster.Folder, "changed.toml", lengthCm: 40);
        await RefusedAsync(mistaken, "differs from the cluster's");

        var namesake = cluster.AddNode("stranger");
        namesake.Options["--node"] = member.Name;
        await RefusedAsync(namesake, "already has a node named 'a'");

        var alone = cluster.AddNode("stranger");
        Assert.True(alone.Options.Remove("--listen") & alone.Options.Remove("--join") & alone.Options.Remove("--tls"));
        await RefusedAsync(alone, "in use by another 'wms run'");

        Assert.False(member.Said("node stranger is up") || member.Said("node a is up"));
        await cluster.CheckAsync();
    }

    private static async Task RefusedAsync(TestNode node, string message)
    {
        node.Start();
        Assert.Equal(2, await node.ExitAsync());
        await Shell.UntilAsync($"the node says '{message}'", () => node.Said(message));
        Assert.False(node.Said("   at "));
    }
}
