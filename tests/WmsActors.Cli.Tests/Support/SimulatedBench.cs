using System.Globalization;
using System.Text.Json;

namespace WmsActors.Cli.Tests.Support;

/// <summary>A one-path plant with short frames, and its simulated captures, for tests to cut and change.</summary>
internal sealed class SimulatedBench : IDisposable
{
    public const double TemperatureK = 1100;
    public const double Water = 0.06;
    public const int SamplesPerTurn = 6000;
    public const int SamplesPerFrame = 2 * SamplesPerTurn;

    public const string SecondLaser = """
        [[station.laser]]
        name = "hot"
        lines = "h2o-7444.csv"
        center_per_cm = 7444.361
        scan_depth_per_cm = 0.15
        modulation_depth_per_cm = 0.127
        simulate = { power_v = 0.7, modulation_phase_rad = 2.1, settling_ms = 0 }
        """;

    private const string Plant = $$"""
        [[station]]
        name = "rack"
        sample_rate_hz = 500000
        scan_hz = 100
        modulation_hz = 10000
        dark_ms = 2
        #station
        [[station.laser]]
        name = "cold"
        lines = "h2o-7185.csv"
        center_per_cm = 7185.597
        scan_depth_per_cm = 0.15
        modulation_depth_per_cm = 0.131
        simulate.settling_ms = 0
        #laser
        {{SecondLaser}}
        [[station.path]]
        name = "cell"
        length_cm = 20
        pressure_atm = 1
        simulate = { temperature_k = 1100, mole_fraction = { H2O = 0.06 } }
        #path

        """;

    private SimulatedBench()
    {
    }

    public TempFolder Folder { get; } = new();

    public string Config => Folder.PathOf("plant.toml");

    public string Capture => Folder.PathOf("capture.csv");

    public string Background => Folder.PathOf("background.csv");

    /// <param name="changes">Pairs of a text in the plant file and what replaces it.</param>
    public static async Task<SimulatedBench> CreateAsync(int frames, params string[] changes)
    {
        var bench = new SimulatedBench();
        (await Wms.RunAsync("init", bench.Folder.Root)).Succeeded();
        File.WriteAllText(bench.Config, Plant);
        bench.Change(changes);
        (await Wms.RunAsync(
            "simulate", "--config", bench.Config, "--out", bench.Folder.Root, "--frames", $"{frames}")).Succeeded();
        return bench;
    }

    public static double[] Samples(string file) =>
        [.. File.ReadLines(file).Skip(1).Select(line => double.Parse(line, CultureInfo.InvariantCulture))];

    public static void Rewrite(string file, Func<double[], IEnumerable<double>> change) =>
        File.WriteAllLines(file, change(Samples(file)).Select(value => $"{value}").Prepend("cell"));

    public static void AssertGas(JsonElement record, double tolerance = 0.005)
    {
        Assert.True(record.GetProperty("status").GetString() is "good" or "maintenance", record.ToString());
        Assert.Equal(TemperatureK, record.GetProperty("temperature_k").GetDouble(), tolerance * TemperatureK);
        Assert.Equal(Water, record.GetProperty("mole_fraction").GetProperty("H2O").GetDouble(), 3 * tolerance * Water);
    }

    public void Change(params string[] changes) => File.WriteAllText(
        Config, changes.Chunk(2)
            .Aggregate(File.ReadAllText(Config), (text, pair) => text.Replace(pair[0], pair[1], StringComparison.Ordinal)));

    public Task<Outcome> AnalyzeAsync(params string[] options) => AnalyzeAloneAsync(["--background", Background, .. options]);

    /// <summary>Without the background.</summary>
    public Task<Outcome> AnalyzeAloneAsync(params string[] options) =>
        Wms.RunAsync(
            ["analyze", Capture, "--config", Config, .. options, .. options.Contains("--format")
                ? []
                : new[] { "--format", "jsonl" }]);

    public void Dispose() => Folder.Dispose();
}
