using WmsActors.Formats;
using WmsActors.Instruments;
using WmsActors.Instruments.Drivers;
using WmsActors.Instruments.Emulators;
using WmsActors.Spectroscopy.Observations;

namespace WmsActors.Rack.Tests;

/// <summary>The emulators have the instruments' quirks, and their light follows what they were really sent.</summary>
public class EmulatorTests
{
    [Fact]
    public async Task The_generator_clamps_in_silence_and_queues_other_errors()
    {
        await using var setup = await EmulatedSetup.StartAsync();
        await ConverseAsync(await setup.ConnectAsync(setup.Generator),
            ":freq 100MHz", ":SOURce1:FREQuency:FIXed? -> 6.000000E+07", ":SYST:ERR? -> 0,\"No error\"",
            ":SOUR2:VOLT 1", ":SOUR2:VOLT:OFFS 9", ":SOUR2:VOLT:OFFS? -> 4.500000E+00",
            ":OUTP2:IMP INF", ":OUTP2:LOAD? -> 9.900000E+37", ":SOUR2:VOLT? -> 2.000000E+00",
            ":SOUR2:APPL:SIN 100", ":SOUR2:APPL? -> \"SIN,1.000000E+02,5.000000E+00,0.000000E+00,0.000000E+00\"",
            ":FREQU?", ":BURS ON", ":SUM ON", ":SOUR3:VOLT 1", ":DATA:DAC16 VOLATILE,END,#14abcd", "*OPC? -> 1",
            ":SYST:ERR? -> -113,\"Undefined header\"", ":SYST:ERR? -> -221,\"Settings conflict\"",
            ":SYST:ERR? -> -114,\"Header suffix out of range\"", ":SYST:ERR? -> -161,\"Invalid block data\"",
            $":DATA:DAC16 VOLATILE,END,#9000000018{new string('\n', 18)}", ":DATA:POIN? VOLATILE -> 9", ":FUNC? -> USER");
    }

    [Fact]
    public async Task The_controller_is_locked_drops_long_lines_and_logs_errors_late()
    {
        var time = new StoppedTime();
        await using var setup = await EmulatedSetup.StartAsync(time: time);
        var connection = await setup.ConnectAsync(setup.Laser);
        await ConverseAsync(connection,
            "SILM 1", "*IDN?", "ULOC 1", "SILM? -> 500.000", "ILOC? -> 0", "TOKN ON", "ILOC? -> CLOSED",
            $"SILM 2;{new string(' ', 58)}", "SILM?;*ESR? -> 500.000;2", "SILM 100", "SILD? -> 100.000",
            "SILD 101", "*IDN", "LEXE? -> 0", "LCME? -> 0");
        time.Seconds = 0.015;
        await ConverseAsync(connection, "LEXE? -> 1", "LCME? -> 4", "LCME? -> 0", "SILD? -> 100.000",
            "SILM 400", "RNGE 0", "SILM? -> 250.000", "LDON ON", "RILD? -> 0.000");
        time.Seconds = 0.05;
        await ConverseAsync(connection, "RILD? -> 100.000", "RNGE HIGH", "RNGE? -> LOW");
    }

    [Fact]
    public async Task The_board_says_triggered_while_it_has_no_trigger()
    {
        await using var setup = await EmulatedSetup.StartAsync();
        await ConverseAsync(await setup.ConnectAsync(setup.Digitiser),
            "ACQ:TRIG EXT_PE", "ACQ:START", "ACQ:TRIG:STAT? -> TD", "ACQ:TRIG:FILL? -> 0", "ACQ:TRIG EXT_PE",
                "ACQ:TRIG:STAT? -> WAIT",
            "ACQ:DEC 250", "*STB? -> 4", "ACQ:DEC? -> 1", "ACQ:DEC:Factor 250", "ACQ:DEC? -> 250");
    }

    [Theory]
    [InlineData(ScanShape.Triangle, 2, 3.5)]
    [InlineData(ScanShape.Ramp, 2, 3.5)]
    [InlineData(ScanShape.Sine, 1, 0)]
    public async Task Other_frames_are_drawn_as_the_demodulator_expects(ScanShape shape, int lasers, double darkMs)
    {
        var usual = ExamplePlant.Station.WithControllers(plan => plan with { GeneratorChannel = 3 - plan.GeneratorChannel });
        await using var setup = await EmulatedSetup.StartAsync(usual with
        {
            Layout = usual.Layout with { ScanShape = shape, LaserCount = lasers, DarkMs = darkMs },
            Lasers = usual.Lasers[..lasers],
            Paths = [usual.Paths[0] with { TemperatureK = 1000 }],
            Simulate = new() { OffsetV = 0 },
        });
        using var crew = new Crew(setup.Station);
        await crew.StartAsync();
        var (result, _) = await crew.MeasureAsync();
        Assert.InRange(result.TemperatureK ?? 1000, 995, 1005);
        Assert.InRange(result.Species[0].MoleFraction!.Value, 0.0495, 0.0505);
    }

    [Fact]
    public async Task A_wrong_drive_amplitude_changes_the_signal_and_the_result()
    {
        await using var setup = await EmulatedSetup.StartAsync();
        using var crew = new Crew(setup.Station);
        await crew.StartAsync();
        var (right, _) = await crew.MeasureAsync();

        var drive = FrameDrive.For(setup.Station);
        var weak = drive.Lasers[0] with { ModulationV = 0.8 * drive.Lasers[0].ModulationV };
        await crew.Generator.LoadAsync(drive with { Lasers = drive.Lasers.SetItem(0, weak) }, default);
        var (wrong, _) = await crew.MeasureAsync();

        Assert.InRange(wrong.Lasers[0].ModulationIndex!.Value / right.Lasers[0].ModulationIndex!.Value, 0.75, 0.85);
        Assert.Equal(1, wrong.Lasers[1].ModulationIndex!.Value / right.Lasers[1].ModulationIndex!.Value, tolerance: 0.1);
        Assert.NotInRange(wrong.TemperatureK!.Value, 950, 1050);
    }

    [Fact]
    public async Task The_light_follows_the_bandwidth_the_current_and_the_alignment_of_the_channels()
    {
        await using var setup = await EmulatedSetup.StartAsync();
        using var crew = new Crew(setup.Station);
        await crew.StartAsync();
        var (right, places) = await crew.MeasureAsync();

        setup.Meddle(setup.Laser, "SIBW LOW", "SILD 73");
        var (slow, moved) = await crew.MeasureAsync();
        Assert.Equal(
            Math.Sqrt(0.5), slow.Lasers[0].ModulationIndex!.Value / right.Lasers[0].ModulationIndex!.Value, tolerance: 0.06);
        Assert.Equal(3 / 12.0, moved[0] - places[0], tolerance: 0.03);

        // Half a frame out, the second laser shines in the first one's turn.
        setup.Meddle(setup.Generator, ":SOUR2:PHAS 180");
        var light = await crew.LightAsync();
        Assert.True(light is [> 0.9, < 0.001], string.Join(' ', light));
    }

    [Fact]
    public async Task The_lasers_drift_as_their_simulate_tables_say()
    {
        var time = new SkippingTime();
        await using var setup = await EmulatedSetup.StartAsync(ExamplePlant.Station.WithLasers(laser =>
            laser with { Simulate = laser.Simulate with { DriftPerCmPerH = 0.03, DepthDriftPerH = 0.1 } }), time);
        using var crew = new Crew(setup.Station);
        await crew.StartAsync();
        var (before, places) = await crew.MeasureAsync();
        time.Skip(3600);
        var (after, moved) = await crew.MeasureAsync();

        Assert.Equal(-0.03 / 0.15, moved[0] - places[0], tolerance: 0.02);
        Assert.Equal(1.1, after.Lasers[0].ModulationIndex!.Value / before.Lasers[0].ModulationIndex!.Value, tolerance: 0.04);
    }

    [Fact]
    public async Task No_mangled_command_upsets_an_emulator()
    {
        await using var setup = await EmulatedSetup.StartAsync();
        using (var crew = new Crew(setup.Station))
        {
            await crew.StartAsync();
            await crew.Card.ReadAsync(default);
        }

        // The laser stays within its limit only because it is off.
        setup.Type("interlock h2o-7185 open");
        setup.Type("interlock h2o-7444 open");
        var random = new Random(1);
        string[] pieces = ["", " ", ",", ";", "?", ":", "#", "#10", "-", "0", "9", "1E999", "MAX", "MIN", "NaN", "\u007f"];
        foreach (var device in setup.Rack.Devices)
        {
            var commands = setup.CommandsTo(device).Distinct().ToArray();
            for (var trial = 0; trial < 500; trial++)
            {
                var command = commands[random.Next(commands.Length)];
                var at = random.Next(command.Length + 1);
                setup.Meddle(device, command[..at] + pieces[random.Next(pieces.Length)] + (trial % 2 == 0 ? command[at..] : ""));
            }
        }

        setup.Type("interlock h2o-7185 closed");
        setup.Type("interlock h2o-7444 closed");
        using var next = new Crew(setup.Station);
        await next.StartAsync();
        Assert.InRange((await next.MeasureAsync()).Result.TemperatureK!.Value, 995, 1005);
    }

    [Theory]
    [InlineData("explode", "not understood")]
    [InlineData("purge maybe", "not understood")]
    [InlineData("trip h2o-7185", "ends in over_voltage")]
    [InlineData("interlock generator open", "needs h2o-7185 or h2o-7444")]
    [InlineData("drop", "needs generator")]
    public async Task A_mistyped_command_says_what_would_do(string line, string answer)
    {
        await using var setup = await EmulatedSetup.StartAsync();
        Assert.Contains(answer, Assert.Throws<InputException>(() => new EmulatorConsole([setup.Rack]).Run(line)).Message,
            StringComparison.Ordinal);
    }

    /// <summary>Sends each line; one with an arrow is a query and its reply.</summary>
    private static async Task ConverseAsync(InstrumentConnection connection, params string[] lines)
    {
        foreach (var line in lines)
        {
            if (line.Split(" -> ") is [var query, _])
                Assert.Equal(line, $"{query} -> {await connection.QueryAsync(query, default)}");
            else
                await connection.SendAsync(line, default);
        }
    }

    private sealed class StoppedTime : TimeProvider
    {
        public double Seconds { get; set; }

        public override long GetTimestamp() => (long)(Seconds * TimestampFrequency);
    }
}
