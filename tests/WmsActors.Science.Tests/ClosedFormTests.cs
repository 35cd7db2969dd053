using CsCheck;
using MathNet.Numerics;
using WmsActors.Spectroscopy.ClosedForms;
using WmsActors.Spectroscopy.Retrieval;
using WmsActors.Spectroscopy.Shapes;

namespace WmsActors.Science.Tests;

public class ClosedFormTests
{
    private static readonly Gen<(double Area, double Fwhm, double Index)> Lines =
        Gen.Select(Gen.Double[-6, 0].Select(power => Math.Pow(10, power)), Gen.Double[0.01, 1], Gen.Double[3.3, 8]);

    private static readonly Gen<int[]> OrderSets = Gen.Int[0, 5].Select(
        pick => new int[][] { [2, 4, 6], [2, 4, 6, 8], [2, 4, 6, 8, 10], [4, 6, 8], [2, 6, 10], [4, 8, 10, 12] }[pick]);

    [Fact]
    public void A_pseudo_Voigt_line_comes_back_from_its_harmonics() =>
        ForAll(Gen.Select(Lines, Gen.Double[-0.8, 0.8], OrderSets), drawn =>
    {
        var ((area, fwhm, index), shape, orders) = drawn;
        var peaks = Harmonics(area, fwhm, index, PseudoVoigt.LorentzWeight(shape), PseudoVoigt.GaussWeight(shape), orders);
        var line = ClosedForm.Voigt(orders, peaks, index * fwhm / 2)!;

        AssertRelative(area, line.AreaPerCm, 1e-4);
        AssertRelative(fwhm, line.FwhmPerCm, 1e-4);
        Assert.Equal(shape, line.Shape, 1e-3);
    });

    [Fact]
    public void Pure_Lorentzian_and_Gaussian_lines_come_back_by_their_own_forms_and_by_the_general_one() =>
        ForAll(Gen.Select(Lines, Gen.Bool), drawn =>
    {
        var ((area, fwhm, index), lorentz) = drawn;
        var (peaks, depth) = (Harmonics(area, fwhm, index, lorentz ? 1 : 0, lorentz ? 0 : 1, [2, 4, 6]), index * fwhm / 2);
        var own = lorentz ? ClosedForm.Lorentz([2, 4], peaks.AsSpan(0, 2), depth)
            : ClosedForm.Gauss([2, 4], peaks.AsSpan(0, 2), depth);

        Assert.All([own, ClosedForm.Voigt([2, 4, 6], peaks, depth)], line =>
        {
            AssertRelative(area, line?.AreaPerCm, 1e-5);
            AssertRelative(index, line?.ModulationIndex, 1e-5);
            Assert.Equal(lorentz ? 1 : -1, line?.Shape);
        });
    });

    [Fact]
    public void An_exact_Voigt_line_comes_back_within_the_approximation() =>
        ForAll(Gen.Select(Lines, Gen.Double[0.5, 5]), drawn =>
    {
        var ((area, width, index), lorentzShare) = drawn;
        var exact = new VoigtLine(7000, area, lorentzShare * width, width);
        var depth = index * exact.FwhmPerCm / 2;
        int[] orders = [2, 4, 6, 8, 10];
        var line = ClosedForm.Voigt(orders, new Spectrum([exact]).HarmonicsAt(7000, depth, orders), depth);

        AssertRelative(area, line?.AreaPerCm, 0.04);
        AssertRelative(exact.FwhmPerCm, line?.FwhmPerCm, 0.04);
    });

    [Fact]
    public void Of_the_three_roots_of_equation_22_the_physical_one_is_taken()
    {
        int[] orders = [2, 4, 6];
        var peaks = Spectrum.Of(PaperLines.Cold.Lines, PaperLines.Steam(1000)).HarmonicsAt(7185.597, 0.131, orders);
        double Lowest(double from, double to) =>
            Generate.LinearSpaced(2001, from, to).Min(index => ClosedForm.Objective(index, orders, peaks));

        Assert.All([Lowest(1.6, 2), Lowest(10, 13)], falseMinimum => Assert.InRange(falseMinimum, 0, 1e-6));
        Assert.Equal(3.90, ClosedForm.Voigt(orders, peaks, 0.131)!.ModulationIndex, 0.01);
    }

    [Fact]
    public void The_Gaussian_basis_matches_MathNet_s_Bessel_function() =>
        ForAll(Gen.Select(Gen.Double[0.1, 40], Gen.Int[1, 16]), drawn =>
    {
        var (index, half) = drawn;
        double[] p = [0], q = [0];
        HarmonicBasis.Evaluate(index, [2 * half], p, q);

        AssertRelative(Math.Sqrt(Math.PI * Math.Log(2)) * SpecialFunctions.BesselIScaled(half, index * index * Math.Log(2) / 2),
            q[0], 1e-9);
    });

    [Fact]
    public void Peaks_that_no_line_makes_give_no_line()
    {
        Assert.Null(ClosedForm.Voigt([2, 4, 6], [-0.1, -0.06, -0.03], 0.1));
        Assert.Null(ClosedForm.Voigt([2, 4, 6], [0, 0, 0], 0.1));
        Assert.Null(ClosedForm.Voigt([2, 4, 6], [double.NaN, 1, 1], 0.1));
        Assert.Throws<ArgumentException>(() => ClosedForm.Voigt([2, 4], [0.1, 0.06], 0.1));
    }

    [Theory]
    [InlineData(500, 0.005), InlineData(700, 0.005), InlineData(900, 0.005), InlineData(1100, 0.005), InlineData(1250, 0.01)]
    public void From_samples_it_holds_for_any_phase_lag_and_offset(int temperatureK, double tolerance)
    {
        var random = new Random(temperatureK);
        for (var draw = 0; draw < 4 * Draws.Scale; draw++)
        {
            var bench = new Bench { TemperatureK = temperatureK, Diode = random.AnyDiode(), LastDiode = random.AnyDiode() };
            var result = bench.Measure(RetrievalMethod.EvenHarmonics);
            bench.AssertWithin(result, tolerance, 0.025);
            result.AssertGood();
        }
    }

    [Theory]
    [InlineData(RetrievalMethod.Lorentz, 0.06), InlineData(RetrievalMethod.Gauss, 0.06),
        InlineData(RetrievalMethod.ZeroTwoFour, 0.02)]
    public void The_two_order_methods_measure_the_paper_s_gas(RetrievalMethod method, double tolerance)
    {
        var bench = new Bench { Orders = [2, 4] };
        var result = bench.Measure(method);

        bench.AssertWithin(result, tolerance, 4 * tolerance);
        result.AssertGood();
    }

    // CsCheck's seed fixes only its first case, so the cases are drawn from a seeded stream here.
    private static void ForAll<T>(Gen<T> cases, Action<T> check)
    {
        var stream = new PCG(1, 20260105);
        for (var draw = 0; draw < 200; draw++)
            cases.Sample(check, seed: new PCG(1, stream.Next64()).ToString(), iter: 1, threads: 1);
    }

    // Equations 4 to 6 under equation 1, integrated numerically: nothing of equations 14 to 19 is used.
    private static double[] Harmonics(double area, double fwhm, double index, double lorentzWeight, double gaussWeight,
        int[] orders) =>
        [.. orders.Select(order => Math.Pow(-1, order / 2) * 2 * Enumerable.Range(0, 400)
            .Select(node => Math.PI * (node + 0.5) / 400).Average(angle =>
        {
            var detuning = index * Math.Cos(angle);
            return Math.Cos(order * angle) * 2 * area / fwhm * (lorentzWeight / Math.PI / (1 + detuning * detuning)
                + gaussWeight * Math.Sqrt(Math.Log(2) / Math.PI) * Math.Exp(-Math.Log(2) * detuning * detuning));
        }))];
}
