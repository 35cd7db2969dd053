using System.Net;
using System.Net.Sockets;
using System.Text.Json;
using WmsActors.Cli.Tests.Support;
using WmsActors.Instruments.Emulators;

namespace WmsActors.Rack.Tests;

/// <summary><c>wms run</c> as a process, through the socket drivers.</summary>
public abstract class WholeRackTest : IDisposable
{
    private static readonly int[] ExamplePorts = [15555, 18888, 18889, 15000];

    private protected TempFolder Folder { get; } = new();

    private protected string Data => Folder.PathOf("data");

    public void Dispose()
    {
        Folder.Dispose();
        GC.SuppressFinalize(this);
    }

    private protected static string[] ReasonsOf(JsonElement result) =>
        [.. result.GetProperty("reasons").EnumerateArray().Select(reason => reason.GetString()!)];

    private protected static bool IsGood(JsonElement result) => result.GetProperty("status").GetString() == "good";

    private protected static void AssertTrueGas(JsonElement result)
    {
        Assert.True(IsGood(result) && result.GetProperty("simulated").GetBoolean(), result.ToString());
        Assert.InRange(result.GetProperty("temperature_k").GetDouble(), 995, 1005);
        Assert.InRange(result.GetProperty("mole_fraction").GetProperty("H2O").GetDouble(), 0.04975, 0.05025);
    }

    /// <summary>Reads results until one is as wanted.</summary>
    private protected static async Task<JsonElement> NextAsync(WmsProcess run, Func<JsonElement, bool> isWanted)
    {
        const int MostResults = 500;
        JsonElement result = default;
        for (var count = 0; count < MostResults; count++)
        {
            result = JsonElement.Parse(
                await run.ReadLineAsync() ?? throw new InvalidOperationException((await run.ExitAsync()).Error));
            if (isWanted(result))
                return result;
        }

        throw new InvalidOperationException($"The wanted result never came. The last was {result}");
    }

    /// <summary>The example, on other ports.</summary>
    private protected string PlantAt(IEnumerable<int> ports, params (string, string)[] changes) => ExamplePlant.Copy(
        Folder, ExamplePlant.Emulated, [.. ExamplePorts.Zip(ports, (old, port) => ($":{old}\"", $":{port}\" ")), .. changes]);

    private protected string PlantFor(EmulatedSetup setup, params (string, string)[] changes) =>
        PlantAt(setup.Rack.Devices.Select(device => device.Link.Port), changes);

    private protected WmsProcess Run(string plant, params string[] more) =>
        new(["run", "--config", plant, "--data", Data, "--format", "jsonl", "--http", "off", .. more]);
}

public sealed class EmulateTests : WholeRackTest
{
    [RackFact]
    public async Task Emulate_and_run_recover_the_gas_of_the_example_and_a_wrong_amplitude_shows()
    {
        var ports = FreePorts(4);
        using var emulate = new WmsProcess(["emulate", "--config", PlantAt(ports)]);
        while (await emulate.ReadLineAsync() is var line && line != "ready")
            Assert.NotNull(line);

        using (var run = Run(PlantAt(ports), "--duration", "2s"))
        {
            var results = (await run.ExitAsync()).Succeeded().Records;
            Assert.InRange(results.Length, 8, 16);
            Assert.All(results, AssertTrueGas);
        }

        using (var run = Run(PlantAt(ports, ("modulation_ma = 20", "modulation_ma = 18")), "--duration", "500ms"))
        {
            var results = (await run.ExitAsync()).Succeeded().Records;
            Assert.NotEmpty(results);
            Assert.All(results, result => Assert.NotInRange(result.GetProperty("temperature_k").GetDouble(), 970, 1030));
        }

        await emulate.SignalAsync("TERM");
        var lasers = (await emulate.ExitAsync()).Succeeded().Lines;
        Assert.Matches("h2o-7185: off, .* peak current 102.0 mA within its limit of 120 mA", lasers[0]);
        Assert.Matches("h2o-7444: off, .* peak current 109.0 mA within its limit of 130 mA", lasers[1]);
    }

    private static int[] FreePorts(int count)
    {
        var listeners = Enumerable.Range(0, count).Select(_ => new TcpListener(IPAddress.Loopback, 0)).ToList();
        listeners.ForEach(listener => listener.Start());
        int[] ports = [.. listeners.Select(listener => ((IPEndPoint)listener.LocalEndpoint).Port)];
        listeners.ForEach(listener => listener.Dispose());
        return ports;
    }
}

/// <summary>Each fault of one instrument gives a status and a gap, and then the same process measures again.</summary>
public abstract class RecoveryTests(string device, string reason) : WholeRackTest
{
    [RackFact]
    public async Task Each_fault_gives_a_status_and_a_gap_and_then_good_results_again()
    {
        await using var setup = await EmulatedSetup.StartAsync();
        var emulated = setup.Rack.Devices.Single(emulated => emulated.Name == device);
        using var run = Run(PlantFor(setup));
        setup.Type($"split {device} on");
        AssertTrueGas(await NextAsync(run, _ => true));
        setup.Type($"split {device} off");

        string[] faults = ["drop {0}", "late {0}", "garble {0}", "power-cycle {0}", "wrong-model {0} on"];
        foreach (var fault in faults)
        {
            var asked = setup.CommandsTo(emulated).Length;
            setup.Type(fault.Replace("{0}", device, StringComparison.Ordinal));
            var failure = await NextAsync(run, result => ReasonsOf(result).Contains(reason));
            Assert.Equal("failure", failure.GetProperty("status").GetString());
            if (emulated.Server.Instrument.IsImpostor)
                await RestoreOnceRefusedAsync(setup, emulated, asked);
            AssertTrueGas(await NextAsync(run, IsGood));
        }

        await run.SignalAsync("TERM");
        Assert.Contains("is not a", (await run.ExitAsync()).Succeeded().Error, StringComparison.Ordinal);
        var events = (await Wms.RunAsync("export", "--data", Data, "--events", "--format", "jsonl")).Succeeded();
        Assert.True(
            events.Lines.Count(line => line.Contains("device_fault", StringComparison.Ordinal)) >= faults.Length, events.Out);
        Assert.All(setup.Rack.Bench.Lasers, laser => Assert.False(laser.Controller.IsEmitting));
        Assert.InRange(setup.Controller.PeakDemandMa, 101, 102.1);
    }

    private async Task RestoreOnceRefusedAsync(EmulatedSetup setup, EmulatedDevice emulated, int asked)
    {
        using var patience = new CancellationTokenSource(TimeSpan.FromMinutes(1));
        while (setup.CommandsTo(emulated).Skip(asked).Count(command => command == "*IDN?") < 3)
            await Task.Delay(20, patience.Token);
        Assert.Equal(["*IDN?"], setup.CommandsTo(emulated).Skip(asked).SkipWhile(command => command != "*IDN?")
            .Except(["ULOC 1", "TERM LF", "TOKN ON"]));
        setup.Type($"wrong-model {device} off");
    }
}

public sealed class GeneratorRecoveryTests() : RecoveryTests("generator", "generator_fault");

public sealed class ControllerRecoveryTests() : RecoveryTests("h2o-7185", "laser_fault");

public sealed class DigitiserRecoveryTests() : RecoveryTests("digitiser", "daq_fault");

public sealed class InterlockTests : WholeRackTest
{
    [RackFact]
    public async Task A_rack_found_running_is_taken_over_safely_and_an_interlock_keeps_it_off_until_a_reset()
    {
        await using var setup = await EmulatedSetup.StartAsync();
        setup.Meddle(setup.Laser, "MODU OFF", "SILD 70", "LDON ON");
        setup.Meddle(setup.Generator, ":OUTP1 ON", ":OUTP2 ON");
        var plant = PlantFor(setup);
        using var run = Run(plant);
        AssertTrueGas(await NextAsync(run, _ => true));

        setup.Type("interlock h2o-7444 open");
        await NextAsync(run, result => ReasonsOf(result).Contains("interlock_open"));
        setup.Type("interlock h2o-7444 closed");
        var turnedOn = setup.CommandsTo(setup.Laser).Count(command => command == "LDON ON");
        await Task.Delay(TimeSpan.FromSeconds(2));
        Assert.Equal(turnedOn, setup.CommandsTo(setup.Laser).Count(command => command == "LDON ON"));
        Assert.All(setup.Rack.Status(), laser => Assert.Contains(": off,", laser, StringComparison.Ordinal));

        (await Wms.RunAsync("reset", "--config", plant, "--data", Data)).Succeeded();
        AssertTrueGas(await NextAsync(run, IsGood));
        Assert.InRange(setup.Controller.PeakDemandMa, 101, 102.1);

        // The digitiser's fault ends the run at once, before the laser's next check.
        lock (setup.Rack.Bench.Gate)
        {
            setup.Type("trip h2o-7185 switched_off");
            setup.Type("drop digitiser");
        }

        await NextAsync(run, result => ReasonsOf(result).Contains("laser_switched_off"));
    }
}

public sealed class DriftTests : WholeRackTest
{
    [RackFact]
    public async Task Through_the_drivers_the_lock_centres_a_line_and_the_etalon_corrects_a_depth()
    {
        var station = ExamplePlant.Station with { Etalon = new(0.055, [0, 1]) { Channel = 2 } };
        await using var setup = await EmulatedSetup.StartAsync(station with
        {
            Lasers = station.Lasers.SetItem(0, station.Lasers[0] with
            {
                Simulate = station.Lasers[0].Simulate with { OffsetPerCm = 0.06, DepthScale = 1.05 },
            }),
        });
        using var run = Run(PlantFor(setup,
            ("average_frames = 1", "upkeep_interval_s = 0.5"),
            ("[[station.laser]]", "[station.etalon]\nchannel = 2\nfsr_per_cm = 0.055\n[[station.laser]]")));

        // The gas shifts the line by -0.013 cm⁻¹, so the laser has 0.073 to go, at 0.4 a kelvin.
        await NextAsync(run, result =>
        {
            AssertTrueGas(result);
            return Math.Abs(setup.Controller.TemperatureC - 25 - 0.073 / 0.4) < 0.03;
        });
    }
}
