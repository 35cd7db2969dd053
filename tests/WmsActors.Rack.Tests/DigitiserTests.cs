using WmsActors.Instruments.Devices;
using WmsActors.Instruments.Drivers;
using WmsActors.Instruments.Drivers.NiScope;
using WmsActors.Plant;
using WmsActors.Plant.Model;

namespace WmsActors.Rack.Tests;

public class DigitiserTests
{
    [Fact]
    public async Task A_red_pitaya_numbers_its_intervals_and_skips_only_those_that_it_missed()
    {
        var time = new SkippingTime();
        await using var setup = await EmulatedSetup.StartAsync();
        using var crew = new Crew(setup.Station, new DriverRack(setup.Station, time));
        await crew.StartAsync();
        var start = time.GetTimestamp();
        Frame[] frames = [(await crew.Card.ReadAsync(default))!, (await crew.Card.ReadAsync(default))!];
        time.Skip(10);
        var late = (await crew.Card.ReadAsync(default))!;

        Assert.Equal([0, 1], frames.Select(frame => frame.Number));
        Assert.True(time.GetElapsedTime(start, frames[1].EndTimestamp).TotalSeconds > 0.125);
        Assert.InRange(late.Number, 81, time.GetElapsedTime(start, late.EndTimestamp).TotalSeconds / 0.125);
    }

    [Fact]
    public async Task A_red_pitaya_without_a_trigger_names_the_cable()
    {
        var time = new SkippingTime();
        await using var setup = await EmulatedSetup.StartAsync();
        using var crew = new Crew(setup.Station, new DriverRack(setup.Station, time));
        await crew.Card.ConnectAsync(default);
        await crew.Card.ArmAsync(setup.Station.Layout, default);
        var reading = crew.Card.ReadAsync(default);
        while (await Task.WhenAny(reading, Task.Delay(10)) != reading)
            time.Skip(10);
        Assert.Contains("sync output to DIO0_P", (await Assert.ThrowsAsync<DeviceException>(() => reading)).Message,
            StringComparison.Ordinal);
    }

    [Fact]
    public async Task Samples_in_the_wrong_byte_order_are_refused()
    {
        await using var setup = await EmulatedSetup.StartAsync();
        using var crew = new Crew(setup.Station);
        await crew.StartAsync();
        setup.Meddle(setup.Digitiser, "ACQ:DATA:BYTE:ORDER LEND");
        await Assert.ThrowsAsync<DeviceException>(() => crew.Card.ReadAsync(default));
    }

    [Fact]
    public async Task The_purge_valve_opens_on_request_and_is_closed_by_the_node_that_takes_over()
    {
        await using var setup = await EmulatedSetup.StartAsync();
        using (var crew = new Crew(setup.Station))
        {
            await crew.Rack.Purge!.SetAsync(true, default);
            await crew.StartAsync();
            Assert.True(setup.Rack.Bench.IsPurged);
            Assert.Null((await crew.MeasureAsync()).Result.TemperatureK);
        }

        using var next = new Crew(setup.Station);
        await next.Card.ConnectAsync(default);
        await next.Card.ArmAsync(setup.Station.Layout, default);
        Assert.False(setup.Rack.Bench.IsPurged);
    }

    [Fact]
    public async Task A_valve_that_is_found_closed_counts_as_just_closed_once_for_each_connection()
    {
        await using var setup = await EmulatedSetup.StartAsync();
        var (time, board) = (new SkippingTime(), (RedPitayaPlan)setup.Station.Digitiser!);
        var rack = new DriverRack(setup.Station with { Digitiser = board with { PurgeTime = TimeSpan.FromHours(1) } }, time);
        for (var connection = 0; connection < 2; connection++)
        {
            using var card = rack.CreateDaqCard();
            await card.ConnectAsync(default);
            await rack.Purge!.SetAsync(false, default);
            Assert.InRange(rack.Purge.LeftToSettle.TotalMinutes, 50, 60);

            time.Skip(3600);
            await rack.Purge.SetAsync(false, default);
            Assert.Equal(TimeSpan.Zero, rack.Purge.LeftToSettle);
        }
    }

    [Fact]
    public async Task Without_the_library_the_message_says_what_to_install()
    {
        using var card = new DriverRack(NiScopeStandIn.Station, TimeProvider.System, "libniscope-absent.so").CreateDaqCard();
        var refusal = await Assert.ThrowsAsync<DeviceException>(() => card.ConnectAsync(default));
        Assert.StartsWith(
            "NI-SCOPE is not installed on this machine: libniscope-absent.so", refusal.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void Numbers_and_times_hold_for_a_day_while_the_clocks_drift_and_fetches_are_late()
    {
        var (time, random) = (new SkippingTime(), new Random(1));
        var (clock, start) = (new RecordClock(6, 6, time), time.GetTimestamp());
        for (var record = 0; record < 14_400; record++)
        {
            // The generator is 50 ppm slow by this machine's clock, and 50 ppm fast by the card's.
            var endS = record * 6 * (1 + 50e-6);
            time.Skip(endS + (record % 10 == 0 ? 0 : random.NextDouble()) - time.GetElapsedTime(start).TotalSeconds);
            var (number, end) = clock.Next(record + 1, 1000 + record * 6 * (1 - 50e-6), laterRecords: 0);
            Assert.Equal(record, number);
            Assert.InRange(time.GetElapsedTime(start, end).TotalSeconds, endS - 0.001, endS + 1.001);
        }

        Assert.Contains("wired to the generator's sync",
            Assert.Throws<DeviceException>(() => clock.Next(14_401, 1000 + 14_399.5 * 6, 0)).Message, StringComparison.Ordinal);
    }

    [RackFact]
    public async Task A_card_takes_every_frame_and_a_missed_trigger_or_an_overrun_leaves_a_hole()
    {
        var time = new SkippingTime();
        await using var setup = await EmulatedSetup.StartAsync(NiScopeStandIn.Station, time);
        using var card = new NiScopeStandIn(setup);
        card.MissesTriggerBefore.Add(4);
        using (var crew = new Crew(setup.Station, card.RackFor(setup.Station, time)))
        {
            await crew.StartAsync();
            Assert.Equal([0, 1, 2, 4, 5], await NumbersAsync(crew, 5));
            time.Skip(2000 * setup.Station.Layout.FrameS);
            var after = await NumbersAsync(crew, 2);
            Assert.InRange(after[0], 2000, 3000);
            Assert.Equal(after[0] + 1, after[1]);
            Assert.Equal(1, card.OpenSessions);
        }

        Assert.Equal(0, card.OpenSessions);
    }

    [RackFact]
    public async Task Without_a_dark_gap_a_card_takes_every_other_frame_and_none_counts_as_lost()
    {
        var station = NiScopeStandIn.Station with { Layout = NiScopeStandIn.Station.Layout with { DarkMs = 0 } };
        await using var setup = await EmulatedSetup.StartAsync(station);
        using var card = new NiScopeStandIn(setup);
        using var crew = new Crew(setup.Station, card.RackFor(setup.Station, TimeProvider.System));
        await crew.StartAsync();

        Assert.Equal(0.05, station.FrameIntervalS, tolerance: 1e-12);
        Assert.Equal([0, 1, 2], await NumbersAsync(crew, 3));
        Assert.InRange((await crew.MeasureAsync()).Result.TemperatureK!.Value, 995, 1005);
    }

    [RackFact]
    public async Task The_papers_rack_measures_its_cell_when_emulators_take_its_instruments_places()
    {
        var paper = PlantFile.Load(ExamplePlant.Paper).Stations[0];
        await using var setup = await EmulatedSetup.StartAsync(
            paper with { Generator = paper.Generator! with { CommandGap = TimeSpan.Zero } });
        using var card = new NiScopeStandIn(setup);
        using var crew = new Crew(setup.Station, card.RackFor(setup.Station, TimeProvider.System));
        await crew.StartAsync();
        Assert.InRange((await crew.MeasureAsync()).Result.TemperatureK!.Value, 995, 1005);
    }

    [RackFact]
    public async Task Counts_become_volts_by_the_gain_and_the_offset_of_each_record()
    {
        var station = NiScopeStandIn.Station with
        {
            Paths = [NiScopeStandIn.Station.Paths[0] with { Simulate = new() { GlowV = 0.3 } }],
            Digitiser = new NiScopePlan("PXI1Slot2", [3], RangeV: 0.45),
        };
        await using var setup = await EmulatedSetup.StartAsync(station);
        using var card = new NiScopeStandIn(setup);
        using var crew = new Crew(setup.Station, card.RackFor(setup.Station, TimeProvider.System));
        await crew.StartAsync();

        // The lasers overload this range, which the library reports as a warning.
        var volts = (await crew.Card.ReadAsync(default))!.Channels[0].ToVolts();
        Assert.Equal(0.3, volts[7500], tolerance: 1e-4);
        Assert.Equal(0.5625, volts.Max(), tolerance: 1e-3);
    }

    [RackFact]
    public async Task What_a_card_cannot_do_is_said_in_the_words_of_its_library()
    {
        var usual = NiScopeStandIn.Station;
        var plan = (NiScopePlan)usual.Digitiser!;
        await using var setup = await EmulatedSetup.StartAsync(usual);
        using var library = new NiScopeStandIn(setup);
        (StationPlan Station, string Message)[] cases =
        [
            (usual with { Digitiser = plan with { Resource = "Dev9" } }, "could not open Dev9: Invalid value. (0xBFFA0010)"),
            (usual with { Digitiser = plan with { RangeV = 3 } }, "not a supported value for this property: Vertical Range."),
            (usual with { Digitiser = plan with { InputOhm = 1e6 } }, "Input Impedance"),
            (usual with { Layout = usual.Layout with { SampleRateHz = 499_900 } }, "next rate up is sample_rate_hz = 500000"),
        ];
        foreach (var (station, message) in cases)
        {
            using var card = library.RackFor(station, TimeProvider.System).CreateDaqCard();
            var refusal = await Assert.ThrowsAsync<DeviceException>(async () =>
            {
                await card.ConnectAsync(default);
                await card.ArmAsync(station.Layout, default);
            });
            Assert.Contains(message, refusal.Message, StringComparison.Ordinal);
        }
    }

    private static async Task<List<long>> NumbersAsync(Crew crew, int count)
    {
        var numbers = new List<long>();
        while (numbers.Count < count)
            numbers.Add((await crew.Card.ReadAsync(default))!.Number);
        return numbers;
    }
}
