using MathNet.Numerics.Statistics;
using WmsActors.Plant.Model;
using WmsActors.Spectroscopy.Retrieval;
using Xunit.Abstractions;

namespace WmsActors.Science.Tests;

/// <summary>The rows of the accuracy table in docs/accuracy.md. Each prints its worst case.</summary>
public class RefinedAccuracyTests(ITestOutputHelper output)
{
    // HITRAN2016's shifts for the paper's lines, in their order.
    private static readonly double[][] ShiftsPerCmAtm =
        [[-0.00892, -0.01376, -0.0163, -0.013459], [-0.02038, -0.02584, -0.0273, -0.018389, -0.006269]];

    [Fact]
    public void Lines_as_listed() => Sweep(0.0005, 0.002, (random, draw) => AnyGas(random, draw, 2500), mustBeGood: true);

    [Fact]
    public void Lines_as_listed_from_a_tenth_to_ten_atmospheres() => Sweep(0.001, 0.005, (random, draw) =>
        (AnyGas(random, draw, 2500) with
        {
            PressureAtm =
            (draw % 3) switch { 0 => 0.1, 1 => 10, _ => Math.Pow(10, random.Between(-1, 1)) }
        }).WithSuitedDepth());

    [Theory]
    [InlineData(1500, 0.0075, 0.015), InlineData(2500, 0.015, 0.04)]
    public void Wrong_widths_unlisted_shifts_narrowing_and_a_bent_scan(double hottestK, double temperature, double water) =>
        Sweep(temperature, water, (random, draw) => AnyGas(random, draw, hottestK),
            truth: (random, bench) => Unlisted(random, bench, speedDependence: 0));

    // The simulator has speed dependence in full; the fit has only its first order, which falls short in cold, wet gas.
    [Theory]
    [InlineData(1500, 0.01, 0.025), InlineData(2500, 0.015, 0.04)]
    public void The_same_with_speed_dependent_widths(double hottestK, double temperature, double water) =>
        Sweep(temperature, water, (random, draw) => AnyGas(random, draw, hottestK),
            truth: (random, bench) => Unlisted(random, bench, random.Between(0.05, 0.13)));

    [Fact]
    public void Dust_flicker_glow_noise_and_14_bits() => Sweep(0.01, 0.02, (random, draw) => new Bench
    {
        TemperatureK = random.Between(600, 1300),
        Diode = random.AnyDiode(),
        Noisy = true,
        Rack = new() { Seed = draw },
        Path = new() { Transmission = 0.2, Flicker = 0.3, GlowV = 0.15 },
    });

    [Fact]
    public void No_background() => Sweep(0.01, 0.03, (random, draw) => AnyGas(random, draw, 2200) with { BackgroundFrames = 0 });

    [Fact]
    public void Its_scatter_is_under_half_the_closed_form_s_and_as_it_states()
    {
        var bench = new Bench { Noisy = true };
        var observations = bench.Observations().Take(100 * Draws.Scale).ToArray();
        GasResult[] Solve(RetrievalMethod method) =>
            Array.ConvertAll(observations, observation => GasRetrieval.Solve(observation, bench.Settings(method)));
        var (refined, closed) = (Solve(RetrievalMethod.Refined), Solve(RetrievalMethod.EvenHarmonics));
        double scatterK = refined.Select(result => result.TemperatureK).StandardDeviation(),
            closedK = closed.Select(result => result.TemperatureK).StandardDeviation();
        output.WriteLine($"refined {scatterK:G3} K, stated {refined.Average(result => result.TemperatureSdK):G3} K; "
            + $"closed form {closedK:G3} K, stated {closed.Average(result => result.TemperatureSdK):G3} K");

        Assert.InRange(scatterK / closedK, 0, 0.5);
        Assert.All([refined, closed], results =>
        {
            AssertRelative(results.Select(result => result.TemperatureK).StandardDeviation(),
                results.Average(result => result.TemperatureSdK), 0.3);
            AssertRelative(results.Select(result => result.Species[0].MoleFraction).StandardDeviation(),
                results.Average(result => result.Species[0].MoleFractionSd), 0.3);
            Assert.All(results, result => result.AssertGood());
        });
    }

    [Fact]
    public void It_is_a_pure_function_of_observation_and_settings()
    {
        var (bench, other) = (new Bench { Noisy = true }, new Bench { TemperatureK = 1900, PressureAtm = 2 });
        var observation = bench.Observe();
        var first = GasRetrieval.Solve(observation, bench.Settings());

        Parallel.For(0, 8, _ =>
        {
            other.Measure();
            Assert.Equivalent(first, GasRetrieval.Solve(observation, bench.Settings()), strict: true);
        });
    }

    // The first draws are the corners of the range.
    private static Bench AnyGas(Random random, int draw, double hottestK) => new()
    {
        TemperatureK = draw >= 12 ? random.Between(300, hottestK) : draw % 2 == 0 ? 300 : hottestK,
        Water = draw >= 12 ? random.Between(0.02, 0.2) : draw % 4 < 2 ? 0.02 : 0.2,
        Diode = random.AnyDiode(),
        LastDiode = random.AnyDiode(),
    };

    // Each fault is present in two draws of three. Widths are off all alike, or each line's on its own.
    private static Bench Unlisted(Random random, Bench bench, double speedDependence)
    {
        bool Present() => random.Next(3) > 0;
        var (shifted, eachWidth, bend) = (Present(), random.Next(2) == 0, Present() ? random.Next(2) * 0.04 - 0.02 : 0);
        return bench with
        {
            Path = new PathSimulation
            {
                WidthScale = eachWidth ? 1 : 0.7 + 0.3 * random.Next(3),
                NarrowingPerCmAtm = Present() ? random.Between(0, 0.035) : 0,
                SpeedDependence = speedDependence,
            },
            Diode = bench.Diode with { ScanBend = bend },
            LastDiode = bench.LastDiode! with { ScanBend = bend },
            Lasers = [.. bench.Lasers.Zip(ShiftsPerCmAtm, (laser, shifts) => laser with
            {
                Lines = laser.Lines with
                {
                    Lines = [.. laser.Lines.Lines.Zip(
                        shifts, (line, shift) => (Line: line, Shift: shift, Scale: eachWidth ? random.Between(0.7, 1.3) : 1))
                        .Select(entry => entry.Line with
                        {
                            AirShiftPerCmAtm = shifted ? entry.Shift : 0,
                            AirHalfWidthPerCmAtm = entry.Scale * entry.Line.AirHalfWidthPerCmAtm,
                            SelfHalfWidthPerCmAtm = entry.Scale * entry.Line.SelfHalfWidthPerCmAtm,
                        })],
                },
            })],
        };
    }

    private void Sweep(double temperature, double water, Func<Random, int, Bench> listed,
        Func<Random, Bench, Bench>? truth = null, bool mustBeGood = false)
    {
        var random = new Random(7);
        var cases = Enumerable.Range(0, 24 * Draws.Scale).Select(draw =>
        {
            var bench = listed(random, draw);
            var result = GasRetrieval.Solve((truth?.Invoke(random, bench) ?? bench).Observe(), bench.Settings());
            if (mustBeGood)
                result.AssertGood();
            return (Error: bench.AssertWithin(result, temperature, water), result.Status);
        }).ToArray();
        output.WriteLine($"{cases.Length} cases: temperature {cases.Max(one => one.Error.Temperature):P3}, "
            + $"H2O {cases.Max(one => one.Error.Water):P3}, "
            + $"{cases.Count(one => one.Status <= ResultStatus.Maintenance)} in specification");
    }
}
