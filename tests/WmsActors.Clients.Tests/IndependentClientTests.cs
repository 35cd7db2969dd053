using System.Globalization;
using System.Text.Json;
using System.Text.RegularExpressions;
using WmsActors.Plant;
using static WmsActors.Clients.Tests.Support.Waiting;

namespace WmsActors.Clients.Tests;

/// <summary>What other people's clients get from a real <c>wms run</c>, compared with its journal.</summary>
public sealed partial class IndependentClientTests : IDisposable
{
    private const string Plant = """
        [[station]]
        name = "rack"
        sample_rate_hz = 125000
        scan_hz = 50
        modulation_hz = 5000
        scans_per_laser = 2
        settling_scans = 1
        dark_ms = 10
        average_frames = 2
        alarm = [{ name = "lost", loss = true, delay_s = 1 }]

        [[station.laser]]
        name = "h2o-7185"
        lines = "h2o-7185.csv"
        center_per_cm = 7185.597
        scan_depth_per_cm = 0.15
        modulation_depth_per_cm = 0.131

        [[station.laser]]
        name = "h2o-7444"
        lines = "h2o-7444.csv"
        center_per_cm = 7444.361
        scan_depth_per_cm = 0.15
        modulation_depth_per_cm = 0.127

        [[station.path]]
        name = "cell"
        length_cm = 20
        pressure_atm = 1.0
        simulate = { temperature_swing_k = 100, swing_period_s = 5, transmission = 0.8 }
        alarm = [{ name = "hot", quantity = "temperature_k", high = 1020, hysteresis = 40 }]

        [[station.path]]
        name = '$dark/"+#\'
        length_cm = 20
        pressure_atm = 1.0
        simulate = { blocked_from_s = 0 }
        """;

    private const string Dark = "wms/path/%24dark%2F%22%2B%23%5C";

    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [ClientFact]
    public async Task Mbpoll_and_Prometheus_agree_with_the_journal()
    {
        var (modbus, http) = (FreePort(), $"http://127.0.0.1:{FreePort()}");
        using var wms = await RunAsync("--modbus", $"127.0.0.1:{modbus}", "--http", http);
        Task<Outcome> MbpollAsync(params string[] options) =>
            Tool.RunAsync(["mbpoll", "-p", $"{modbus}", "-0", "-1", "-o", "10", .. options]);
        async Task<string[]> PollAsync(string type, int first, int count) => [.. PolledValue()
            .Matches((await MbpollAsync("-B", "-t", type, "-r", $"{first}", "-c", $"{count}", "127.0.0.1")).Succeeded().Out)
            .Select(match => match.Groups[1].Value)];

        await UntilAsync(async () => await PollAsync("3", 419, 1) is ["1"]);
        Assert.Equal(["1234.5", "1234.5"], [.. await PollAsync("3:float", 0, 1), .. await PollAsync("4:float", 0, 1)]);
        Assert.Equal(["nan", "1"], [.. await PollAsync("3:float", 400, 1), .. await PollAsync("3", 408, 1)]);
        Assert.Contains("Illegal function", (await MbpollAsync("-t", "4", "-r", "200", "127.0.0.1", "7")).Out);
        Assert.Contains("Illegal data address", (await MbpollAsync("-t", "3", "-r", "600", "127.0.0.1")).Out);

        var blocks = new Dictionary<uint, uint[]>();
        while (blocks.Count < 6)
        {
            uint[] pairs = [.. (await PollAsync(blocks.Count % 2 == 0 ? "3:hex" : "4:hex", 200, 124)).Chunk(2)
                .Select(words => Convert.ToUInt32(words[0] + words[1][2..], 16))];
            blocks[pairs[5]] = pairs;
        }

        using var browser = new HttpClient();
        var metrics = await browser.GetStringAsync($"{http}/metrics");
        var checkedMetrics = await Tool.RunAsync(["promtool", "check", "metrics"], metrics);
        await wms.SignalAsync("TERM");
        (await wms.ExitAsync()).Succeeded();

        var journal = (await ExportAsync("--path", "cell")).Records;
        Assert.All(blocks, block =>
        {
            var record = journal[block.Key - 1];
            float At(int offset) => BitConverter.UInt32BitsToSingle(block.Value[offset / 2]);
            Assert.Equal((float)record.GetProperty("temperature_k").GetDouble(), At(0));
            Assert.Equal((float)record.GetProperty("mole_fraction").GetProperty("H2O").GetDouble(), At(22));
            var lasers = record.GetProperty("lasers").EnumerateArray();
            Assert.Equal((float)lasers.Min(one => one.GetProperty("transmission").GetDouble()), At(4));
            Assert.Equal(record.GetProperty("sequence").GetUInt32(), block.Value[7]);
            Assert.Equal(record.GetProperty("time").GetDateTimeOffset().ToUnixTimeSeconds(), block.Value[8]);
            Assert.Equal(("good", 0u), (record.GetProperty("status").GetString(), block.Value[4] >> 16));
        });
        Assert.Equal("", checkedMetrics.Succeeded().Out);
        Assert.Contains(
            double.Parse(CellTemperature().Match(metrics).Groups[1].Value, CultureInfo.InvariantCulture),
            journal.Select(record => record.GetProperty("temperature_k").GetDouble()));
    }

    [ClientFact]
    public async Task Mosquitto_sub_gets_the_whole_journal_through_a_restart_of_the_broker_and_the_will_after_kill_9()
    {
        using var broker = new Mosquitto(_folder);
        await broker.StartAsync();
        string[] session = ["-c", "-i", "test", "-t", "wms/#"];
        string[] options = ["--http", "off", "--verbose", "--mqtt-ca", broker.Authority,
            "--mqtt", $"mqtts://{Mosquitto.User}:{Uri.EscapeDataString(Mosquitto.Password)}@127.0.0.1:{broker.Port}"];
        (await Tool.RunAsync(broker.Subscriber([.. session, "-E"]))).Succeeded();

        using var wms = await RunAsync(options);
        using var before = new Tool(broker.Subscriber(session));
        await UntilAsync(() => before.Said("wms/path/cell/result"));
        await broker.StopAsync();
        await before.StopAsync();
        var lastHeard = before.Lines.Count(line => line.Contains("/result ", StringComparison.Ordinal));
        for (var printed = 0; printed < lastHeard + 10; printed++)
            await wms.ReadLineAsync();

        await broker.StartAsync();
        using var after = new Tool(broker.Subscriber(session));
        await UntilAsync(() => after.Said("cleared_unacknowledged") && after.Said($"{Dark}/alarm/lost"));
        await wms.SignalAsync("TERM");
        var log = (await wms.ExitAsync()).Succeeded().Error;
        await UntilAsync(() => after.Lines.Last() == "wms/node/a/status offline");

        // Results that waited long for the broker come on the late topic.
        var heard = before.Lines.Concat(after.Lines).Select(line => line.Replace("/result/late ", "/result ")).Distinct()
            .Select(line => line.Split(' ', 2)).ToLookup(line => line[0], line => line[1]);
        Assert.Equal((await ExportAsync()).Lines, heard[$"{Dark}/result"].Concat(heard["wms/path/cell/result"]));
        Assert.Equal(
            (await ExportAsync("--events", "--path", "cell")).Records.Where(row => $"{row.GetProperty("alarm")}" == "hot")
                .Select(row => $"{row.GetProperty("time")}"),
            heard["wms/path/cell/alarm/hot"].Select(json => JsonElement.Parse(json))
                .Select(alarm => $"{alarm.GetProperty(alarm.GetProperty("active").GetBoolean() ? "raised_at" : "cleared_at")}"));
        Assert.Contains("alarm lost is active", log);
        Assert.Contains("cannot be used now", log);
        Assert.DoesNotContain("s3cr3t", log);

        using var doomed = await RunAsync(options);
        async Task<string> RetainedAsync(string topic) => (await Tool.RunAsync(broker.Subscriber("-C", "1", "-t", topic))).Out;
        await UntilAsync(async () => await RetainedAsync("wms/node/a/status") == "wms/node/a/status online");
        doomed.Kill();
        await UntilAsync(async () => await RetainedAsync("wms/node/a/status") == "wms/node/a/status offline");
        Assert.Contains("\"state\":\"unacknowledged\"", await RetainedAsync($"{Dark}/alarm/lost"));
    }

    [GeneratedRegex(@"^\[\d+\]:\s*(\S+)", RegexOptions.Multiline)]
    private static partial Regex PolledValue();

    [GeneratedRegex("""^wms_\w*temperature_kelvin\{[^}]*path="cell"[^}]*\} (\S+)""", RegexOptions.Multiline)]
    private static partial Regex CellTemperature();

    /// <summary>Returns when it has printed its first result.</summary>
    private async Task<WmsProcess> RunAsync(params string[] options)
    {
        foreach (var lines in new[] { "h2o-7185.csv", "h2o-7444.csv" })
        {
            using var reader = new StreamReader(BuiltInPlant.Open(lines));
            _folder.Write(lines, await reader.ReadToEndAsync());
        }

        var wms = new WmsProcess(["run", "--config", _folder.Write("plant.toml", Plant), "--data", _folder.PathOf("data"),
            "--node", "a", "--duration", "3m", "--format", "jsonl", .. options]);
        if (await wms.ReadLineAsync() is null)
            Assert.Fail((await wms.ExitAsync()).Error);
        return wms;
    }

    private async Task<Outcome> ExportAsync(params string[] options) =>
        (await Wms.RunAsync(["export", "--data", _folder.PathOf("data"), "--format", "jsonl", .. options])).Succeeded();
}
