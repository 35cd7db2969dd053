using WmsActors.Pipeline.Commands;
using WmsActors.Pipeline.Upkeep;
using WmsActors.Plant.Model;
using WmsActors.Spectroscopy.Observations;
using WmsActors.Spectroscopy.Retrieval;

namespace WmsActors.Pipeline.Tests;

public sealed class StationUpkeepTests : StationTest
{
    private static readonly RecordBackground Both = new("rack", ["rack-0", "rack-1"], Frames: 4, Force: false, "test");

    [Fact]
    public async Task A_background_is_recorded_under_status_check_and_a_recording_with_gas_does_not_replace_it()
    {
        var (station, rack) = Start(Quick);
        Assert.Equal(Reasons.BackgroundModelled, Assert.Single((await NextResultAsync()).Reasons));

        Assert.Equal(Verdict.Done, (await CommandAsync(Both)).Verdict);

        Assert.Equal(ResultStatus.Good, (await NextResultAsync()).Status);
        Assert.All(Observed("rack-0"), entry => Assert.InRange(Solve(entry).TemperatureK!.Value, 995, 1005));
        Assert.NotEmpty(WithoutSignal("rack-0"));
        Assert.All(WithoutSignal("rack-0").Select(Solve), result => Assert.Equal(
            (ResultStatus.Check, Reasons.RecordingBackground, null),
                (result.Status, result.Reasons.Single(), result.TemperatureK)));
        Assert.Equal(1, RunsOf("rack-0"));

        var (good, neighbourChecks) = (station.Memory.Background(0), WithoutSignal("rack-1").Count);
        rack.IsPurgedOnRequest = false;
        var refused = await CommandAsync(Both with { Paths = ["rack-0"] });

        Assert.Equal(Verdict.Refused, refused.Verdict);
        Assert.Contains("holds absorption", Assert.Single(refused.Paths).Problem);
        Assert.Same(good, station.Memory.Background(0));
        Assert.Equal(neighbourChecks, WithoutSignal("rack-1").Count);
        Assert.Equal(
            ["background_started", "background_recorded", "background_started", "background_refused"],
            Steps("rack-0").Select(step => step.Code).Where(code => code.StartsWith("background", StringComparison.Ordinal)));
    }

    [Theory]
    [InlineData(false, UpkeepStep.BackgroundRecorded, new string[0])]
    [InlineData(true, UpkeepStep.BackgroundRefused, new[] { Reasons.BackgroundModelled })]
    public async Task The_background_from_a_valve_at_the_start_is_used_only_if_it_holds_no_gas(
        bool isStuck, string step, string[] reasons)
    {
        Start(Quick, prepare: rack => rack.FitValve(isStuck));

        var result = await NextResultAsync();

        Assert.Equal(reasons, result.Reasons);
        Assert.InRange(result.TemperatureK!.Value, 995, 1005);
        Assert.Equal(step, Steps("rack-0")[0].Code);
    }

    [Fact]
    public async Task A_background_is_not_used_under_another_drive()
    {
        Start(Quick);
        await CommandAsync(Both);
        await StopAsync();

        Start(Quick with { Layout = Quick.Layout with { DarkMs = 12 } });
        await NextResultAsync();

        Assert.Equal(BackgroundSource.None, Observed("rack-0")[^1].Observation.Background);
        Assert.Contains(Steps("rack-0"), step => step.Code == UpkeepStep.BackgroundUnsuited);
    }

    [Fact]
    public async Task A_fault_during_a_recording_refuses_it_and_measuring_resumes()
    {
        var (station, rack) = Start(Quick);
        var recording = CommandAsync(Both with { Frames = 100_000 });
        await UntilAsync(() => WithoutSignal("rack-0").Count > 0);
        Assert.Contains("already", (await CommandAsync(Both)).Message);

        rack.Broken = "card";
        Assert.Equal(Verdict.Refused, (await recording).Verdict);
        rack.Broken = null;

        Assert.InRange((await NextResultAsync()).TemperatureK!.Value, 995, 1005);
        Assert.Null(station.Memory.Background(0));
    }

    [Fact]
    public async Task The_lock_trims_up_to_its_bound_says_so_and_starts_from_that_trim_again()
    {
        var off = Quick.Lasers[0] with { MaxTrimK = 0.05, Simulate = new() { OffsetPerCm = 0.05 } };
        var plan = Quick with { UpkeepIntervalS = 0.1, Lasers = [off, Quick.Lasers[1]] };
        var (_, rack) = Start(plan);

        await UntilAsync(() => Steps("rack-1").Exists(step => step.Code == UpkeepStep.LockAtLimit));
        Assert.Contains(Reasons.LockAtLimit, (await NextResultAsync()).Reasons);
        Assert.Equal([0.019, 0.038, 0.05], Steps("rack-1").Where(step => step.Laser == off.Name).Select(step => step.Value));

        await StopAsync();
        (_, rack) = Start(plan);
        await NextResultAsync();
        Assert.Equal([0.05, null], rack.Trims.Where(trim => trim.Laser == "laser-0").Select(trim => trim.TrimK));
    }

    [Theory]
    [InlineData(1.05, new string[0])]
    [InlineData(1.12, new[] { Reasons.DepthDrifted })]
    public async Task Even_the_first_result_uses_the_depth_that_the_etalon_finds(double depthScale, string[] reasons)
    {
        Start(Examples.Station("rack") with
        {
            Lasers = [Quick.Lasers[0] with { Simulate = new() { DepthScale = depthScale } }, Quick.Lasers[1]],
            Etalon = new EtalonPlan(0.06, [0, 1]),
        });

        var first = await NextResultAsync();

        Assert.Equal(reasons, first.Reasons);
        Assert.InRange(first.TemperatureK!.Value, 995, 1005);
        Assert.Equal(0.131 * depthScale, Steps("rack-0")[0].Value!.Value, 0.0002);
    }

    [Fact]
    public async Task An_etalon_without_fringes_asks_for_maintenance()
    {
        Start(Examples.Station("rack") with { Etalon = new EtalonPlan(5, [0]) });

        Assert.Equal(Reasons.EtalonLost, Assert.Single((await NextResultAsync()).Reasons));
        Assert.Equal(UpkeepStep.EtalonLost, Steps("rack-0")[0].Code);
    }
}
