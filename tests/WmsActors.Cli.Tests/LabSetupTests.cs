using System.Text.Json;
using static WmsActors.Cli.Tests.Support.SimulatedBench;

namespace WmsActors.Cli.Tests;

/// <summary>The set-ups and recordings that labs have, from <c>wms simulate</c> through <c>wms analyze</c>.</summary>
public sealed class LabSetupTests
{
    private static readonly string[] NoDarkGap = ["dark_ms = 2", "dark_ms = 0", "#station", "simulate.offset_v = 0\n#station"];
    private static readonly string[] OneLaser = [SecondLaser, "", "#path", "temperature_k = 1100"];

    [Theory]
    [InlineData(5500, 0)]
    [InlineData(SamplesPerTurn, 0)]
    [InlineData(8123, 2777)]
    [InlineData(0, 8123)]
    public async Task A_capture_or_background_may_start_and_end_in_mid_frame(int captureCut, int backgroundCut)
    {
        using var bench = await CreateAsync(3);
        Rewrite(bench.Capture, samples => samples[captureCut..^700]);
        Rewrite(bench.Background, samples => samples[backgroundCut..]);

        var outcome = (await bench.AnalyzeAsync()).Succeeded();

        Assert.Equal(captureCut == 0 ? 2 : 1, outcome.Records.Length);
        AssertGas(outcome.Records[0]);
        Assert.Contains(
            captureCut == 0 ? "background starts in mid-frame" : $"starts at sample {SamplesPerFrame - captureCut}.",
            outcome.Error,
            StringComparison.Ordinal);
        Assert.Contains("less than a frame", outcome.Error, StringComparison.Ordinal);
    }

    [Fact]
    public async Task Lasers_that_cannot_be_told_apart_need_the_flag()
    {
        using var bench = await CreateAsync(3);
        bench.Change("lines = \"h2o-7185.csv\"", "", "lines = \"h2o-7444.csv\"", "");
        Rewrite(bench.Capture, samples => samples[1500..]);

        (await bench.AnalyzeAloneAsync()).Refused("mid-frame", "sample 4500", "--first-laser", "cold or hot");
        (await bench.AnalyzeAloneAsync("--first-laser", "warm")).Refused("no laser 'warm'");
        var named = (await bench.AnalyzeAloneAsync("--first-laser", "hot")).Succeeded();
        Assert.Equal(named.Out, (await bench.AnalyzeAloneAsync("--start-sample", "10500")).Succeeded().Out);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task An_inverted_detector_gives_the_same_gas(bool hasDarkGap)
    {
        using var bench = await CreateAsync(1, hasDarkGap ? [] : NoDarkGap);
        foreach (var file in new[] { bench.Capture, bench.Background })
            Rewrite(file, samples => samples.Select(value => (hasDarkGap ? 4 : 0) - value));

        var outcome = (await bench.AnalyzeAsync()).Succeeded();

        AssertGas(Assert.Single(outcome.Records));
        Assert.Contains("inverted", outcome.Error, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("sine", 6789)]
    [InlineData("triangle", 0)]
    [InlineData("ramp", 2345)]
    public async Task Two_lasers_need_no_dark_gap(string shape, int cut)
    {
        using var bench = await CreateAsync(2, [.. NoDarkGap, "#station", $"scan_shape = \"{shape}\""]);
        Rewrite(bench.Capture, samples => samples[cut..]);

        AssertGas((await bench.AnalyzeAsync()).Succeeded().Records[0]);
    }

    // The ordinary lab file: one laser, no dark gap, no background, no trigger, and three orders below Nyquist.
    [Theory]
    [InlineData("ramp")]
    [InlineData("triangle")]
    [InlineData("sine")]
    public async Task One_laser_alone_gives_the_mole_fraction(string shape)
    {
        using var bench = await CreateAsync(2,
        [
            .. NoDarkGap, .. OneLaser, "#station", $"scan_shape = \"{shape}\"",
            "= 500000", "= 120000", "scan_hz = 100", "scan_hz = 10", "modulation_hz = 10000", "modulation_hz = 8000",
        ]);
        Rewrite(bench.Capture, samples => samples[4321..]);

        var record = Assert.Single((await bench.AnalyzeAloneAsync()).Succeeded().Records);

        Assert.Equal(Water, record.GetProperty("mole_fraction").GetProperty("H2O").GetDouble(), 0.03 * Water);
        Assert.Equal(JsonValueKind.Null, record.GetProperty("temperature_k").ValueKind);
        Assert.Contains("background_modelled", record.GetProperty("reasons").ToString(), StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_laser_without_lines_gives_its_area_and_width()
    {
        using var bench = await CreateAsync(1, OneLaser);
        var listed = (await bench.AnalyzeAsync()).Succeeded().Records[0].GetProperty("lasers")[0];
        bench.Change("lines = \"h2o-7185.csv\"", "");

        var record = (await bench.AnalyzeAsync()).Succeeded().Records[0];

        Assert.Empty(record.GetProperty("mole_fraction").EnumerateObject());
        Assert.All(
            ["area_per_cm", "fwhm_per_cm"],
            key => Assert.Equal(
                1, record.GetProperty("lasers")[0].GetProperty(key).GetDouble() / listed.GetProperty(key).GetDouble(), 0.05));
    }

    [Fact]
    public async Task What_the_etalon_measures_can_be_pasted_into_the_plant_file()
    {
        const string depths = "scan_depth_per_cm = 0.15\nmodulation_depth_per_cm = 0.131";
        using var bench =
            await CreateAsync(1, depths, depths + "\nmodulation_depth_slope = -0.17", "scan_hz = 100", "scan_hz = 200");
        (await Wms.RunAsync(
            "simulate", "--config", bench.Config, "--out", bench.Folder.Root, "--etalon-fsr", "0.03")).Succeeded();
        string[] etalon = ["etalon", bench.Folder.PathOf("etalon.csv"), "--fsr", "0.03", "--modulation-hz", "1e4"];

        var measured =
            (await Wms.RunAsync(
                [.. etalon, "--channel", "cold", "--format", "json", "--plot",
                    bench.Folder.PathOf("fit.png")])).Succeeded().Records[0];

        Assert.Equal(0.131, measured.GetProperty("modulation_depth_per_cm").GetDouble(), 0.002 * 0.131);
        Assert.Equal(-0.17, measured.GetProperty("modulation_depth_slope").GetDouble(), 0.003);
        Assert.Equal("PNG"u8, File.ReadAllBytes(bench.Folder.PathOf("fit.png")).AsSpan(1, 3));
        bench.Change(depths + "\nmodulation_depth_slope = -0.17", measured.GetProperty("laser_toml").GetString()!);
        AssertGas((await bench.AnalyzeAsync()).Succeeded().Records[0]);
        (await Wms.RunAsync([.. etalon, "--to-s", "0.0002"])).Refused("needs at least 6");
        (await Wms.RunAsync(["etalon", bench.Capture, .. etalon[2..]])).Refused("--sample-rate-hz");
    }
}
