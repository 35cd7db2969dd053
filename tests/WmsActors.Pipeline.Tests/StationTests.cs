using WmsActors.Pipeline.Journal;
using WmsActors.Pipeline.Stations;
using WmsActors.Spectroscopy.Observations;
using WmsActors.Spectroscopy.Retrieval;

namespace WmsActors.Pipeline.Tests;

public sealed class StationTests : StationTest
{
    [Fact]
    public async Task It_records_a_background_measures_the_gas_for_its_time_and_turns_off_in_order()
    {
        var plan = Examples.Station("rack");
        var (station, rack) = Start(plan, measureFor: TimeSpan.FromSeconds(3 * plan.Layout.FrameS));

        await station.Finished.Task.WaitAsync(Examples.Patience);

        Assert.Equal(
            ["generator stop", "laser off", "laser off", "card disarm", "generator load", "laser on", "laser on",
             "card arm", "generator start", "card disarm", "generator stop",
             "card arm", "generator start", "card disarm", "generator stop", "laser off", "laser off"],
            rack.Commands.Select(command => command.Replace("-0", "").Replace("-1", "")));
        Assert.Equal(["1", "2", "3", "stopped after 3"], Describe("rack-1"));
        Assert.All(Observed("rack-1"), entry =>
        {
            Assert.Equal(BackgroundSource.Recorded, entry.Observation.Background);
            Assert.InRange(GasRetrieval.Solve(entry.Observation, plan.SettingsFor(plan.Paths[1])).TemperatureK!.Value, 990, 1010);
        });
    }

    [Fact]
    public async Task Lost_frames_are_counted_and_a_window_without_any_leaves_a_hole_with_its_cause()
    {
        var (station, _) = Start(Quick with { AverageFrames = 2 }, measureFor: TimeSpan.FromSeconds(9 * Quick.Layout.FrameS),
            prepare: rack => rack.LosesFrame = frame => frame is 1 or 4 or 5 or 6);

        await station.Finished.Task.WaitAsync(Examples.Patience);

        Assert.Equal(["1", "2", "frames_dropped after 2", "4", "5", "stopped after 5"], Describe("rack-0"));
        Assert.Equal([(1, 1), (2, 0), (1, 1), (1, 0)],
            Observed("rack-0").Select(entry => (entry.Observation.FramesUsed, entry.FramesDropped)));
        Assert.Equal(4 * Quick.Paths.Length, Node.Activity.FramesDropped);
    }

    [Theory]
    [InlineData("scheduler", GapCauses.ActorFailed)]
    [InlineData("generator", GapCauses.DeviceFault)]
    [InlineData("laser-1", GapCauses.DeviceFault)]
    [InlineData("card", GapCauses.DeviceFault)]
    public async Task An_actor_of_the_rack_comes_back_while_another_station_goes_on(string actor, string cause)
    {
        var (_, rack) = Start(Quick);
        Start(Examples.Station("other") with { Simulate = Quick.Simulate });
        await UntilAsync(() => Observed("rack-0").Count > 0 && Observed("other-0").Count > 0);

        await FailAsync(actor);

        await UntilAsync(() => RunsOf("rack-0") == 2 && RunsOf("rack-1") == 2);
        Assert.Contains(Interruptions("rack-0"), interruption => interruption.Cause == cause);
        Assert.Empty(rack.Hazards);
        await GoesOnUndisturbedAsync("other-0");
    }

    [Fact]
    public async Task A_demodulator_comes_back_in_the_same_run_with_its_background_while_its_neighbour_goes_on()
    {
        Start(Examples.Station("rack"));
        await UntilAsync(() => Observed("rack-0").Count > 0);

        await KillAsync("/user/rack/demodulator-0/worker");

        var before = Observed("rack-0").Count;
        await UntilAsync(() => Observed("rack-0").Count > before + 2);
        Assert.Equal(1, RunsOf("rack-0"));
        Assert.Equal(BackgroundSource.Recorded, Observed("rack-0")[^1].Observation.Background);
        Assert.Distinct(Observed("rack-0").Select(entry => entry.Sequence));
        await GoesOnUndisturbedAsync("rack-1");
    }

    [Theory]
    [InlineData("generator", "generator_fault", "the function generator: the cable is out")]
    [InlineData("laser-1", "laser_fault", "laser h2o-7444: the cable is out")]
    [InlineData("card", "daq_fault", "the DAQ card: the cable is out")]
    public async Task A_device_fault_ends_the_run_with_its_cause_and_measuring_resumes_when_it_is_mended(
        string device, string reason, string detail)
    {
        var (_, rack) = Start(Quick);
        await UntilAsync(() => Observed("rack-0").Count > 0);

        rack.Broken = device;
        await UntilAsync(() => Interruptions("rack-0").Any(interruption => interruption.Cause == GapCauses.DeviceFault));
        Assert.Equal(detail, Interruptions("rack-0").First(interruption => interruption.Cause == GapCauses.DeviceFault).Detail);
        await UntilAsync(() => rack.Commands.Reverse().First(command => command.StartsWith("laser-0", StringComparison.Ordinal))
            == "laser-0 off" && Interruptions("rack-0").Count(interruption => interruption.Cause == GapCauses.DeviceFault) > 1);
        await UntilAsync(() => Node.Activity.Stations is [{ State: "interrupted" } report]
            && report.Devices.Any(one => !one.IsConnected && $"{one.Name}: {one.Fault}" == detail));

        rack.Broken = null;
        await UntilAsync(() => RunsOf("rack-0") == 2);
        Assert.All(Node.Activity.Stations.Single().Devices, one => Assert.True(one.IsConnected));
        var failure = Solve(Assert.Single(WithoutSignal("rack-0")));
        Assert.Equal((ResultStatus.Failure, reason, null), (failure.Status, failure.Reasons.Single(), failure.TemperatureK));
        Assert.Empty(rack.Hazards);
    }

    [Fact]
    public async Task A_fault_that_follows_each_start_gives_one_failure_until_a_run_has_measured()
    {
        var (_, rack) = Start(Quick, prepare: rack => rack.LacksTrigger = true);
        await UntilAsync(() => Interruptions("rack-0").DistinctBy(interruption => interruption.Run).Count() >= 3);
        Assert.Single(WithoutSignal("rack-0"));

        rack.LacksTrigger = false;
        await NextResultAsync();
        rack.LacksTrigger = true;

        await UntilAsync(() => WithoutSignal("rack-0").Count == 2);
    }

    [Fact]
    public async Task Once_its_lease_has_lapsed_it_keeps_no_frame_and_sends_no_command()
    {
        var lease = StationLease.Permanent(Node.Time);
        var (_, rack) = Start(Quick, lease: lease);
        await UntilAsync(() => Observed("rack-0").Count > 0);
        var commands = rack.Commands.ToArray();

        lease.Revoke();
        var revoked = Node.Time.GetUtcNow();

        await UntilAsync(() => Interruptions("rack-0").Any(interruption => interruption.Cause == GapCauses.Fenced));
        await StopAsync();
        Assert.Equal(commands, rack.Commands);
        Assert.Empty(WithoutSignal("rack-0"));
        Assert.All(Observed("rack-0"), entry => Assert.True(entry.End <= revoked));
    }

    private async Task GoesOnUndisturbedAsync(string path)
    {
        var before = Observed(path).Count;
        await UntilAsync(() => Observed(path).Count > before);
        Assert.Equal(1, RunsOf(path));

        // A machine that is too busy drops frames, which is no fault of the neighbour's.
        Assert.All(Interruptions(path), interruption => Assert.Equal(GapCauses.FramesDropped, interruption.Cause));
    }

    private IEnumerable<string> Describe(string path) =>
        Entries(path).Where(entry => entry is not Outbox.UpkeepEntry).Select(Examples.Describe);
}
