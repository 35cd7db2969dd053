using WmsActors.Plant.Model;
using WmsActors.Spectroscopy.Lines;
using WmsActors.Spectroscopy.Retrieval;

namespace WmsActors.Science.Tests;

/// <summary>More lasers and species. The lines beyond the paper's are made up, so that each test shows one thing.</summary>
public class ManyLinesTests
{
    private const double Carbon = 0.01;

    private static readonly LaserSettings Hotter = Laser("hotter", PaperLines.Water(6807.83, 2.5e-26, 0.03, 0.15, 3319, 0.5));
    private static readonly LaserSettings Monoxide =
        Laser("co", new SpectralLine(new(5, 1), 4300.7, 2.6e-21, 0.057, 0.063, 254, 0.75, -0.004));

    private static readonly Bench Flue = new()
    {
        Lasers = [PaperLines.Cold, PaperLines.Hot, Monoxide],
        Path = new PathSimulation { MoleFraction = new PathSimulation().MoleFraction.Add("CO", Carbon) },
    };

    [Fact]
    public void Three_lines_give_one_temperature_with_less_scatter_than_two()
    {
        var two = new Bench { TemperatureK = 1800, Noisy = true };
        var three = two with { Lasers = two.Lasers.Add(Hotter) };
        var result = three.Measure();

        three.AssertWithin(result, 0.003, 0.005);
        result.AssertGood();
        Assert.InRange(result.TemperatureSdK!.Value, 0, 0.8 * two.Measure().TemperatureSdK!.Value);
    }

    [Theory]
    [InlineData(RetrievalMethod.Refined), InlineData(RetrievalMethod.EvenHarmonics)]
    public void A_bent_Boltzmann_plot_is_a_non_uniform_path(RetrievalMethod method)
    {
        var bench = new Bench
        {
            Lasers = [PaperLines.Cold, PaperLines.Hot, Hotter],
            TemperatureK = 1500,
            Path = new() { LayerFraction = 0.2, LayerTemperatureK = 600 }
        };

        Assert.Contains(Reasons.NonUniformPath, bench.Measure(method).Reasons.AsEnumerable());
    }

    [Fact]
    public void Another_species_is_measured_at_the_temperature_that_water_gives()
    {
        var result = Flue.Measure();

        result.AssertGood();
        Assert.Equal(["H2O", "CO"], result.Species.Select(species => species.Name));
        AssertRelative(Carbon, result.Species[1].MoleFraction, 0.001);
    }

    [Fact]
    public void Without_a_pair_the_path_s_temperature_serves_and_none_is_reported()
    {
        var result = (Flue with { Lasers = [PaperLines.Cold, Monoxide], StatedTemperatureK = 1000 }).Measure();

        result.AssertGood();
        Assert.Null(result.TemperatureK);
        AssertRelative(0.05, result.Species[0].MoleFraction, 0.001);
        AssertRelative(Carbon, result.Species[1].MoleFraction, 0.001);
    }

    [Fact]
    public void A_lost_laser_takes_only_its_own_species()
    {
        var bench = Flue with { Noisy = true, LastDiode = new() { PowerV = 0 } };
        var result = bench.Measure();

        bench.AssertWithin(result, 0.002, 0.002);
        Assert.Equal<string>([Reasons.BeamBlocked, Reasons.LaserLost], result.Reasons);
        Assert.Equal((ResultStatus.OutOfSpec, null), (result.Status, result.Species[1].MoleFraction));
    }

    [Fact]
    public void The_path_s_temperature_does_not_stand_in_for_a_broken_pair() =>
        new Bench { Noisy = true, StatedTemperatureK = 296, LastDiode = new() { PowerV = 0 } }.Measure()
            .AssertFailure(Reasons.BeamBlocked);

    [Theory]
    [InlineData(true), InlineData(false)]
    public void A_line_of_another_species_beside_the_target_is_fitted_out(bool measuredElsewhere)
    {
        var blended = Monoxide with
        {
            Lines =
            LineList.Of([.. Monoxide.Lines.Lines, PaperLines.Water(4300.79, 5e-23, 0.05, 0.25, 900, 0.6)])
        };
        var bench = Flue with
        {
            Lasers = measuredElsewhere ? [PaperLines.Cold, PaperLines.Hot, blended] : [blended],
            StatedTemperatureK = 1000
        };
        var result = bench.Measure();

        result.AssertGood();
        AssertRelative(Carbon, result.Species[^1].MoleFraction, 0.003);
    }

    [Fact]
    public void Pruning_a_dense_list_keeps_the_result()
    {
        var random = new Random(5);
        LaserSettings Crowded(LaserSettings laser) => laser with
        {
            Lines = LineList.Of([.. laser.Lines.Lines, .. Enumerable.Range(0, 600).Select(_ => PaperLines.Water(
                laser.Sweep.CenterPerCm + random.Between(-3, 3), Math.Pow(10, random.Between(-33, -27)), 0.04, 0.2,
                    random.Between(1000, 3500), 0.5))]),
        };
        var bench = new Bench { TemperatureK = 1500, Lasers = [Crowded(PaperLines.Cold), Crowded(PaperLines.Hot)] };
        var pruned = bench with
        {
            Lasers =
            [.. bench.Lasers.Select(laser => laser with { Lines = LineSelection.Prune(laser.Lines, laser.Sweep, 0.05, 1) })]
        };

        Assert.All(pruned.Lasers, laser => Assert.InRange(laser.Lines.Lines.Length, 5, LineSelection.MaxLines));
        bench.AssertWithin(GasRetrieval.Solve(bench.Observe(), pruned.Settings()), 0.001, 0.002);
    }

    private static LaserSettings Laser(string name, SpectralLine line) =>
        new(name, new(line.WavenumberPerCm, 0.15, 0.12), LineList.Of([line]));
}
