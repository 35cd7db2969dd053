using Akka.Actor;
using WmsActors.Instruments.Devices;
using WmsActors.Pipeline.Commands;
using WmsActors.Pipeline.Journal;
using WmsActors.Pipeline.Stations;
using WmsActors.Pipeline.Upkeep;
using WmsActors.Spectroscopy.Retrieval;

namespace WmsActors.Pipeline.Tests;

public sealed class LaserSafetyTests : StationTest
{
    [Fact]
    public async Task A_rack_that_a_fenced_node_left_playing_is_turned_off_before_it_is_set_up()
    {
        var lease = StationLease.Permanent(Node.Time);
        var (_, rack) = Start(Quick, lease: lease);
        await NextResultAsync();
        lease.Revoke();
        await StopAsync();
        Assert.True(rack.IsAnythingOn);
        rack.Commands.Clear();

        Start(Quick, rack: rack);
        await NextResultAsync();

        Assert.Equal(
            ["generator stop", "laser off", "laser off", "card disarm", "generator load", "laser on", "laser on",
             "card arm", "generator start"],
            rack.Commands.Select(command => command.Replace("-0", "").Replace("-1", "")));
        Assert.Empty(rack.Hazards);
    }

    [Fact]
    public async Task A_generator_behind_a_new_connection_is_not_started_before_it_is_loaded_again()
    {
        var station = new StationContext(Quick, Node, StationLease.Permanent(Node.Time));
        var rack = (FaultyRack)station.Rack;
        var generator = Sys.ActorOf(Props.Create(() => new FunctionGenerator(station, TestActor)));
        await generator.Ask(new FunctionGenerator.Load(Instruments.FrameDrive.For(Quick), default), Examples.Patience);

        rack.Broken = "generator";
        await Assert.ThrowsAsync<DeviceLostException>(() => generator.Ask(new FunctionGenerator.Silence(), Examples.Patience));
        rack.CycleGenerator();
        rack.Broken = null;

        await Assert.ThrowsAsync<DeviceLostException>(() =>
            generator.Ask(new FunctionGenerator.Play(default), Examples.Patience));
        Assert.Equal(["generator load"], rack.Commands);
    }

    [Fact]
    public async Task Lasers_do_not_stay_on_for_a_generator_that_hangs()
    {
        var (_, rack) = Start(Quick);
        await NextResultAsync();
        var generatorAnswers = new TaskCompletionSource();
        rack.Commands.Clear();
        rack.Before = command => command == "generator stop" ? generatorAnswers.Task : Task.CompletedTask;

        var stopping = StopAsync();

        await UntilAsync(() => rack.Commands.Contains("laser-0 off") && rack.Commands.Contains("laser-1 off"));
        generatorAnswers.SetResult();
        await stopping;
    }

    [Theory]
    [InlineData("scheduler")]
    [InlineData("laser-1")]
    public async Task Stopping_turns_everything_off_while_an_actor_is_away(string actor)
    {
        var (_, rack) = Start(Quick);
        await NextResultAsync();

        await FailAsync(actor);
        await StopAsync();

        Assert.False(rack.IsAnythingOn);
    }

    [Fact]
    public async Task A_trip_is_a_failure_and_keeps_the_lasers_off_through_restarts_until_it_is_reset()
    {
        var (_, rack) = Start(Quick);
        await NextResultAsync();

        rack.Trip = LaserTrip.TooHot;
        await UntilAsync(() => WithoutSignal("rack-1").Count == 1 && !rack.IsAnythingOn);
        var failure = Solve(WithoutSignal("rack-1")[0]);
        Assert.Equal(
            (ResultStatus.Failure, "laser_too_hot", null), (failure.Status, failure.Reasons.Single(), failure.TemperatureK));
        await UntilAsync(() => Interruptions("rack-1").Any(interruption => interruption.Cause == GapCauses.Tripped));
        rack.Commands.Clear();

        await FailAsync("laser-1");
        await FailAsync("scheduler");
        await UntilAsync(() => WithoutSignal("rack-1").Count == 2);
        await StopAsync();
        Start(Quick, rack: rack);
        await UntilAsync(() => WithoutSignal("rack-1").Count == 3);
        var recording = await CommandAsync(new RecordBackground("rack", ["rack-0"], 1, false, "test"));
        Assert.Equal(Verdict.Refused, recording.Verdict);
        Assert.DoesNotContain(rack.Commands, command => command.EndsWith(" on", StringComparison.Ordinal));

        Assert.Equal(Verdict.Done, (await CommandAsync(new ResetStation("rack", "night shift"))).Verdict);
        Assert.NotNull((await NextResultAsync()).TemperatureK);
        Assert.Equal("night shift", Assert.Single(Steps("rack-1"), step => step.Code == UpkeepStep.Reset).By);
    }

    [Fact]
    public async Task A_reset_with_the_interlock_still_open_fails_anew()
    {
        var (station, rack) = Start(
            Quick with { Lasers = [Quick.Lasers[0] with { Simulate = new() { InterlockOpenFromS = 0 } }, Quick.Lasers[1]] });
        await UntilAsync(() => WithoutSignal("rack-0").Count == 1);

        await CommandAsync(new ResetStation("rack", "test"));

        await UntilAsync(() => WithoutSignal("rack-0").Count == 2 && !rack.IsAnythingOn);
        Assert.All(WithoutSignal("rack-0"), entry => Assert.Equal(Reasons.InterlockOpen, Assert.Single(Solve(entry).Reasons)));
        Assert.NotNull(station.Memory.Trip);
        Assert.DoesNotContain("generator start", rack.Commands);
    }

    [Fact]
    public void Each_cause_of_a_trip_has_a_failure_of_its_own()
    {
        var reasons = Enum.GetValues<LaserTrip>().Select(LaserChannel.ReasonOf).ToList();

        Assert.Distinct(reasons);
        Assert.All(reasons, reason => Assert.Equal(ResultStatus.Failure, Reasons.StatusOf(reason)));
    }
}
