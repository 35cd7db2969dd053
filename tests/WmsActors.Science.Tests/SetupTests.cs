using WmsActors.Signals;
using WmsActors.Spectroscopy.Lines;
using WmsActors.Spectroscopy.Observations;
using WmsActors.Spectroscopy.Retrieval;
using WmsActors.Spectroscopy.Shapes;

namespace WmsActors.Science.Tests;

/// <summary>Set-ups other than the paper's.</summary>
public class SetupTests
{
    private static readonly Bench Paper = new();

    private static readonly Dictionary<string, Bench> Setups = new()
    {
        ["ramp"] = Paper with
        {
            Layout = Paper.Layout with { ScanShape = ScanShape.Ramp },
            Diode = new() { ScanLagRad = 0.3, ScanBend = 0.03 }
        },
        ["triangle"] = Paper with { Layout = Paper.Layout with { ScanShape = ScanShape.Triangle } },
        ["no dark gap"] = Paper with { Layout = Paper.Layout with { DarkMs = 0 } },
        ["several scans"] = Paper with { Layout = new(1.1e6, 130, 11700.5, 2, 4, 1, 1.7) },
        ["unlocked modulation"] =
            Paper with { Layout = new(1.5e6, 125, 11300, 2, 2, 1, 2), Rack = new() { ModulationLocked = false } },
        ["crystals 200 ppm apart"] = Paper with { Rack = new() { ModulationError = 2e-4, ModulationLocked = false } },
        ["few periods a scan"] = Paper with { Layout = new(1e6, 200, 1e4, 2, 2, 1, 1), Diode = new() { SettlingMs = 0.3 } },
        ["orders without 2f"] = Paper with { Orders = [4, 6, 8] },
        ["constant intensity"] =
            Paper with { Diode = new() { ScanIntensity = 0, ModulationIntensity = 0, NonlinearIntensity = 0 } },
        ["depth that varies by 40%"] = WithSweep(
            Paper, sweep => sweep with { DepthSlope = 0.2, DepthCurve = 0.03 }) with
        { Diode = new() { OffsetPerCm = 0.03 } },
        ["wide scan"] = WithSweep(
            Paper with { Layout = new(1e6, 25, 1e4, 2, 2, 1, 5) }, sweep => sweep with { ScanDepthPerCm = 0.6 }),
        ["slow wide ramp"] = WithSweep(Paper with { Layout = new(6e5, 10, 8e3, 2, 1, 0, 0, ScanShape.Ramp), Orders = [2, 4, 6] },
            sweep => sweep with { ScanDepthPerCm = 1 }),
    };

    public static TheoryData<string> Names => [.. Setups.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void The_gas_comes_back(string setup)
    {
        var bench = Setups[setup] with { BackgroundFrames = 2 };
        var observation = bench.Observe(frames: 3);
        var refined = GasRetrieval.Solve(observation, bench.Settings());

        bench.AssertWithin(refined, 0.001, 0.002);
        refined.AssertGood();
        bench.AssertWithin(GasRetrieval.Solve(observation, bench.Settings(RetrievalMethod.EvenHarmonics)), 0.02, 0.05);
        Assert.All(observation.Lasers, laser => Assert.InRange(laser.Harmonics.Sum(profile => profile.Counts.Length), 1, 320));
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void The_gas_comes_back_without_a_background(string setup)
    {
        var bench = Setups[setup] with { BackgroundFrames = 0 };
        var result = bench.Measure();

        bench.AssertWithin(result, 0.005, 0.01);
        Assert.Equal<string>([Reasons.BackgroundModelled], result.Reasons);
        Assert.All(result.Lasers, laser => Assert.Null(laser.Transmission));
    }

    [Theory]
    [InlineData("ramp"), InlineData("unlocked modulation"), InlineData("crystals 200 ppm apart"),
        InlineData("depth that varies by 40%")]
    public void The_waveform_fit_finds_the_gas_too(string setup)
    {
        var bench = Setups[setup] with { Path = new() { Transmission = 0.4, Flicker = 0.05, GlowV = 0.1 }, BackgroundFrames = 2 };
        var result = bench.MeasureByWaveform();

        bench.AssertWithin(result, 0.002, 0.004);
        result.AssertGood();
    }

    [Fact]
    public void Averaging_unlocked_frames_lowers_the_noise_and_keeps_the_peaks()
    {
        var bench = Setups["unlocked modulation"] with { Noisy = true };
        var (one, many) = (bench.Observe().Lasers[0], bench.Observe(frames: 16).Lasers[0]);

        AssertRelative(one.Noise / 4, many.Noise, 0.25);
        AssertRelative(one.Harmonics[^1].Peak, many.Harmonics[^1].Peak, 0.005);
    }

    [Fact]
    public void Transmission_leaves_out_the_gas() => Assert.All(
        (Paper with { Water = 0.15, Path = new() { Transmission = 0.6 } }).Measure().Lasers, laser =>
            AssertRelative(0.6, laser.Transmission, 0.001));

    [Theory]
    [InlineData(RetrievalMethod.Refined, 1, 0.001), InlineData(RetrievalMethod.Refined, 0, 0.005),
        InlineData(RetrievalMethod.EvenHarmonics, 1, 0.03)]
    public void A_laser_without_lines_yields_area_width_and_modulation_index(
        RetrievalMethod method, int backgroundFrames, double tolerance)
    {
        var laser = PaperLines.Cold with { Lines = LineList.Of([PaperLines.Cold.Lines.Lines[3]]) };
        var bench = Paper with { Lasers = [laser], BackgroundFrames = backgroundFrames };
        var line = Spectrum.Of(laser.Lines, PaperLines.Steam(1000)).Lines[0];
        var result = GasRetrieval.Solve(
            bench.Observe(), bench.Settings(method) with { Lasers = [laser with { Lines = LineList.Empty }] });

        AssertRelative(line.AreaPerCm, result.Lasers[0].AreaPerCm, tolerance);
        AssertRelative(2 * 0.131 / line.FwhmPerCm, result.Lasers[0].ModulationIndex, tolerance);
        Assert.Equal((backgroundFrames > 0 ? ResultStatus.Good : ResultStatus.Maintenance, null, 0),
            (result.Status, result.TemperatureK, result.Species.Length));
    }

    [Fact]
    public void A_background_survives_storage_and_suits_only_its_own_plan()
    {
        var averager = new FrameAverager(Paper.Plan());
        averager.Add(Paper.Frame(0, purged: true));
        var bytes = averager.TakeBackground().ToBytes();
        averager.Add(Paper.Frame(0));

        Paper.AssertWithin(GasRetrieval.Solve(averager.TakeObservation(Background.FromBytes(bytes)), Paper.Settings()), 1e-4,
            1e-4);
        Assert.False(Background.FromBytes(bytes).Suits(Setups["triangle"].Plan()));
        Assert.Throws<InvalidDataException>(() => Background.FromBytes(bytes.AsSpan(..^9)));
    }

    [Fact]
    public void An_order_above_the_Nyquist_frequency_is_refused() => Assert.Contains("Nyquist",
        Assert.Throws<ArgumentException>((Paper with
        {
            Layout = new(1.2e5, 10, 8e3, 2, 1, 0, 0),
            Orders = [2, 4, 6, 8]
        }).Plan).Message, StringComparison.Ordinal);

    private static Bench WithSweep(Bench bench, Func<LaserSweep, LaserSweep> change) =>
        bench with { Lasers = [.. bench.Lasers.Select(laser => laser with { Sweep = change(laser.Sweep) })] };
}
