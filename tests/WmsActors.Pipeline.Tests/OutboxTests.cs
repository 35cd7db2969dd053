using Akka.Actor;
using Microsoft.Data.Sqlite;
using Microsoft.Extensions.Logging.Abstractions;
using WmsActors.Formats;
using WmsActors.Pipeline.Journal;
using WmsActors.Pipeline.Outbox;
using WmsActors.Pipeline.Paths;
using WmsActors.Pipeline.Serialization;
using static WmsActors.Pipeline.Tests.Support.Examples;

namespace WmsActors.Pipeline.Tests;

public sealed class OutboxTests : ActorTest
{
    private static readonly RunStarted First = Run("first");

    [Fact]
    public async Task It_repeats_a_batch_until_that_is_acknowledged_even_across_its_own_failure()
    {
        var outbox = Sys.ActorOf(OutboxActor.PropsFor(Node, Folder.Root, long.MaxValue, Task.FromResult(TestActor)), "outbox");
        Node.Postings.TryAdd(Post(First.Observed(1)));
        var batch = await ExpectMsgAsync<Deliver>();
        Assert.Equal(batch.ThroughId, (await ExpectMsgAsync<Deliver>()).ThroughId);

        var failed = LastSender;
        await KillAsync("/user/outbox/worker");
        await FishForMessageAsync<Deliver>(_ => !LastSender.Equals(failed));
        LastSender.Tell(new SendSettings("cell"));
        var repeated = await FishForMessageAsync<Deliver>(sent => !sent.Settings.IsEmpty);
        Assert.Equal(Filled.Flatten(Examples.Settings), Filled.Flatten(DeliveryMapping.ReadSettings(repeated.Settings.Span)));
        Assert.Equal(["1"], Describe(repeated));

        LastSender.Tell(new Delivered("cell", repeated.ThroughId));
        Assert.Equal(0, (await outbox.Ask<OutboxActor.Backlog>(new OutboxActor.GetBacklog(), Patience)).Entries);
    }

    [Fact]
    public void A_backlog_keeps_the_settings_that_it_was_observed_under()
    {
        using (var before = OutboxStore.Open(Folder.Root))
            before.Commit([Post(First.Observed(1)), Post(First.Observed(2))], ImmutableDictionary<string, long>.Empty);
        using var store = OutboxStore.Open(Folder.Root);
        store.Commit([Post(Run("next").Observed(1)) with { Settings = Examples.Settings with { Digest = "new" } }],
            ImmutableDictionary<string, long>.Empty);

        var old = store.NextBatch("cell", 0)!;

        Assert.Equal(["1", "2"], Describe(old));
        Assert.Equal(Examples.Settings.ToBytes(), store.Settings(old.SettingsDigest));
        Assert.Equal("new", store.NextBatch("cell", old.ThroughId)!.SettingsDigest);
    }

    [Fact]
    public void Past_its_limit_it_keeps_what_it_has_and_says_once_what_it_loses()
    {
        using var store = OutboxStore.Open(Folder.Root);
        var intake = new OutboxIntake(
            store, new(Folder.Root), limitBytes: 3 * First.Observed(1).ToBytes().Length, NullLogger.Instance);
        foreach (var entry in First.Observed(1, 9))
            intake.Write([Post(entry)]);
        var full = store.NextBatch("cell", 0)!;
        Assert.Equal(["1", "2", "3", "outbox_full after 3"], Describe(full));

        intake.Remove("cell", full.ThroughId);
        intake.Write([]);
        intake.Write([Post(First.Observed(10))]);

        Assert.Equal(["10"], Describe(store.NextBatch("cell", 0)!));
    }

    [Fact]
    public void What_a_failing_disk_loses_is_written_down_when_it_works_again()
    {
        using var store = OutboxStore.Open(Folder.Root);
        var intake = new OutboxIntake(store, new(Folder.Root), long.MaxValue, NullLogger.Instance);
        intake.Write([Post(First.Observed(1))]);
        Execute("CREATE TRIGGER full BEFORE INSERT ON entries BEGIN SELECT RAISE(ABORT, 'disk is full'); END");
        intake.Write([Post(First.Observed(2)), Post(First.Observed(3))]);
        intake.Write([Post(First.Observed(4))]);

        Execute("DROP TRIGGER full");
        intake.Tidy();
        intake.Write([Post(First.Observed(5))]);

        Assert.Equal(["1", "disk_full after 1", "5"], Describe(store.NextBatch("cell", 0)!));
    }

    [Theory]
    [InlineData("PRAGMA user_version = 2", "format 2")]
    [InlineData("PRAGMA application_id = 1", "not an outbox")]
    public void A_newer_or_foreign_outbox_is_refused_untouched(string change, string expected)
    {
        OutboxStore.Open(Folder.Root).Dispose();
        Execute(change);
        var before = File.ReadAllBytes(Folder.PathOf(OutboxStore.FileName));

        Assert.Contains(expected, Assert.Throws<InputException>(() => OutboxStore.Open(Folder.Root)).Message);
        Assert.Equal(before, File.ReadAllBytes(Folder.PathOf(OutboxStore.FileName)));
    }

    private static Posting Post(OutboxEntry entry) => new("cell", Examples.Settings, entry);

    private static IEnumerable<string> Describe(Deliver batch) =>
        batch.Entries.Select(bytes => Examples.Describe(DeliveryMapping.ReadEntry(bytes.Span)));

    private void Execute(string sql)
    {
        using var connection = new SqliteConnection($"Data Source={Folder.PathOf(OutboxStore.FileName)};Pooling=false");
        connection.Open();
        using var command = new SqliteCommand(sql, connection);
        command.ExecuteNonQuery();
    }
}
