using System.Globalization;
using System.Text.Json;
using Akka.Cluster.Sharding;
using Akka.Cluster.Tools.PublishSubscribe;
using Akka.Configuration;
using Akka.Event;
using Akka.Persistence.Sql;
using WmsActors.Pipeline.Journal;
using WmsActors.Pipeline.Serialization;
using WmsActors.Plant.Model;

namespace WmsActors.Pipeline.Cluster;

/// <summary>Akka's configuration: node.conf, under what differs from node to node.</summary>
internal static class NodeConfiguration
{
    public static Config For(PlantPlan plant, NodeOptions options)
    {
        var listen = options.Cluster?.Listen ?? NodeAddress.AnyLoopbackPort;
        var transport = options.Cluster?.TlsDirectory is null ? "akka.remote.dot-netty.tcp" : "wms.tls-transport";
        var own = string.Create(CultureInfo.InvariantCulture, $$"""
            akka.actor.provider = cluster
            akka.remote.enabled-transports = ["{{transport}}"]
            {{transport}}.hostname = {{JsonSerializer.Serialize(listen.Host)}}
            {{transport}}.port = {{listen.Port}}
            akka.cluster.roles = {{JsonSerializer.Serialize(MemberDescription.RolesFor(options.Name, plant))}}
            {{WmsSerializer.Hocon}}
            {{options.Journal.HoconFor("akka.persistence.journal.sql", readOnly: false)}}
            {{options.Journal.HoconFor("akka.persistence.snapshot-store.sql", readOnly: false)}}

            # SQLite has one writer at a time, and makes the others poll.
            akka.persistence.journal.sql.parallelism = {{(options.Journal is SqliteJournal ? 1 : 3)}}
            """);

        using var common = new StreamReader(typeof(NodeConfiguration).Assembly.GetManifestResourceStream("node.conf")!);
        return ConfigurationFactory.ParseString(own)
            .WithFallback(ConfigurationFactory.ParseString(common.ReadToEnd()))
            .WithFallback(SqlPersistence.DefaultConfiguration)
            .WithFallback(ClusterSharding.DefaultConfig())
            .WithFallback(DistributedPubSub.DefaultConfig());
    }
}

/// <summary>Takes the place of the logger that writes to standard output while Akka starts and stops.</summary>
internal sealed class SilentLogger : MinimalLogger
{
    protected override void Log(object message)
    {
    }
}
