using System.Net;
using System.Net.Sockets;
using System.Text.RegularExpressions;
using WmsActors.Cli.Tests.Support;
using WmsActors.Pipeline.Stations;

namespace WmsActors.Rack.Tests;

/// <summary>The instruments' sections of a plant file. Nothing here reaches an instrument.</summary>
public sealed partial class RackFileTests : IDisposable
{
    private readonly TempFolder _folder = new();

    [Fact]
    public async Task The_examples_are_valid_and_check_gives_each_laser_its_worst_case()
    {
        var emulated = (await Wms.RunAsync("check", "--config", ExamplePlant.Emulated)).Succeeded();
        Assert.Contains("38 to 102 mA, idle at 6, at worst 107.1 of its limit of 120", emulated.Out, StringComparison.Ordinal);
        Assert.Contains("takes one frame every 125 ms", emulated.Out, StringComparison.Ordinal);
        var paper = (await Wms.RunAsync("check", "--config", ExamplePlant.Paper)).Succeeded();
        Assert.Contains("PXI1Slot2: takes every frame", paper.Out, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("bias_ma = 70", "bias_ma = 90", "could get 127.1 mA, and current_limit_ma is 120")]
    [InlineData("bias_ma = 70", "bias_ma = 85", "add up to 117 mA")]
    [InlineData("scan_ma = 12", "scan_ma = 25", "current_limit_ma is 120")]
    [InlineData("modulation_ma = 20", "modulation_ma = 33", "current_limit_ma is 120")]
    [InlineData("gain_ma_per_v = 50", "gain_ma_per_v = 25", "a gain of 50 mA/V")]
    [InlineData("bias_ma = 70", "bias_ma = 70\ninput_ohm = 50", "could get 141.")]
    [InlineData("current_limit_ma = 120", "", "lacks 'current_limit_ma'")]
    [InlineData("current_limit_ma = 120", "current_limit_ma = nan", "must be a number above 0")]
    [InlineData("scan_ma = 12", "scan_ma = -12", "must be a number above 0")]
    [InlineData("modulation_gain_ma_per_v = 50", "", "lacks 'modulation_gain_ma_per_v'")]
    public async Task Check_run_and_emulate_refuse_a_drive_that_could_pass_the_limit(string old, string changed, string message)
    {
        // Were the file let through, the run would find only this listener.
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        var file = ExamplePlant.Copy(_folder, ExamplePlant.Emulated, [(old, changed), .. AllAt(listener)]);
        (await Wms.RunAsync("check", "--config", file)).Refused(message);
        (await Wms.RunAsync("emulate", "--config", file)).Refused(message);
        (await Wms.RunAsync("run", "--config", file, "--data", _folder.PathOf("data"), "--http", "off", "--duration", "1s"))
            .Refused(message);
        Assert.False(listener.Pending());
    }

    [Fact]
    public async Task Check_opens_no_connection()
    {
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        (await Wms.RunAsync("check", "--config", ExamplePlant.Copy(_folder, ExamplePlant.Emulated, AllAt(listener)))).Succeeded();
        Assert.False(listener.Pending());
    }

    [Theory]
    [InlineData("bias_ma = 70", "bias_ma = 40", "would fall to 8 mA")]
    [InlineData("bias_ma = 70", "bias_ma = 70\nidle_ma = 12", "idle_ma must be below threshold_ma")]
    [InlineData("bias_ma = 70", "bias_ma = 70\ngenerator_channel = 2", "both lasers are on the generator's channel 2")]
    [InlineData("temperature_c = 25", "temperature_c = 34.5", "max_trim_k may move it by 1")]
    [InlineData("settling_scans = 1", "settling_scans = 0", "Set settling_scans to 1 or more")]
    [InlineData("127.0.0.1:18889", "127.0.0.1:18888", "is already at 127.0.0.1:18888")]
    [InlineData("127.0.0.1:18888", "127.0.0.1:18888\\nLDON ON", "must be a host name or an IP address")]
    [InlineData("127.0.0.1:18888", "127.0.0.1:70000", "must be a host name or an IP address")]
    [InlineData("\"ldc501\"", "\"ldc502\"", "It must be \"ldc501\"")]
    [InlineData("\"red-pitaya\"", "\"redpitaya\"", "It must be \"ni-scope\" or \"red-pitaya\"")]
    [InlineData("[station.digitiser]", "[station.digitizer]", "Did you mean 'digitiser'?")]
    [InlineData("[station.laser.controller]", "[station.laser.simulate2]", "this laser lacks [station.laser.controller]")]
    [InlineData("channels = [1]", "channels = [1, 2]", "lists 2 inputs, and the station has 1 path")]
    [InlineData("channels = [1]", "channels = [0]", "from 1 to 2")]
    [InlineData("range_v = 1 ", "range_v = 2 ", "must be 1 or 20")]
    [InlineData("frame_interval_ms = 125", "frame_interval_ms = 40", "at least 65")]
    [InlineData("purge_s = 0", "", "purge_pin and purge_s go together")]
    [InlineData("[[station.laser]]", "[station.etalon]\nchannel = 1\nfsr_per_cm = 0.06\n[[station.laser]]", "is a path's")]
    [InlineData("[[station.laser]]", "[station.etalon]\nchannel = 2\nfsr_per_cm = 0.01\n[[station.laser]]", "to 2096000")]
    public async Task A_rack_that_cannot_work_is_refused_with_the_mend(string old, string changed, string message) =>
        (await Wms.RunAsync("check", "--config", ExamplePlant.Copy(_folder, ExamplePlant.Emulated, (old, changed))))
            .Refused(message);

    [Theory]
    [InlineData(1_000_000, 100, 2, 10, "a frame has 60000 samples, and a Red Pitaya holds 16384")]
    [InlineData(1_000_000, 160, 2, 3.5, "It would fit with sample_rate_hz = 500000.")]
    [InlineData(480_000, 160, 2, 3.5, "cannot sample at 480000 Hz")]
    [InlineData(1_000_000, 10, 20, 0, "scans_per_laser = 5")]
    public async Task What_check_says_would_fit_a_red_pitaya_does(
        int rateHz, int scanHz, int scans, double darkMs, string message)
    {
        string FileWith(Dictionary<string, string> values) => _folder.Write("plant.toml", Setting().Replace(
            File.ReadAllText(ExamplePlant.Copy(_folder, ExamplePlant.Emulated)),
            line => values.TryGetValue(line.Groups[1].Value, out var value) ? $"{line.Groups[1]} = {value}" : line.Value));
        Dictionary<string, string> timing = new()
        {
            ["sample_rate_hz"] = $"{rateHz}",
            ["scan_hz"] = $"{scanHz}",
            ["scans_per_laser"] = $"{scans}",
            ["dark_ms"] = $"{darkMs}",
        };
        var refusal = await Wms.RunAsync("check", "--config", FileWith(timing));
        refusal.Refused(message, "It would fit with");

        foreach (Match mend in Setting().Matches(refusal.Error))
            timing[mend.Groups[1].Value] = mend.Groups[2].Value;
        (await Wms.RunAsync("check", "--config", FileWith(timing))).Succeeded();
    }

    [Fact]
    public async Task Emulate_needs_instruments_on_loopback()
    {
        (await Wms.RunAsync(
            "emulate", "--config", ExamplePlant.Copy(_folder, ExamplePlant.Emulated, ("127.0.0.1:15555", "rack.invalid"))))
            .Refused("rack.invalid:5555", "loopback only");
        (await Wms.RunAsync("emulate", "--config", Path.Combine(ExamplePlant.Folder, "furnace", "plant.toml")))
            .Refused("nothing to emulate");
    }

    [Fact]
    public void What_was_stored_of_emulators_does_not_hold_for_instruments_at_other_addresses()
    {
        var emulated = ExamplePlant.Station;
        var real = emulated.WithLinks((link, _) => link with { Host = "rack.invalid" });
        Assert.NotEqual(FactBasis.OfBackground(emulated), FactBasis.OfBackground(real));
        Assert.NotEqual(FactBasis.OfTrim(emulated.Lasers[0]), FactBasis.OfTrim(real.Lasers[0]));
        Assert.NotEqual(FactBasis.OfDepth(emulated, emulated.Lasers[0]), FactBasis.OfDepth(real, real.Lasers[0]));
    }

    public void Dispose() => _folder.Dispose();

    // One socket under four spellings, as no two instruments may share an address.
    private static (string, string)[] AllAt(TcpListener listener)
    {
        var port = ((IPEndPoint)listener.LocalEndpoint).Port;
        return
        [
            ("127.0.0.1:15555", $"127.0.0.1:{port}"), ("127.0.0.1:15000", $"localhost:{port}"),
            ("127.0.0.1:18888", $"[::ffff:127.0.0.1]:{port}"), ("127.0.0.1:18889", $"[::ffff:7f00:1]:{port}"),
        ];
    }

    [GeneratedRegex(@"(\w+) = ([0-9]+(?:\.[0-9]+)?)")]
    private static partial Regex Setting();
}
