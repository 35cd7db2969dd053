using Akka.Actor;
using Akka.TestKit;
using WmsActors.Pipeline.Journal;
using WmsActors.Pipeline.Outbox;
using WmsActors.Pipeline.Paths;
using WmsActors.Pipeline.Serialization;
using WmsActors.Spectroscopy.Retrieval;
using static WmsActors.Pipeline.Tests.Support.Examples;

namespace WmsActors.Pipeline.Tests;

/// <summary>Against a real SQLite journal, with the test as the outbox.</summary>
public sealed class PathActorTests : ActorTest, IAsyncLifetime
{
    private static readonly RunStarted First = Run("first");

    private readonly TestProbe _feed;

    public PathActorTests()
    {
        _feed = CreateTestProbe();
        Node = Node with { Retrieve = (observation, _) => observation.FramesUsed < 0 ? throw new ArithmeticException() : Good };
    }

    public async Task InitializeAsync() => Node.JournalId.SetResult(await Journal.OpenAsync(default));

    public Task DisposeAsync() => Task.CompletedTask;

    [Fact]
    public async Task It_asks_for_settings_then_commits_before_it_publishes_or_acknowledges()
    {
        var path = StartPath();
        path.Tell(Batch(First.Observed(1, 3)) with { Settings = default });
        await ExpectMsgAsync<SendSettings>();

        await SqlAsync("CREATE TRIGGER broken BEFORE INSERT ON journal BEGIN SELECT RAISE(ABORT, 'disk error'); END");
        await WatchAsync(path);
        path.Tell(Batch(First.Observed(1, 3)));
        await ExpectTerminatedAsync(path);
        Assert.False(_feed.HasMessages);

        await SqlAsync("DROP TRIGGER broken");
        await DeliverAsync(StartPath(), First.Observed(1, 3));
        Assert.Equal(3, (await _feed.ExpectMsgAsync<ResultFeed.Publish>()).Committed.Measurements.Length);
        Assert.Equal([1, 2, 3], await SequencesAsync());
    }

    [Fact]
    public async Task A_stale_writer_can_neither_duplicate_nor_overwrite()
    {
        var stale = StartPath();
        await DeliverAsync(stale, First.Observed(1, 2));
        await DeliverAsync(StartPath(), First.Observed(3, 4));

        await WatchAsync(stale);
        stale.Tell(Batch(First.Observed(3, 6)));
        await ExpectTerminatedAsync(stale);
        await DeliverAsync(StartPath(), First.Observed(3, 6));

        Assert.Equal([1, 2, 3, 4, 5, 6], await SequencesAsync());
    }

    [Fact]
    public async Task It_recovers_from_its_snapshot_without_the_events_before_it()
    {
        var path = StartPath();
        await DeliverAsync(path, First.Observed(1, PathActor.EventsPerSnapshot));
        await DeliverAsync(path, First.Observed(501, 502));
        await AwaitAssertAsync(async () => Assert.Single(await SqlAsync("SELECT sequence_number FROM snapshot")), Patience);
        await path.GracefulStop(Patience);
        await SqlAsync("UPDATE journal SET message = x'FFFF' WHERE sequence_number <= (SELECT sequence_number FROM snapshot)");

        await DeliverAsync(StartPath(), First.Observed(499, 503));

        Assert.Equal([503], await SqlAsync("SELECT count(*) FROM journal WHERE manifest = 'measured'"));
        Assert.Equal([1], await SqlAsync("SELECT count(*) FROM journal WHERE manifest = 'settings'"));
    }

    [Fact]
    public async Task A_damaged_snapshot_is_discarded_and_the_events_tell_what_is_a_repeat()
    {
        var path = StartPath();
        await DeliverAsync(path, First.Observed(1, PathActor.EventsPerSnapshot));
        await AwaitAssertAsync(async () => Assert.Single(await SqlAsync("SELECT sequence_number FROM snapshot")), Patience);
        await path.GracefulStop(Patience);
        await SqlAsync("UPDATE snapshot SET snapshot = x'FFFF'");

        Assert.True(await StartPath().WatchAsync().WaitAsync(Patience));
        await AwaitAssertAsync(async () => Assert.Empty(await SqlAsync("SELECT sequence_number FROM snapshot")), Patience);
        await DeliverAsync(StartPath(), First.Observed(499, 501));

        Assert.Equal([501], await SqlAsync("SELECT count(*) FROM journal WHERE manifest = 'measured'"));
    }

    [Fact]
    public async Task An_observation_that_cannot_be_solved_or_read_does_not_hold_up_the_next()
    {
        var batch = Batch([First.Observed(1) with { Observation = new(-1, 0, []) }, First.Observed(2), First.Observed(3)]);

        StartPath().Tell(batch with { Entries = batch.Entries.SetItem(1, new byte[] { 0xFF }) });

        await ExpectMsgAsync<Delivered>();
        var measurements = (await _feed.ExpectMsgAsync<ResultFeed.Publish>()).Committed.Measurements;
        Assert.Equal([(1, ResultStatus.Failure, null), (3, ResultStatus.Good, 1000)],
            measurements.Select(measured => ((int)measured.Sequence, measured.Result.Status, measured.Result.TemperatureK)));
        Assert.Equal([Reasons.SolverError], measurements[0].Result.Reasons.AsEnumerable());
        Assert.Equal([1], await SqlAsync("SELECT count(*) FROM journal WHERE manifest = 'gap'"));
    }

    private static Deliver Batch(IEnumerable<OutboxEntry> entries) =>
        new("cell", 7, [.. entries.Select(entry => new ReadOnlyMemory<byte>(entry.ToBytes()))],
            Examples.Settings.Digest)
        { Settings = Examples.Settings.ToBytes() };

    private IActorRef StartPath() => Sys.ActorOf(PathActor.PropsFor("cell", Node, _feed));

    private async Task DeliverAsync(IActorRef path, IEnumerable<OutboxEntry> entries)
    {
        path.Tell(Batch(entries), TestActor);
        await ExpectMsgAsync(new Delivered("cell", 7));
    }

    private async Task<List<long>> SqlAsync(string sql)
    {
        await using var connection = Journal.Connect(readOnly: false);
        await connection.OpenAsync();
        return await connection.QueryAsync(sql, row => row.GetInt64(0), default);
    }

    private async Task<List<long>> SequencesAsync()
    {
        await using var reader = await JournalReader.OpenAsync(Journal, default);
        return await reader.EventsAsync("cell").Select(stored => stored.Event).OfType<Measured>()
            .Select(measured => measured.Sequence).ToListAsync();
    }
}
