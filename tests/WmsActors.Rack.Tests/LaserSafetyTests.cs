using WmsActors.Instruments;
using WmsActors.Instruments.Devices;
using Xunit.Sdk;

namespace WmsActors.Rack.Tests;

public class LaserSafetyTests
{
    [Fact]
    public async Task The_check_that_follows_every_test_fails_when_a_laser_has_passed_its_limit()
    {
        var setup = await EmulatedSetup.StartAsync();
        setup.Meddle(setup.Laser, "SILD 70", "LDON ON");
        await setup.WaitForLightAsync();
        Assert.Equal(70, setup.Controller.PeakMa);

        // The generator's default of 5 Vpp into 50 ohm is nearly 10 Vpp here.
        setup.Meddle(setup.Generator, ":OUTP1 ON", ":OUTP1 OFF");
        Assert.Equal(70 + 50 * 5 * 2000 / 2050.0, setup.Controller.PeakMa, tolerance: 0.01);
        Assert.Contains("PAST its limit", setup.Rack.Status().First(), StringComparison.Ordinal);
        Assert.Contains(
            "past its limit of 120", (await Assert.ThrowsAsync<TrueException>(async () => await setup.DisposeAsync())).Message,
            StringComparison.Ordinal);
    }

    [Fact]
    public async Task That_check_also_fails_when_only_the_clamp_kept_a_laser_within_its_limit()
    {
        var setup = await EmulatedSetup.StartAsync();
        setup.Meddle(setup.Laser, "SILM 120", "SILD 70", "LDON ON");
        await setup.WaitForLightAsync();
        setup.Meddle(setup.Generator, ":OUTP1 ON", ":OUTP1 OFF");

        Assert.Equal(120, setup.Controller.PeakMa);
        await Assert.ThrowsAsync<TrueException>(async () => await setup.DisposeAsync());
    }

    [Theory]
    [InlineData("TTRD?", "LDON ON")]
    [InlineData(":OUTP1:LOAD?", ":OUTP1 ON")]
    [InlineData("ACQ:BUF:SIZE?", "DIG:PIN")]
    public async Task A_driver_that_is_fenced_in_the_middle_of_a_call_sends_nothing_more(string last, string never)
    {
        await using var setup = await EmulatedSetup.StartAsync();
        string[] Sent() => [.. setup.Rack.Devices.SelectMany(setup.CommandsTo)];
        using var crew = new Crew(setup.Station, Racks.For(setup.Station, TimeProvider.System, fence: () =>
        {
            if (Sent().Contains(last))
                throw new DeviceException("fenced");
        }));

        Assert.Equal("fenced", (await Assert.ThrowsAsync<DeviceException>(() => crew.StartAsync())).Message);
        Assert.DoesNotContain(Sent(), command => command.StartsWith(never, StringComparison.Ordinal));
    }

    [Fact]
    public async Task A_rack_left_in_a_dangerous_state_is_started_and_stopped_in_order_and_never_needs_the_clamp()
    {
        await using var setup = await EmulatedSetup.StartAsync();
        setup.Meddle(setup.Generator, ":OUTP1 ON", ":OUTP2 ON", ":SOUR1:SUM:AMPL 100", ":SOUR1:SUM ON");
        setup.Meddle(setup.Laser, "RNGE LOW", "SMOD CP", "TMOD CC", "TMAX 10", "TERM NONE", "SILD 1e9");
        using var crew = new Crew(setup.Station);
        await crew.StartAsync();
        Assert.InRange((await crew.MeasureAsync()).Result.TemperatureK!.Value, 995, 1005);
        var started = setup.CommandsTo(setup.Laser);
        await crew.StopAsync();

        AssertInOrder(
            started, "MODU OFF", "SILM 120", "SVLM 2.5", "TILM 1", "TEON 1", "TTRD?", "ILOC?", "SILD 70", "LDON ON", "MODU ON");
        AssertInOrder(setup.CommandsTo(setup.Laser)[started.Length..], "MODU OFF", "LDON OFF");
        AssertInOrder(
            setup.CommandsTo(setup.Generator)[4..], ":OUTP1 OFF", "*RST", ":OUTP1:LOAD 2000", ":OUTP1:LOAD?", ":OUTP1 ON");
        Assert.InRange(setup.Controller.PeakDemandMa, 101.9, 102.01);
        Assert.False(setup.Controller.IsEmitting);
    }

    [Fact]
    public async Task Out_of_its_turn_a_laser_idles_between_zero_and_threshold()
    {
        await using var setup = await EmulatedSetup.StartAsync();
        using var crew = new Crew(setup.Station);
        await crew.Generator.ConnectAsync(default);
        await crew.Generator.LoadAsync(FrameDrive.For(setup.Station), default);
        await crew.Generator.StartAsync(default);

        double CurrentMa(double timeS) => 70 + 50 * setup.Rack.Bench.Generator[1].OpenVoltsAt(timeS) * 2000 / 2050;
        Assert.All(Enumerable.Range(0, 1000), step => Assert.Equal(6, CurrentMa(0.0128 + step * 19e-6), tolerance: 0.02));
        Assert.Equal(70 - 12, CurrentMa(0), tolerance: 0.02);
        Assert.Equal(70 + 12 + 20, CurrentMa(0.003125), tolerance: 0.02);
    }

    [Theory]
    [InlineData(0.24, 0.8, -1.28, "past its limit of 120 mA")]
    [InlineData(0.24, double.NaN, -1.28, "")]
    [InlineData(0.24, 0.4, -1.5, "reverse")]
    public async Task The_generator_refuses_an_unsafe_drive_whoever_asks(
        double scanV, double modulationV, double idleV, string why)
    {
        await using var setup = await EmulatedSetup.StartAsync();
        using var crew = new Crew(setup.Station);
        var drive = FrameDrive.For(setup.Station);
        await crew.Generator.ConnectAsync(default);
        var refusal = await Assert.ThrowsAsync<DeviceException>(() => crew.Generator.LoadAsync(
            drive with { Lasers = drive.Lasers.SetItem(0, new(scanV, modulationV) { IdleV = idleV }) }, default));
        Assert.Contains(why, refusal.Message, StringComparison.Ordinal);
        await Assert.ThrowsAsync<DeviceException>(() => crew.Generator.StartAsync(default));
    }

    [Theory]
    [InlineData(":OUTP1:LOAD 50", ":OUTP1:LOAD should be 2000")]
    [InlineData(":SOUR2:VOLT 5", ":SOUR2:VOLT should be")]
    [InlineData(":SOUR1:FUNC SQU", "should play a frame")]
    [InlineData("*RST", "should be")]
    public async Task An_output_stays_off_if_a_setting_changed_after_loading(string meddling, string why)
    {
        await using var setup = await EmulatedSetup.StartAsync();
        using var crew = new Crew(setup.Station);
        await crew.Generator.ConnectAsync(default);
        await crew.Generator.LoadAsync(FrameDrive.For(setup.Station), default);
        setup.Meddle(setup.Generator, meddling);

        var refusal = await Assert.ThrowsAsync<DeviceException>(() => crew.Generator.StartAsync(default));
        Assert.Contains(why, refusal.Message, StringComparison.Ordinal);
        Assert.False(setup.Rack.Bench.Generator[1].IsOn || setup.Rack.Bench.Generator[2].IsOn);
    }

    [Fact]
    public async Task A_generator_turned_up_by_hand_trips_the_laser_at_its_clamp()
    {
        await using var setup = await EmulatedSetup.StartAsync();
        using var crew = new Crew(setup.Station);
        await crew.StartAsync();
        setup.MayNeedClamp = true;
        setup.Meddle(setup.Generator, ":SOUR1:APPL:SIN");

        Assert.Equal(
            "switched_off", (await Assert.ThrowsAsync<LaserTripException>(() => crew.Lasers[0].CheckAsync(default))).Code);
        Assert.Equal(120, setup.Controller.PeakMa);

        // If the generator's fault is noticed first, stopping must not hide the trip.
        setup.Meddle(setup.Generator, ":SOUR2:APPL:SIN");
        await Assert.ThrowsAsync<LaserTripException>(() => crew.Lasers[1].TurnOffAsync(default));
    }

    [Fact]
    public async Task Each_trip_has_its_cause_and_a_changed_setting_is_a_fault()
    {
        await using var setup = await EmulatedSetup.StartAsync();
        using var crew = new Crew(setup.Station);
        var laser = crew.Lasers[0];
        await laser.ConnectAsync(default);
        foreach (var trip in Enum.GetValues<LaserTrip>())
        {
            await laser.TurnOnAsync(default);
            setup.Type(
                trip == LaserTrip.InterlockOpen ? "interlock h2o-7185 open" : $"trip h2o-7185 {LaserTripException.CodeOf(trip)}");
            Assert.Equal(trip, (await Assert.ThrowsAsync<LaserTripException>(() => laser.CheckAsync(default))).Trip);
            setup.Type("interlock h2o-7185 closed");
            Assert.False(setup.Controller.IsEmitting);
        }

        await laser.TurnOnAsync(default);
        setup.Meddle(setup.Laser, "SILM 300");
        Assert.Contains(
            "SILM should be 120", (await Assert.ThrowsAsync<DeviceException>(() => laser.CheckAsync(default))).Message,
            StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_controller_with_another_serial_number_gets_no_setting()
    {
        await using var setup = await EmulatedSetup.StartAsync(
            ExamplePlant.Station.WithLinks((link, place) => link with { Serial = $"09802{place}" }));
        using var right = new Crew(setup.Station);
        await right.Lasers[1].ConnectAsync(default);
        using var swapped = new Crew(setup.Station.WithLinks((link, _) => link with { Serial = "098022" }));

        var refusal = await Assert.ThrowsAsync<DeviceException>(() => swapped.Lasers[0].ConnectAsync(default));
        Assert.Contains("098021', and the plant file says '098022'", refusal.Message, StringComparison.Ordinal);
        Assert.Equal(["ULOC 1", "TERM LF", "TOKN ON", "*IDN?"], setup.CommandsTo(setup.Laser));
    }

    [Fact]
    public async Task Names_from_the_plant_file_reach_no_instrument()
    {
        const string Name = "x;SILM 499;*RST";
        await using var setup = await EmulatedSetup.StartAsync(ExamplePlant.Station
            .WithLasers(laser => laser with { Settings = laser.Settings with { Name = Name } })
            .WithLinks((link, _) => link with { Serial = "SILM499" }) with
        { Name = Name, Paths = [ExamplePlant.Station.Paths[0] with { Name = Name, Channel = Name }] });
        using var crew = new Crew(setup.Station);
        await crew.StartAsync();
        await crew.Card.ReadAsync(default);
        await crew.StopAsync();
        Assert.DoesNotContain(
            setup.Rack.Devices.SelectMany(setup.CommandsTo), command => command.Contains("499", StringComparison.Ordinal));
    }

    private static void AssertInOrder(string[] commands, params string[] expected) =>
        Assert.Equal(expected, commands.Where(expected.Contains).Distinct());
}
