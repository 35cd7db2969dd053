using WmsActors.Pipeline.Journal;
using Xunit.Abstractions;

namespace WmsActors.Cluster.Tests;

public sealed class FailoverTests(ITestOutputHelper output)
{
    private static readonly TimeSpan AfterCrash = TimeSpan.FromSeconds(15);
    private static readonly TimeSpan AfterHandOver = TimeSpan.FromSeconds(3);

    [ClusterFact]
    public async Task After_kill_9_of_each_node_in_turn_the_oldest_first_its_stations_and_paths_measure_again_within_15_s()
    {
        await using var cluster = new TestCluster(output);
        cluster.ServeHttp();
        await cluster.StartAsync();
        await cluster.AcknowledgeAndSetPressureAsync();

        var silences = new List<TimeSpan>();
        foreach (var node in cluster.ByAge)
        {
            silences.Add(await cluster.KillAsync(node));
            await cluster.CheckOperationAsync();
        }

        var evidence = await cluster.CheckAsync();
        Assert.Contains(evidence.Events<GapRecorded>(), gap => gap.Cause == GapCauses.NodeLost);
        Assert.Equal(
            [true, false],
            evidence.Events<AlarmChanged>(TestPlant.PinnedPath).Where(change => change.Alarm == TestPlant.Lost)
                .Select(change => change.Active).TakeLast(2));
        Assert.InRange(silences.Max(), TimeSpan.Zero, AfterCrash);
    }

    [ClusterFact]
    public async Task In_a_rolling_restart_that_changes_the_plant_file_stations_and_paths_measure_again_within_3_s()
    {
        await using var cluster = new TestCluster(output);
        await cluster.StartAsync();

        // The founder comes back without --join, and finds the others through the journal.
        cluster.ByAge[0].Options.Remove("--join");
        cluster.ByAge[0].Options["--new-plant"] = "";
        var changed = TestPlant.Write(cluster.Folder, "changed.toml", lengthCm: 40);
        var silences = new List<TimeSpan>();
        foreach (var node in cluster.ByAge)
        {
            node.Options["--config"] = changed;
            silences.Add(await cluster.TerminateAsync(node));
            await cluster.CheckAsync();
        }

        var evidence = await cluster.CheckAsync();
        Assert.DoesNotContain(GapCauses.NodeLost, evidence.Gaps.Select(gap => gap.Cause));
        Assert.All(
            TestPlant.Paths, path => Assert.Equal(40, evidence.Events<SettingsChanged>(path).Last().Settings.Retrieval.LengthCm));
        Assert.InRange(silences.Max(), TimeSpan.Zero, AfterHandOver);
    }

    [ClusterFact]
    public async Task A_minute_without_PostgreSQL_leaves_no_gap_and_is_caught_up_within_15_s()
    {
        await using var cluster = new TestCluster(output);
        cluster.Nodes[0].Options["--verbose"] = ""; // All that Akka says of the outage is searched for the password too.
        await cluster.StartAsync();
        var since = DateTimeOffset.UtcNow;

        var caughtUp = await cluster.StopPostgresAsync(TimeSpan.FromSeconds(60));

        var evidence = await cluster.CheckAsync();
        Assert.DoesNotContain(evidence.Events<GapRecorded>(), gap => gap.To > since);
        Assert.InRange(caughtUp, TimeSpan.Zero, TimeSpan.FromSeconds(15));
    }

    [ClusterFact]
    public async Task A_node_that_wakes_from_a_freeze_adds_nothing_beside_its_successors_and_exits()
    {
        await using var cluster = new TestCluster(output);
        await cluster.StartAsync();
        var (oldest, since) = (cluster.ByAge[0], DateTimeOffset.UtcNow);

        await cluster.FreezeAsync(oldest);

        // Its station did move while it was frozen, so there was something to fence.
        var evidence = await cluster.CheckAsync();
        Assert.Contains(
            evidence.Events<RunStarted>(), run => run.Time > since && run.Time < since.AddSeconds(20) && run.Node != oldest.Name);
        Assert.Contains(oldest.Log, line => line.Contains("is out of its cluster", StringComparison.Ordinal));
    }

    [ClusterFact]
    public async Task In_a_partition_the_majority_goes_on_and_the_minoritys_backlog_arrives_afterwards()
    {
        await using var cluster = new TestCluster(output);
        await cluster.StartAsync();
        var since = DateTimeOffset.UtcNow;

        var silence = await cluster.PartitionAsync(cluster.Pinned, fromDatabaseToo: false);

        var evidence = await cluster.CheckAsync();
        var rejoined = cluster.Pinned.MemberSince;
        var backlog = evidence.Events<Measured>(TestPlant.PinnedPath)
            .Where(measured => measured.Time > since.AddSeconds(1) && measured.Time < rejoined);
        Assert.Equal(2, backlog.DistinctBy(measured => measured.Run).Count()); // Before it was downed, and after its restart.
        Assert.Contains(evidence.Gaps, gap => gap.Cause == GapCauses.Fenced
            && evidence.Events<GapRecorded>()
                .Any(first => first.Run == gap.Run && first.Cause == GapCauses.NodeLost && first.From < gap.From));
        Assert.InRange(silence, TimeSpan.Zero, AfterCrash);
    }

    [ClusterFact]
    public async Task After_all_nodes_and_the_database_crash_everything_is_there_and_a_pinned_station_has_not_waited_for_them()
    {
        await using var cluster = new TestCluster(output);
        await cluster.StartAsync();
        var since = DateTimeOffset.UtcNow;

        await cluster.KillAllAsync();
        await cluster.Postgres.StopAsync("immediate");
        var before = cluster.Pinned.LastProducedId();
        cluster.Pinned.Start();
        await Shell.UntilAsync("the pinned station measures alone", () => cluster.Pinned.LastProducedId() > before + 10);
        await cluster.Postgres.StartAsync();
        await cluster.RestartAsync(cluster.Nodes.Remove(cluster.Pinned), since, "all nodes and the database killed");

        await cluster.CheckAsync();
    }

    [ClusterFact]
    public async Task A_full_outbox_and_a_full_disk_lose_observations_only_with_a_gap_and_an_alarm()
    {
        await using var cluster = new TestCluster(output);
        var (small, cramped) = (cluster.Nodes[0], cluster.Pinned);
        small.Options["--outbox-mb"] = "0.1";
        await Shell.RunAsync("mount", "--mkdir", "-t", "tmpfs", "-o", "size=32m", "wms-test", cramped.Data);
        try
        {
            await cluster.StartAsync();
            await cluster.Postgres.StopAsync();
            var junk = Path.Combine(cramped.Data, "junk");
            await Shell.RunAsync("sh", "-c", $"cat /dev/zero > {junk} || true");
            await Shell.UntilAsync("both alarms are logged", () =>
                small.Said("alarm outbox_full") && cramped.Said("alarm disk_full"));

            File.Delete(junk);
            await cluster.Postgres.StartAsync();
            await cluster.SettleAsync();

            var evidence = await cluster.CheckAsync();
            Assert.All(new[] { GapCauses.OutboxFull, GapCauses.DiskFull }, cause =>
            {
                Assert.Contains(evidence.Gaps, gap => gap.Cause == cause && gap.Missing > 0);
                Assert.Contains(evidence.Events<AlarmChanged>(), alarm => alarm.Alarm == cause && alarm.Active);
            });
        }
        finally
        {
            await Shell.RunAsync("umount", "--lazy", cramped.Data);
        }
    }
}
