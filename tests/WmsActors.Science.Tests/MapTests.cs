using MathNet.Numerics.Distributions;
using WmsActors.Spectroscopy.Lines;
using WmsActors.Spectroscopy.Maps;
using WmsActors.Spectroscopy.Retrieval;
using Xunit.Abstractions;

namespace WmsActors.Science.Tests;

/// <summary>Areas here are integrals through a field of the test's own, with 0.3% of noise.</summary>
public sealed class MapTests(ITestOutputHelper output)
{
    private const double SideCm = 100;

    private static readonly PlanePoint[] HotSpots = [new(50, 50), new(60, 40), new(35, 65), new(70, 55), new(42, 33)];

    private readonly Normal _noise = new(1, 0.003, new Random(1));

    private delegate (double TemperatureK, double Water) Field(PlanePoint point);

    [Theory]
    [InlineData(4, 0.025)]
    [InlineData(8, 0.015)]
    public void A_hot_spot_is_mapped_within_its_limit_wherever_it_is(int beamsPerView, double limit)
    {
        var paths = Beams(beamsPerView);
        var tomography = new Tomography(paths);

        var errors = HotSpots.Select(HotSpot).Select(field => ErrorOf(tomography.Reconstruct(Measure(paths, field)), field))
            .ToList();

        output.WriteLine($"{paths.Length} paths: T {string.Join(", ", errors.Select(error => $"{error.Temperature:P2}"))}; "
            + $"H2O {string.Join(", ", errors.Select(error => $"{error.Water:P2}"))}");
        Assert.All(errors, error => Assert.InRange(error.Temperature, 0, limit));
        Assert.All(errors, error => Assert.InRange(error.Water, 0, 3 * limit));
    }

    [Fact]
    public void Uneven_concentration_does_not_show_as_temperature()
    {
        var paths = Beams(4);
        static (double, double) Plume(PlanePoint point) => (1200, 0.04 + 0.04 * Math.Exp(-Math.Pow((point.X - 30) / 30, 2)));

        var map = new Tomography(paths).Reconstruct([.. paths.Select(path => Measure(path, Plume, () => 1))]);

        Assert.All(map.TemperatureK, kelvin => Assert.Equal(1200, kelvin!.Value, tolerance: 0.1));
    }

    [Theory]
    [InlineData(ResultStatus.Failure)]
    [InlineData(ResultStatus.Check)]
    public void A_path_without_a_valid_result_drops_out_and_its_region_fades(ResultStatus status)
    {
        var paths = Beams(4);
        var (tomography, results) = (new Tomography(paths), Measure(paths, HotSpot(HotSpots[0])));
        var whole = tomography.Reconstruct(results);
        var wrong = results[0]! with
        {
            Status = status,
            Lasers = [.. results[0]!.Lasers.Select(laser => laser with { AreaPerCm = 9 })]
        };

        var without = tomography.Reconstruct([wrong, .. results[1..]]);

        Assert.Equal(tomography.Reconstruct([null, .. results[1..]]).TemperatureK.ToArray(), without.TemperatureK.ToArray());
        Assert.Equal([false, .. Enumerable.Repeat(true, 15)], without.UsedPaths.ToArray());
        Assert.All(whole.Coverage.Zip(without.Coverage), cell => Assert.True(cell.Second <= cell.First + 1e-12));
        Assert.Contains(whole.Coverage.Zip(without.Coverage), cell => cell is ( > GasMap.PoorCoverage, < GasMap.PoorCoverage));
    }

    [Fact]
    public void With_no_result_at_all_nothing_is_known()
    {
        var map = new Tomography(Beams(4)).Reconstruct(new GasResult?[16]);

        Assert.All(map.TemperatureK.Concat(map.MoleFraction["H2O"]), value => Assert.Null(value));
        Assert.All(map.Coverage, coverage => Assert.Equal(0, coverage));
    }

    [Fact]
    public void Paths_may_differ_in_pressure_length_and_the_names_and_order_of_their_lasers()
    {
        var paths = Beams(4);
        MapPath[] mixed = [.. paths.Select((path, index) => index % 2 == 0 ? path : path with
        {
            Settings = new([.. path.Settings.Lasers.Reverse().Select(laser => laser with { Name = $"other {laser.Name}" })],
                3 * path.Settings.LengthCm, 0.5),
        })];
        double?[] MapOf(MapPath[] beams) =>
            [.. new Tomography(beams)
                .Reconstruct([.. beams.Select(path => Measure(path, HotSpot(HotSpots[1]), () => 1))]).TemperatureK];

        Assert.All(MapOf(paths).Zip(MapOf(mixed)), cell => Assert.Equal(cell.First!.Value, cell.Second!.Value, tolerance: 0.01));
    }

    [Fact]
    public void Twin_paths_on_one_line_and_one_laser_still_give_a_concentration()
    {
        var path = new MapPath(new(0, 5), new(80, 5), new([PaperLines.Cold], 80, 1) { TemperatureK = 600 });
        var result = Measure(path, _ => (600, 0.07), () => 1);

        var map = new Tomography([path, path]).Reconstruct([result, result]);

        Assert.All(map.TemperatureK, kelvin => Assert.Null(kelvin));
        Assert.All(map.MoleFraction["H2O"], water => Assert.Equal(0.07, water!.Value, 1e-9));
    }

    private static Field HotSpot(PlanePoint center) => point =>
    {
        var heat = Math.Exp(-Math.Pow(double.Hypot(point.X - center.X, point.Y - center.Y) / (0.17 * SideCm), 2) / 2);
        return (900 + 600 * heat, 0.05 + 0.05 * heat);
    };

    // Rows, columns and both diagonals, as in the built-in furnace.
    private static MapPath[] Beams(int perView) => [.. Enumerable.Range(0, perView).SelectMany(beam =>
    {
        double across = (beam + 0.5) / perView * SideCm, offset = 1.5 * (across - SideCm / 2);
        double low = Math.Max(0, offset), high = Math.Max(0, -offset);
        return new (PlanePoint From, PlanePoint To)[]
        {
            (new(0, across), new(SideCm, across)),
            (new(across, 0), new(across, SideCm)),
            (new(high, low), new(SideCm - low, SideCm - high)),
            (new(low, SideCm - high), new(SideCm - high, low)),
        };
    }).Select(ends => new MapPath(ends.From, ends.To,
        new([PaperLines.Cold, PaperLines.Hot], double.Hypot(ends.To.X - ends.From.X, ends.To.Y - ends.From.Y), 1)))];

    private static GasResult Measure(MapPath path, Field field, Func<double> noise)
    {
        var gas = Enumerable.Range(0, 100).Select(step => (step + 0.5) / 100).Select(share => field(new(
            double.Lerp(path.FromCm.X, path.ToCm.X, share), double.Lerp(path.FromCm.Y, path.ToCm.Y, share)))).ToList();
        double Area(TargetLines lines) => noise() * path.Settings.LengthCm * path.Settings.PressureAtm
            * gas.Average(point => point.Water * lines.StrengthPerCm2Atm(point.TemperatureK));
        return new(RetrievalMethod.Refined, ResultStatus.Good, [], null, null,
            [new("H2O", gas.Average(point => point.Water), null)],
            path.Settings.PressureAtm,
            [.. path.Settings.Lasers.Select(
                laser => new LaserResult(laser.Name, Area(TargetLines.Of(laser)!), null, null, null, []))]);
    }

    private static (double Temperature, double Water) ErrorOf(GasMap map, Field field)
    {
        var cells = Enumerable.Range(0, map.Grid.Cells).Select(cell => (Index: cell, Truth: field(map.Grid.CenterOf(cell))))
            .ToList();
        return (cells.Average(cell => Math.Abs(map.TemperatureK[cell.Index]!.Value / cell.Truth.TemperatureK - 1)),
            cells.Average(cell => Math.Abs(map.MoleFraction["H2O"][cell.Index]!.Value / cell.Truth.Water - 1)));
    }

    private GasResult?[] Measure(MapPath[] paths, Field field) => [.. paths.Select(path => Measure(path, field, _noise.Sample))];
}
