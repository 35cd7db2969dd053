using System.Globalization;
using System.Numerics;
using MathNet.Numerics;
using WmsActors.Spectroscopy.Lines;
using WmsActors.Spectroscopy.Numerics;
using WmsActors.Spectroscopy.Retrieval;
using WmsActors.Spectroscopy.Shapes;

namespace WmsActors.Science.Tests;

public class ReferenceValueTests
{
    public static TheoryData<string> HarmonicRows => [.. Rows("harmonic-checks.csv")];

    // TIPS's table for NO2 (molecule 10) is not smooth: the series misses it by 0.1% at 296 K, and by 0.5% at worst.
    [Fact]
    public void Partition_sums_match_TIPS() => Assert.All(Rows("partition-checks.csv").Select(Numbers), row =>
        AssertRelative(row[3], KnownIsotopologues.ById[new((int)row[0], (int)row[1])].PartitionSum.At(row[2]), row[0] == 10
            ? 1.1e-3 : 5e-4));

    [Fact]
    public void A_partition_sum_refuses_a_temperature_outside_its_range() =>
        Assert.Throws<ArgumentOutOfRangeException>(() => KnownIsotopologues.ById[new(3, 1)].PartitionSum.At(1001));

    [Theory]
    [MemberData(nameof(HarmonicRows))]
    public void Absorbance_and_harmonics_match_HAPI(string row)
    {
        var (laser, values) = Parse(row);
        var spectrum = Spectrum.Of(laser.Lines, PaperLines.Steam(values[2], values[3]));

        AssertRelative(values[4], spectrum.AbsorbanceAt(values[0]), 5e-4);
        Assert.All(values[5..].Zip(spectrum.HarmonicsAt(values[0], values[1], [2, 4, 6, 8, 10])),
            pair => AssertHarmonic(values, pair.First, pair.Second));
    }

    // Where HAPI is too coarse to judge: the highest orders at 10 atm, against a Gaussian sum of Lorentzians (equation 14).
    [Fact]
    public void Faint_harmonics_match_a_direct_convolution()
    {
        var spectrum = Spectrum.Of(PaperLines.Cold.Lines, PaperLines.Steam(1000, pressureAtm: 10));
        double Convolved(VoigtLine line, int order) => Integrate.GaussLegendre(speed =>
        {
            var index = 0.131 / line.LorentzHalfWidthPerCm;
            var at = new Complex(
                1, (line.PositionPerCm + speed * line.DopplerSigmaPerCm - 7185.597) / line.LorentzHalfWidthPerCm);
            var root = Complex.Sqrt(at * at + index * index);
            return Math.Exp(-speed * speed / 2) / Math.Sqrt(2 * Math.PI) * 2
                * (Complex.Pow((root - at) / index, order) / root).Real;
        }, -8, 8, 64) * line.AreaPerCm / (Math.PI * line.LorentzHalfWidthPerCm);

        Assert.All([2, 4, 6, 8, 10], order =>
            AssertRelative(spectrum.Lines.Sum(line => Convolved(line, order)), spectrum.HarmonicsAt(7185.597, 0.131, [order])[0],
                1e-5));
    }

    // HAPI's values are at the list's centre, which is not quite at the peaks, so the scan is all but switched off.
    [Theory]
    [MemberData(nameof(HarmonicRows))]
    public void Demodulated_samples_match_HAPI(string row)
    {
        var (laser, values) = Parse(row);
        var bench = new Bench
        {
            Lasers = [laser with { Sweep = laser.Sweep with { ScanDepthPerCm = 1e-7 } }],
            TemperatureK = values[2],
            PressureAtm = values[3],
            Diode = new() { SettlingMs = 0 },
        };

        Assert.All(values[5..].Zip(bench.Observe().Lasers[0].Harmonics),
            pair => AssertHarmonic(values, pair.First, pair.Second[30]));
    }

    [Theory]
    [InlineData(0, 0.01), InlineData(0.7, 0.05), InlineData(2.5, 0.3), InlineData(-6, 1), InlineData(9.9, 0.1),
        InlineData(10.1, 0.1), InlineData(30, 40)]
    public void The_Faddeeva_function_matches_its_integral(double x, double y)
    {
        var z = new Complex(x, y);
        Complex Integrand(double t) => Complex.Exp(-t * t / 4 + Complex.ImaginaryOne * z * t) / Math.Sqrt(Math.PI);
        var expected = Enumerable.Range(0, 140).Select(
            piece => ContourIntegrate.GaussLegendre(Integrand, piece / 10.0, (piece + 1) / 10.0, 16)).Aggregate(Complex.Add);

        Assert.InRange((Faddeeva.W(z) - expected).Magnitude, 0, 1e-10);
    }

    [Theory]
    [InlineData(0.01, 0.02, 0.008), InlineData(-0.05, 0.002, -0.004), InlineData(0.4, 0.1, 0.03)]
    public void The_narrowed_shape_has_the_derivatives_that_it_states(double x, double width, double narrowing)
    {
        const double sigma = 0.015, speed = 0.002, step = 1e-6;
        static double At(double x, Rautian shape, int row = Rautian.Value)
        {
            using var table = new RowTable(Rautian.Rows, 1);
            shape.Tabulate(x, 0, table);
            return table[row][0];
        }

        static double Slope(Func<double, double> at) => (at(step) - at(-step)) / (2 * step);
        var shape = new Rautian(width, narrowing, speed, sigma);

        AssertRelative(Slope(h => At(x + h, shape)), At(x, shape, Rautian.ByDetuning), 1e-4);
        AssertRelative(Slope(h => At(x, shape with { Width = width + h })), At(x, shape, Rautian.ByWidth), 1e-4);
        AssertRelative(Slope(h => At(x, shape with { Narrowing = narrowing + h })), At(x, shape, Rautian.ByNarrowing), 1e-3);
        AssertRelative(Slope(h => At(x, shape with { SpeedWidth = speed + h })), At(x, shape, Rautian.BySpeedWidth), 1e-3);
        AssertRelative(Slope(h => At(x, shape with { Sigma = sigma + h })) * sigma, At(x, shape, Rautian.ByLogSigma), 1e-3);
    }

    // HAPI's Voigt routine is good to about 1e-4 of the absorbance, which at 10 atm is more than the high orders themselves.
    private static void AssertHarmonic(double[] row, double expected, double actual) =>
        Assert.Equal(expected, actual, Math.Max(5e-4 * expected, row[3] == 10 ? 1e-5 * row[4] : 2e-7));

    private static IEnumerable<string> Rows(string file) =>
        File.ReadLines(Path.Combine(AppContext.BaseDirectory, "Data", file)).Skip(1);

    private static double[] Numbers(string row) =>
        [.. row.Split(',').Select(cell => double.Parse(cell, CultureInfo.InvariantCulture))];

    private static (LaserSettings Laser, double[] Values) Parse(string row) =>
        (row.StartsWith(PaperLines.Cold.Name, StringComparison.Ordinal) ? PaperLines.Cold : PaperLines.Hot,
            Numbers(row.Split(',', 2)[1]));
}
