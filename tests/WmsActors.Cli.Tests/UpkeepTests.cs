using System.Text.Json;
using WmsActors.Plant;

namespace WmsActors.Cli.Tests;

/// <summary><c>wms background</c> and <c>wms reset</c> on a stopped plant. The rack's suite has a running one.</summary>
public sealed class UpkeepTests : IDisposable
{
    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task A_trip_outlives_the_process_until_a_reset_and_a_background_then_serves_the_next_run()
    {
        var tripped = await RunAsync(Plant("simulate = { trip_at_s = 0 }"));
        Assert.Equal(("failure", "laser_over_voltage"), Verdict(Assert.Single(tripped)));

        var plant = Plant("");
        var refused = await WmsAsync("background", "--config", plant);
        Assert.True(refused.ExitCode == 1 && refused.Error.Contains("wms reset", StringComparison.Ordinal), refused.Error);
        (await WmsAsync("reset", "--config", plant)).Succeeded();
        Assert.Equal(
            ["cell: recorded"], (await WmsAsync("background", "--config", plant, "--duration", "200ms")).Succeeded().Lines);

        Assert.Equal([("good", "")], (await RunAsync(plant)).Select(Verdict).Distinct());
        var exported = (await WmsAsync("export", "--format", "jsonl")).Succeeded();
        Assert.Equal(
            [("failure", "laser_over_voltage"), ("check", "recording_background"), ("good", "")],
            exported.Records.Select(Verdict).Distinct());
        Assert.Equal(exported.Out, (await WmsAsync("replay", "--format", "jsonl")).Out);
        var events = (await WmsAsync("export", "--events", "--format", "jsonl")).Records;
        Assert.Equal(
            ["reset", "background_started", "background_recorded"],
            events.Select(one => one.GetProperty("step").GetString()).OfType<string>());
        Assert.Equal(
            "tripped", events.First(one => one.GetProperty("event").GetString() == "gap").GetProperty("cause").GetString());
        (await WmsAsync("verify")).Succeeded();
    }

    [Fact]
    public async Task A_stopped_plant_needs_its_file_and_a_station_that_is_in_it()
    {
        (await WmsAsync("reset")).Refused("no node is running", "--config");
        (await WmsAsync("background", "--config", Plant(""), "--station", "rock")).Refused("'rock'", "'rack'");
    }

    private static (string?, string) Verdict(JsonElement result) =>
        (result.GetProperty("status").GetString(), string.Join(' ', result.GetProperty("reasons").EnumerateArray()));

    private Task<Outcome> WmsAsync(params string[] words) => Wms.RunAsync([.. words, "--data", _folder.PathOf("data")]);

    private async Task<JsonElement[]> RunAsync(string plant) =>
        (await WmsAsync("run", "--config", plant, "--duration", "200ms", "--format", "jsonl", "--http", "off")).Succeeded()
            .Records;

    private string Plant(string ofLaser)
    {
        using var lines = new StreamReader(BuiltInPlant.Open("h2o-7185.csv"));
        _folder.Write("h2o-7185.csv", lines.ReadToEnd());
        return _folder.Write("plant.toml", $$"""
            [[station]]
            name = "rack"
            sample_rate_hz = 250000
            scan_hz = 50
            modulation_hz = 5000
            scans_per_laser = 2
            settling_scans = 1
            dark_ms = 10
            simulate = { background = false }
            path = [{ name = "cell", length_cm = 20, pressure_atm = 1.0, temperature_k = 1000 }]

            [[station.laser]]
            name = "h2o-7185"
            lines = "h2o-7185.csv"
            center_per_cm = 7185.597
            scan_depth_per_cm = 0.15
            modulation_depth_per_cm = 0.131
            {{ofLaser}}
            """);
    }
}
