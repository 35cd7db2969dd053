using CsCheck;
using WmsActors.Pipeline.Journal;
using WmsActors.Pipeline.Outbox;
using WmsActors.Spectroscopy.Retrieval;
using static WmsActors.Pipeline.Tests.Support.Examples;

namespace WmsActors.Pipeline.Tests;

public sealed class PathLedgerTests
{
    private static readonly RunStarted First = Run("first");
    private static readonly RunStarted Second = Run("second", startS: 100, node: "b");

    private readonly LedgerPath _path = new();

    [Fact]
    public void A_gap_is_recorded_after_more_runs_without_a_frame_than_a_path_remembers()
    {
        var (path, before, after) = (new LedgerPath(), Examples.Run("before"), Examples.Run("after", startS: 9000));
        path.Deliver([before.Observed(1), before.Interrupted(1, GapCauses.DeviceFault)]);
        path.Add(Enumerable.Range(2, 3 * Outbox.OutboxStore.MaxBatchEntries).Select(at => Examples.Run($"try-{at}", at)));

        path.Deliver([after.Observed(1)], live: after);

        var gap = Assert.Single(path.Gaps);
        Assert.Equal((before.Observed(1).End, after.Time, GapCauses.DeviceFault), (gap.From, gap.To, gap.Cause));
    }

    [Fact]
    public void Setting_the_pressure_that_is_in_force_writes_nothing()
    {
        var path = new LedgerPath();

        foreach (var pressureAtm in new double?[] { null, 1.2, 1.2, 1.3, null, null })
            path.Add(path.State.EventsFor(new Paths.SetPressure("rack-0", pressureAtm, "dcs"), Examples.Noon));

        Assert.Equal([1.2, 1.3, null], path.Of<PressureSet>().Select(set => set.PressureAtm));
    }

    [Fact]
    public void A_first_measurement_follows_its_run_its_settings_and_its_status()
    {
        _path.Deliver(First.Observed(1, 2));

        Assert.Equal([nameof(RunStarted), nameof(SettingsChanged), nameof(StatusChanged), nameof(Measured), nameof(Measured)],
            _path.Events.Select(happened => happened.GetType().Name));
        Assert.All(
            _path.Of<Measured>(), measured => Assert.IsType<SettingsChanged>(_path.Events[(int)measured.SettingsEvent - 1]));
    }

    [Fact]
    public void Settings_and_status_are_journaled_only_when_they_change()
    {
        var blocked = Good with { Status = ResultStatus.Failure, Reasons = ["blocked"] };
        _path.Deliver(First.Observed(1, 2));
        _path.Deliver(First.Observed(3, 4), result: blocked);
        _path.Deliver(First.Observed(5, 6), result: blocked, settings: Settings with { Digest = "other" });
        _path.Deliver(First.Observed(7, 8), settings: Settings with { Digest = "other" });

        Assert.Equal([Settings.Digest, "other"], _path.Of<SettingsChanged>().Select(change => change.Settings.Digest));
        Assert.Equal([(1, ResultStatus.Good), (3, ResultStatus.Failure), (7, ResultStatus.Good)],
            _path.Of<StatusChanged>().Select(change => ((int)change.Sequence, change.Status)));
    }

    [Fact]
    public void A_hole_in_a_run_is_a_gap_with_its_cause()
    {
        _path.Deliver(
            [.. First.Observed(1, 2), First.Interrupted(2, GapCauses.FramesDropped), First.Observed(6), First.Observed(8)]);

        Assert.Equal(
            [new("first", 6, Noon.AddSeconds(2), Noon.AddSeconds(5), GapCauses.FramesDropped, 3),
             new GapRecorded("first", 8, Noon.AddSeconds(6), Noon.AddSeconds(7), GapCauses.Lost, 1)],
            _path.Of<GapRecorded>());
    }

    [Fact]
    public void Losing_observations_raises_an_alarm_until_measurements_return()
    {
        _path.Deliver(
            [First.Observed(1), First.Interrupted(1, GapCauses.FramesDropped), First.Interrupted(4, GapCauses.OutboxFull)]);
        Assert.Equal([GapCauses.OutboxFull], _path.State.Alarms.All.Select(alarm => alarm.Name));

        _path.Deliver([First.Observed(9)]);

        Assert.Equal([true, false], _path.Of<AlarmChanged>().Select(change => change.Active));
        Assert.Equal(GapCauses.OutboxFull, Assert.Single(_path.Of<GapRecorded>()).Cause);
    }

    [Fact]
    public void A_backlog_that_arrives_after_a_failover_shortens_the_gap_and_explains_it()
    {
        _path.Deliver(First.Observed(1, 10));
        _path.Deliver(Second.Observed(1, 3));
        _path.Deliver([.. First.Observed(11, 90), First.Interrupted(90, GapCauses.Fenced)]);

        Assert.Equal(
            [new("second", 1, Noon.AddSeconds(10), Noon.AddSeconds(100), GapCauses.NodeLost, 0),
             new GapRecorded("second", 1, Noon.AddSeconds(90), Noon.AddSeconds(100), GapCauses.Fenced, 0)],
            _path.Of<GapRecorded>());
    }

    [Fact]
    public void A_whole_run_that_arrives_late_splits_the_gap_that_it_falls_in()
    {
        _path.Deliver(First.Observed(1, 10));
        _path.Deliver(Second.Observed(1, 3));
        _path.Deliver(Run("between", startS: 40, node: "c").Observed(1, 20));

        Assert.Equal([("between", 10, 40), ("second", 60, 100)],
            _path.Gaps.Select(gap => (gap.Run, Seconds(gap.From), Seconds(gap.To))).Order());
    }

    [Theory]
    [InlineData("a", false)]
    [InlineData("b", true)]
    public void A_clock_that_steps_back_loses_nothing_and_does_not_reorder_runs(string node, bool isLive)
    {
        var afterStep = Run("after-step", startS: -3600, node);
        _path.Deliver([First.Observed(1), First.Observed(2) with { Start = Noon.AddHours(-1), End = Noon.AddHours(-1) },
            First.Observed(3)]);
        _path.Deliver(afterStep.Observed(1, 2), live: isLive ? afterStep : null);
        _path.Deliver(afterStep.Observed(3, 4));

        Assert.Equal(7, _path.Of<Measured>().Count());
        Assert.Equal(["first", "after-step"], _path.State.Runs.Select(run => run.Id));
        var gap = Assert.Single(_path.Of<GapRecorded>());
        Assert.Equal(("after-step", gap.To), (gap.Run, gap.From));
    }

    [Fact]
    public void A_flapping_station_does_not_make_the_path_forget_the_run_of_a_node_that_is_away()
    {
        _path.Deliver(First.Observed(1, 10));
        for (var i = 0; i < 400; i++)
            _path.Deliver([Run($"flap-{i}", 100 + 2 * i, "b").Observed(1)]);

        _path.Deliver(First.Observed(1, 10));

        Assert.Equal(410, _path.Of<Measured>().Count());
        Assert.Equal(400, _path.Of<GapRecorded>().Count());
        Assert.InRange(_path.State.Runs.Count, 2, 130);
    }

    [Fact]
    public void However_batches_are_cut_repeated_and_interleaved_the_journal_ends_up_the_same()
    {
        OutboxEntry[][] outboxes =
        [
            [.. First.Observed(1, 9), First.Interrupted(9, GapCauses.DiskFull), .. First.Observed(15, 30),
                .. Run("third", 200).Observed(3, 20)],
            [.. Second.Observed(1, 25), Second.Interrupted(25, GapCauses.Moved)],
        ];
        var step = Gen.Select(Gen.Int[0, 1], Gen.Int[1, 12], Gen.Bool);
        step.Array[0, 40].Sample(steps =>
        {
            var (path, acknowledged) = (new LedgerPath(), new int[2]);
            foreach (var (node, count, isAcknowledged) in steps.Concat([(0, 99, true), (1, 99, true)]))
            {
                path.Deliver(outboxes[node].Skip(acknowledged[node]).Take(count));
                acknowledged[node] += isAcknowledged ? count : 0;
            }

            Assert.Equal(
                outboxes.SelectMany(entries => entries).OfType<ObservedEntry>().Select(entry => (entry.Run.Run, entry.Sequence))
                    .OrderBy(id => id.Run),
                path.Of<Measured>().Select(measured => (measured.Run, measured.Sequence)).OrderBy(id => id.Run));
            Assert.Equal(2, path.Of<Interrupted>().Count());
            Assert.Equal(
                [(9, 14, GapCauses.DiskFull), (30, 100, GapCauses.NodeLost), (125, 202, GapCauses.Moved)],
                path.Gaps.Select(gap => (Seconds(gap.From), Seconds(gap.To), gap.Cause)).Order());
        }, seed: "0N0XIzNsQ0O2", iter: 500, threads: 1);
    }

    private static int Seconds(DateTimeOffset time) => (int)(time - Noon).TotalSeconds;
}
