using BenchmarkDotNet.Attributes;
using MathNet.Numerics;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Optimization;
using MathNet.Numerics.RootFinding;
using WmsActors.Signals;
using WmsActors.Spectroscopy.ClosedForms;
using WmsActors.Spectroscopy.Lines;
using WmsActors.Spectroscopy.Retrieval;

namespace WmsActors.Benchmarks.Kernels;

/// <summary>The closed form for two lasers: five peaks each to areas, and those to the temperature.</summary>
public class PeaksToTemperature
{
    private const int SearchPoints = 96;

    private static readonly int[] Orders = [2, 4, 6, 8, 10];
    private static readonly double[] SearchIndexes = Generate.LogSpaced(SearchPoints, Math.Log10(0.1), Math.Log10(40));
    private static readonly Matrix<double>[] SearchMatrices = Array.ConvertAll(SearchIndexes, BasisAt);

    private readonly RetrievalSettings _settings;
    private readonly (TargetLines Targets, double[] Peaks, double DepthPerCm)[] _lasers;

    public PeaksToTemperature()
    {
        var bench = new PaperBench(lasers: 2);
        var averager = new FrameAverager(bench.Plan);
        averager.Add(bench.Frames[0], bench.Scale);
        _settings = bench.Settings(RetrievalMethod.EvenHarmonics);
        _lasers = [.. _settings.Lasers.Zip(averager.TakeObservation(bench.Background).Lasers, (laser, seen) => (
            TargetLines.Of(laser)!, seen.Harmonics.Select(profile => (double)profile.Peak).ToArray(),
                laser.Sweep.ModulationDepthPerCm))];
        if (Math.Abs(Ours() / MathNet() - 1) > 1e-4)
            throw new InvalidOperationException($"The two do not do the same: {Ours()} K and {MathNet()} K.");
    }

    [Benchmark(Baseline = true)]
    public double Ours() => BoltzmannFit.Solve(
        Array.ConvertAll(_lasers, laser => (laser.Targets,
            new AreaEstimate(ClosedForm.Voigt(Orders, laser.Peaks, laser.DepthPerCm)!.AreaPerCm, default) { Shape = null! })),
        _settings, statedK: null)!.Temperature.Value;

    /// <summary>
    /// The same global search over m, with the library's minimiser, matrices, Bessel functions and root finder.
    /// </summary>
    [Benchmark]
    public double MathNet()
    {
        var ratio = AreaOf(_lasers[0].Peaks, _lasers[0].DepthPerCm) / AreaOf(_lasers[1].Peaks, _lasers[1].DepthPerCm);
        return Brent.FindRoot(
            kelvin => Math.Log(
                _lasers[0].Targets.StrengthPerCm2Atm(kelvin) / _lasers[1].Targets.StrengthPerCm2Atm(kelvin) / ratio),
            200, 3000, 1e-6);
    }

    private static double AreaOf(double[] peaks, double depthPerCm)
    {
        var measured = Vector<double>.Build.Dense(peaks);
        var nearest = Enumerable.Range(1, SearchPoints - 2).MinBy(point => Residual(SearchMatrices[point], measured));
        var index = GoldenSectionMinimizer.Minimum(
            ObjectiveFunction.ScalarValue(m => Residual(BasisAt(m), measured)),
            SearchIndexes[nearest - 1], SearchIndexes[nearest + 1], xTolerance: 1e-6).MinimizingPoint;
        var amounts = BasisAt(index).QR().Solve(measured);
        var shape = Brent.FindRoot(d => PseudoVoigt.LorentzWeight(d) * amounts[1] - PseudoVoigt.GaussWeight(d) * amounts[0], -1,
            1);
        return Math.PI * 2 * depthPerCm / index * amounts.Sum()
            / (4 * (PseudoVoigt.LorentzWeight(shape) + PseudoVoigt.GaussWeight(shape)));
    }

    // Equation 22, with a negative amplitude held at zero.
    private static double Residual(Matrix<double> basis, Vector<double> peaks)
    {
        var amounts = basis.TransposeThisAndMultiply(basis).Solve(basis.TransposeThisAndMultiply(peaks));
        return amounts.Minimum() >= 0
            ? (basis * amounts - peaks).L2Norm()
            : basis.EnumerateColumns().Min(column => (column * (column * peaks / (column * column)) - peaks).L2Norm());
    }

    // Equations 18 and 19.
    private static Matrix<double> BasisAt(double m) => Matrix<double>.Build.Dense(Orders.Length, 2, (row, column) => column == 0
        ? Math.Pow((Math.Sqrt(1 + m * m) - 1) / m, Orders[row]) / Math.Sqrt(1 + m * m)
        : Math.Sqrt(Math.PI * Math.Log(2)) * SpecialFunctions.BesselIScaled(Orders[row] / 2, m * m * Math.Log(2) / 2));
}
