using System.Runtime.Serialization;
using Akka.Actor;
using Microsoft.Extensions.Logging.Abstractions;
using WmsActors.Formats.Results;
using WmsActors.Pipeline.Journal;
using WmsActors.Plant.Model;
using WmsActors.Spectroscopy.Retrieval;

namespace WmsActors.Pipeline.Tests;

/// <summary>A whole node in the test's process.</summary>
public sealed class PlantNodeTests : IDisposable
{
    private static readonly StationPlan Rack = Examples.Station("rack");

    private readonly TempFolder _data = new();
    private readonly List<ResultRecord> _shown = [];

    public void Dispose() => _data.Dispose();

    [Fact]
    public async Task A_restart_continues_the_journal_with_a_gap_and_every_result_can_be_computed_again_from_it()
    {
        foreach (var lengthCm in new[] { 20, 40 })
        {
            var plant = Rack with
            {
                Paths = [Rack.Paths[0] with { LengthCm = lengthCm },
                Rack.Paths[1] with { Simulate = new() { BlockedFromS = 0 } }]
            };
            await using var node = await StartAsync(plant, TimeSpan.FromSeconds(3 * Rack.Layout.FrameS));
            await node.Finished.WaitAsync(Examples.Patience);
            await StopAsync(node);
        }

        var events = await EventsAsync("rack-0");
        Assert.Equal([20, 40], events.OfType<SettingsChanged>().Select(change => change.Settings.Retrieval.LengthCm));
        Assert.Equal(GapCauses.Stopped, Assert.Single(events.OfType<GapRecorded>()).Cause);
        Assert.Equal([1, 2, 3, 1, 2, 3], events.OfType<Measured>().Select(measured => measured.Sequence));
        Assert.Equal(
            _shown.Where(record => record.Path == "rack-0").Select(ResultJson.Serialize),
            events.OfType<Measured>().Select(measured => measured with
            {
                Result = GasRetrieval.Solve(
                    measured.Observation, ((SettingsChanged)events[(int)measured.SettingsEvent - 1]).Settings.Retrieval),
            }).Select(replayed => ResultJson.Serialize(replayed.ToRecord("rack-0"))));

        var blocked = _shown.FindAll(record => record.Path == "rack-1");
        Assert.Equal(6, blocked.Count);
        Assert.All(
            blocked, record => Assert.Equal((ResultStatus.Failure, null), (record.Result.Status, record.Result.TemperatureK)));
    }

    [Fact]
    public async Task Whichever_actor_fails_behind_the_station_nothing_is_lost_or_repeated()
    {
        await using var node = await StartAsync(Rack);
        foreach (var path in new[] { "/system/sharding/paths/*/rack-0/solver", "/system/sharding/paths/*/rack-0",
            "/user/outbox/worker" })
        {
            await AwaitResultsOfBothPathsAsync(node);
            var identity = new TaskCompletionSource<IActorRef>();
            node.System.ActorSelection(path)
                .Tell(new Identify(null), node.System.ActorOf(Props.Create(() => new Finder(identity))));
            var victim = await identity.Task.WaitAsync(Examples.Patience);
            victim.Tell(Kill.Instance);
            await victim.WatchAsync().WaitAsync(Examples.Patience);
        }

        await AwaitResultsOfBothPathsAsync(node);
        await StopAsync(node);

        foreach (var path in Rack.Paths)
        {
            var events = await EventsAsync(path.Name);
            var sequences = events.OfType<Measured>().Select(measured => measured.Sequence).ToList();
            Assert.Equal(sequences.Distinct().Order(), sequences);
            Assert.All(events.OfType<GapRecorded>(), gap => Assert.Equal(GapCauses.FramesDropped, gap.Cause));
            Assert.Equal(sequences[^1], sequences.Count + events.OfType<GapRecorded>().Sum(gap => gap.Missing));
        }
    }

    [Fact]
    public async Task No_serializer_that_a_peer_could_name_builds_a_type_of_the_peers_choosing()
    {
        await using var node = await StartAsync(Rack, TimeSpan.FromMilliseconds(1));
        var serialization = node.System.Serialization;
        var json = """{"$type":"System.Text.StringBuilder, System.Private.CoreLib"}"""u8.ToArray();

        // Those that stay open build only types of their own. One that an upgrade of Akka adds must be looked at, and added here.
        var open = node.System.Settings.Config.GetConfig("akka.actor.serializers").AsEnumerable()
            .Select(entry => Type.GetType(entry.Value.GetString(), throwOnError: true)!)
            .Where(type => type.Assembly != typeof(PlantNode).Assembly);
        Assert.Equal(
            "ByteArray ClusterMessage ClusterShardingMessage ClusterSingletonMessage DistributedPubSubMessage MessageContainer "
            + "PersistenceSnapshot Primitives ReplicatedData ReplicatorMessage",
            string.Join(' ', open.Select(type => type.Name.Replace("Serializer", "")).Order()));
        foreach (var (serializer, manifest) in new[] { (1, "System.Object"), (2, "Google.Protobuf.WellKnownTypes.Any"), (3, ""),
            (7, ""), (16, "STF"), (22, "Failed") })
            Assert.Contains("refused",
                Assert.Throws<SerializationException>(() => serialization.Deserialize(json, serializer, manifest)).Message);
        await node.Finished.WaitAsync(Examples.Patience);
    }

    private Task<PlantNode> StartAsync(StationPlan station, TimeSpan? duration = null) =>
        PlantNode.StartAsync(new([station]), new(_data.Root, "a") { Duration = duration }, NullLoggerProvider.Instance, default);

    private async Task StopAsync(PlantNode node)
    {
        await node.DisposeAsync();
        _shown.AddRange(await node.Results.ReadAllAsync().ToListAsync());
    }

    private static async Task AwaitResultsOfBothPathsAsync(PlantNode node)
    {
        var (now, waiting) = (DateTimeOffset.UtcNow, Rack.Paths.Select(path => path.Name).ToHashSet());
        while (waiting.Count > 0)
        {
            if (await node.Results.ReadAsync().AsTask().WaitAsync(Examples.Patience) is var record && record.Time > now)
                waiting.Remove(record.Path);
        }
    }

    private async Task<List<IPathEvent>> EventsAsync(string path)
    {
        await using var reader = await JournalReader.OpenAsync(JournalDatabase.InDirectory(_data.Root), default);
        return await reader.EventsAsync(path).Select(stored => stored.Event).ToListAsync();
    }

    /// <summary>A wildcard is answered by every branch that it does not match, too.</summary>
    private sealed class Finder : ReceiveActor
    {
        public Finder(TaskCompletionSource<IActorRef> found) =>
            Receive<ActorIdentity>(identity => identity.Subject is not null, identity => found.TrySetResult(identity.Subject));
    }
}
