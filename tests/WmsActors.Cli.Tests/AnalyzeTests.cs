using static WmsActors.Cli.Tests.Support.SimulatedBench;

namespace WmsActors.Cli.Tests;

public sealed class AnalyzeTests
{
    private const string SecondPath =
        "[[station.path]]\nname = \"1\"\nlength_cm = 20\npressure_atm = 1\nsimulate.temperature_k = 700\n";

    // The captures come from a model that shares nothing with the product.
    [ExtraDataTheory]
    [InlineData("clean-1000k", 1000, 0.05, "even-harmonics", true, 0.005, 0.02)]
    [InlineData("odd-timing", 800, 0.05, "even-harmonics", true, 0.005, 0.02)]
    [InlineData("dusty", 1100, 0.05, "even-harmonics", true, 0.01, 0.02)]
    [InlineData("clean-1000k", 1000, 0.05, "refined", true, 0.0005, 0.002)]
    [InlineData("clean-2200k", 2200, 0.12, "refined", true, 0.0005, 0.002)]
    [InlineData("odd-timing", 800, 0.05, "refined", true, 0.0005, 0.002)]
    [InlineData("five-atm", 1200, 0.05, "refined", true, 0.001, 0.005)]
    [InlineData("real-gas", 1350, 0.09, "refined", true, 0.0075, 0.015)]
    [InlineData("dusty", 1100, 0.05, "refined", true, 0.01, 0.02)]
    [InlineData("real-gas", 1350, 0.09, "fit-2f1f", true, 0.0075, 0.015)]
    [InlineData("clean-1000k", 1000, 0.05, "refined", false, 0.01, 0.03)]
    [InlineData("clean-2200k", 2200, 0.12, "refined", false, 0.01, 0.03)]
    [InlineData("odd-timing", 800, 0.05, "refined", false, 0.01, 0.03)]
    [InlineData("dusty", 1100, 0.05, "refined", false, 0.01, 0.03)]
    [InlineData("real-gas", 1350, 0.09, "refined", false, 0.01, 0.03)]
    public async Task Independent_captures_give_their_gas(
        string name, double temperatureK, double water, string method, bool withBackground, double share, double waterShare)
    {
        string File(string file) => ExtraData.PathOf("captures", name, file);
        string[] background = withBackground ? ["--background", File("background.csv")] : [];

        var outcome =
            await Wms.RunAsync(
                ["analyze", File("capture.csv"), "--config", File("plant.toml"), "--method", method, "--format", "jsonl",
                    .. background]);

        var record = Assert.Single(outcome.Succeeded().Records);
        Assert.Equal(temperatureK, record.GetProperty("temperature_k").GetDouble(), share * temperatureK);
        Assert.Equal(water, record.GetProperty("mole_fraction").GetProperty("H2O").GetDouble(), waterShare * water);
        Assert.Equal(
            !withBackground, record.GetProperty("reasons").ToString().Contains("background_modelled", StringComparison.Ordinal));
        Assert.False(record.GetProperty("simulated").GetBoolean());
        Assert.Empty(outcome.Error);
    }

    [Fact]
    public async Task There_is_a_result_for_each_path_and_group_of_frames()
    {
        using var bench = await CreateAsync(5, "#station", "average_frames = 2", "#path", SecondPath);

        var outcome = (await bench.AnalyzeAsync()).Succeeded();

        Assert.Equal(["cell 1 2 1100", "1 1 2 700", "cell 2 2 1100", "1 2 2 700"], outcome.Records.Select(record =>
            $"{record.GetProperty("path")} {record.GetProperty("sequence")} {record.GetProperty("frames_used")} "
            + $"{10 * Math.Round(record.GetProperty("temperature_k").GetDouble() / 10)}"));
        Assert.All(outcome.Records, record => Assert.True(record.GetProperty("simulated").GetBoolean()));
        Assert.Contains("ends in 1 more frame", outcome.Error, StringComparison.Ordinal);
    }

    [Fact]
    public async Task Options_choose_the_method_the_orders_and_the_format()
    {
        using var bench = await CreateAsync(1);

        var csv = (await bench.AnalyzeAsync(
            "--method", "even-harmonics", "--orders", "2,6,4", "--format", "csv")).Succeeded().Lines;
        var table = (await bench.AnalyzeAsync("--format", "table")).Succeeded().Lines;

        var row = csv[0].Split(',').Zip(csv[1].Split(',')).ToDictionary();
        Assert.Equal(
            ("even-harmonics", "", true, false),
            (row["method"], row["time"], row.ContainsKey("hot.harmonics.6"), row.ContainsKey("hot.harmonics.8")));
        Assert.Matches(@"^cell +1 +(109[89]|110[01])\.\d .* good \(simulated\)$", table[1]);
        (await bench.AnalyzeAsync("--orders", "2,4,40")).Refused("order 40", "Nyquist");
        (await bench.AnalyzeAsync("--orders", "two")).Refused("--orders");
        (await bench.AnalyzeAsync("--method", "best")).Refused("refined");
        (await bench.AnalyzeAsync("--station", "other")).Refused("no station 'other'", "'rack'");
    }

    [Fact]
    public async Task Channels_are_taken_by_name_and_never_the_time()
    {
        using var bench = await CreateAsync(1);
        var samples = Samples(bench.Capture);
        void Write(string header, double intervalS) =>
            File.WriteAllLines(
                bench.Capture, samples.Select((value, i) => $"{i * intervalS};0.{i % 3};{1000 * value}").Prepend(header));

        Write("Time (s);trigger;Cell [mV]", 2e-6);
        var record = (await bench.AnalyzeAsync()).Succeeded().Records[0];
        AssertGas(record);
        Assert.Equal(1, record.GetProperty("lasers")[0].GetProperty("transmission").GetDouble(), 0.01);

        Write("Time (s);trigger;cell (mV)", 1e-6);
        (await bench.AnalyzeAsync()).Refused("1000000 Hz", "sample_rate_hz = 500000");
        AssertGas((await bench.AnalyzeAsync("--ignore-file-rate")).Succeeded().Records[0]);

        bench.Change("#path", "channel = \"triger\"");
        (await bench.AnalyzeAloneAsync()).Refused("no channel 'triger'", "Did you mean 'trigger'?");
    }

    [Fact]
    public async Task A_frame_that_cannot_be_solved_is_a_failure_and_the_rest_go_on()
    {
        using var bench = await CreateAsync(3);
        Rewrite(bench.Capture, samples =>
            samples.Select((value, i) => i < SamplesPerFrame ? 0.01 : i == SamplesPerFrame + 900 ? double.NaN : value));

        var records = (await bench.AnalyzeAsync()).Succeeded().Records;

        Assert.Equal("failure", records[0].GetProperty("status").GetString());
        Assert.All(records[..2], record =>
            Assert.Equal(System.Text.Json.JsonValueKind.Null, record.GetProperty("temperature_k").ValueKind));
        AssertGas(records[2]);
    }

    [Fact]
    public async Task Bad_files_get_one_message_and_no_output()
    {
        using var bench = await CreateAsync(1);
        async Task RefusedAsync(string expected)
        {
            var outcome = await bench.AnalyzeAsync("--format", "csv");
            outcome.Refused(expected);
            Assert.Empty(outcome.Out);
            Assert.Single(outcome.Error.Trim().Split('\n'));
        }

        Rewrite(bench.Background, samples => samples.Select(_ => 0.01));
        await RefusedAsync("background.csv: this is no background for 'cell'");
        Rewrite(bench.Capture, samples => samples[1..]);
        await RefusedAsync("capture.csv: the capture is too short: it has 11999 samples, and one frame takes 12000");
        File.WriteAllText(bench.Capture, "");
        await RefusedAsync("capture.csv: the file is empty");
        File.Delete(bench.Capture);
        await RefusedAsync("capture.csv: there is no such file");
    }

    [Fact]
    public async Task A_reader_that_goes_away_ends_the_program_quietly()
    {
        using var bench = await CreateAsync(2);
        using var wms = new WmsProcess(["analyze", bench.Capture, "--config", bench.Config, "--format", "jsonl"]);

        Assert.Empty((await wms.CloseOutputAsync()).Succeeded().Error);
    }
}
