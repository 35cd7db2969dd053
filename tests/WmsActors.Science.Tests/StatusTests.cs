using WmsActors.Signals;
using WmsActors.Spectroscopy.Retrieval;

namespace WmsActors.Science.Tests;

/// <summary>Each fault gets its own reason.</summary>
public class StatusTests
{
    private static readonly Bench Healthy = new() { Noisy = true };

    private static readonly Dictionary<string, Bench> Failures = new()
    {
        [Reasons.BeamBlocked] = Healthy with { Path = new() { BlockedFromS = 0, GlowV = 0.3 } },
        [Reasons.DetectorSaturated] = Healthy with { Path = new() { Transmission = 2.3 } },
        [Reasons.NoAbsorption] = Healthy with { Water = 0 },
        [Reasons.LineOutsideScan] = Healthy with { Diode = new() { OffsetPerCm = -0.19 } },
        [Reasons.ModulationMismatch] = Healthy with { Rack = new() { ModulationError = 0.1 } },
    };

    private static readonly Dictionary<string, Bench> Warnings = new()
    {
        [Reasons.BeamWeak] = Healthy with { Path = new() { Transmission = 0.08 } },
        [Reasons.LineNearEdge] = Healthy with { Diode = new() { OffsetPerCm = 0.118 } },
        [Reasons.BackgroundStale] = Healthy with { Rack = new() { BackgroundAgeH = 800 } },
        [Reasons.BackgroundModelled] = Healthy with { BackgroundFrames = 0 },
        [Reasons.BackgroundAmbiguous] = new Bench { BackgroundFrames = 0, PressureAtm = 10, TemperatureK = 1500, Water = 0.1 },
        [Reasons.ModulationOffFrequency] = Healthy with { Rack = new() { ModulationError = 0.004 } },
        [Reasons.ModulationIndexOutOfRange] = new Bench { PressureAtm = 15 },
        [Reasons.PoorFit] = Healthy with { Path = new() { FringeAmplitude = 0.02, FringePeriodPerCm = 0.03 } },
        [Reasons.Fringes] = Healthy with { Path = new() { FringeAmplitude = 0.004, FringePeriodPerCm = 0.15 } },
        [Reasons.Imprecise] = Healthy with { Water = 0.0003 },
        [Reasons.TemperatureInsensitive] = new Bench { TemperatureK = 3400 },
        [Reasons.WidthMismatch] = Healthy with { Path = new() { PressureAtm = 4 } },
        [Reasons.AbsorptionTooStrong] = new Bench { Water = 1, TemperatureK = 500, LengthCm = 70 },
        [Reasons.NoTemperature] = Healthy with { Lasers = [PaperLines.Cold] },
    };

    public static TheoryData<string> FailureCodes => [.. Failures.Keys];

    public static TheoryData<string> WarningCodes => [.. Warnings.Keys];

    [Theory]
    [MemberData(nameof(FailureCodes))]
    public void A_failure_names_its_cause_and_has_no_values(string reason)
    {
        Assert.All([RetrievalMethod.Refined, RetrievalMethod.EvenHarmonics],
            method => Failures[reason].Measure(method).AssertFailure(reason));
        Failures[reason].MeasureByWaveform().AssertFailure(reason);
    }

    [Theory]
    [MemberData(nameof(WarningCodes))]
    public void A_warning_names_its_cause_and_keeps_the_values(string reason)
    {
        var result = Warnings[reason].Measure();

        Assert.Contains(reason, result.Reasons.AsEnumerable());
        Assert.Equal(Reasons.StatusOf(reason), result.Status);
        Assert.NotNull(result.Lasers[0].AreaPerCm);
    }

    [Fact]
    public void A_temperature_beyond_the_partition_sums_is_refused_and_not_clamped()
    {
        var bench = new Bench { TemperatureK = 1400 };
        var cutShort = bench with { Lasers = [.. bench.Lasers.Select(EndingAt1200K)] };

        GasRetrieval.Solve(bench.Observe(), cutShort.Settings()).AssertFailure(Reasons.TemperatureOutOfRange);
    }

    [Fact]
    public void The_closed_form_says_where_it_is_unsuited() =>
        Assert.Equal<string>([Reasons.MethodUnsuited],
            new Bench { TemperatureK = 2200, Water = 0.12 }.Measure(RetrievalMethod.EvenHarmonics).Reasons);

    [Theory]
    [InlineData(1, ResultStatus.Good), InlineData(3, ResultStatus.Maintenance)]
    public void Bad_frames_are_left_out_of_the_average_and_counted(int blocked, ResultStatus status)
    {
        var bench = Healthy with { Path = new() { BlockedFromS = 0.075, BlockedForS = 0.06 * blocked - 0.02 } };
        var observation = bench.Observe(frames: 8);
        var result = GasRetrieval.Solve(observation, bench.Settings());

        Assert.Equal((8 - blocked, blocked, status), (observation.FramesUsed, observation.FramesRejected, result.Status));
        bench.AssertWithin(result, 0.001, 0.001);
    }

    [Theory]
    [InlineData(float.NaN), InlineData(float.PositiveInfinity)]
    public void A_sample_that_is_no_number_fails_its_frame_only(float sample)
    {
        var (averager, broken) = (new FrameAverager(Healthy.Plan()), Healthy.Frame(0));
        broken[15000] = sample;
        averager.Add(broken);
        GasRetrieval.Solve(averager.TakeObservation(null), Healthy.Settings()).AssertFailure(Reasons.InvalidSamples);

        averager.Add(Healthy.Frame(1));
        Healthy.AssertWithin(GasRetrieval.Solve(averager.TakeObservation(null), Healthy.Settings()), 0.005, 0.005);
    }

    [Fact]
    public void Noise_of_any_kind_gives_a_failure_and_never_an_exception()
    {
        var random = new Random(3);
        var averager = new FrameAverager(Healthy.Plan());
        averager.Add(Healthy.Frame(0, purged: true));
        var background = averager.TakeBackground();
        for (var draw = 0; draw < 20; draw++)
        {
            var (size, toneRad) = (Math.Pow(10, random.Between(-6, 30)), random.Between(0, 0.7));
            averager.Add([.. Enumerable.Range(0, 60000).Select(
                i => i % 30000 >= 20000 ? 0 : (float)(size * (2 + random.NextDouble() * (draw % 2) + Math.Sin(toneRad * i))))]);
            var observation = averager.TakeObservation(draw % 4 < 2 ? background : null);

            Assert.All([RetrievalMethod.Refined, RetrievalMethod.EvenHarmonics, RetrievalMethod.ZeroTwoFour], method =>
                Assert.Equal(ResultStatus.Failure, GasRetrieval.Solve(observation, Healthy.Settings(method)).Status));
        }
    }

    private static LaserSettings EndingAt1200K(LaserSettings laser)
    {
        var water = laser.Lines.Isotopologues[0];
        var table = Enumerable.Range(20, 101).Select(step => (10.0 * step, water.PartitionSum.At(10.0 * step)));
        return laser with
        {
            Lines = laser.Lines with
            {
                Isotopologues =
            [water with { PartitionSum = Spectroscopy.Lines.PartitionSum.FromTable(table) }]
            }
        };
    }
}
