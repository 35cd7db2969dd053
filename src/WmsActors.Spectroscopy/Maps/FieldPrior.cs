using System.Numerics.Tensors;
using MathNet.Numerics;
using WmsActors.Spectroscopy.Numerics;

namespace WmsActors.Spectroscopy.Maps;

/// <summary>A field's mean along one path, and its relative uncertainty.</summary>
internal readonly record struct PathMean(int Path, double Value, double RelativeSd);

/// <summary>A field in each cell, and the share of its prior variance that the paths removed there.</summary>
internal sealed record Field(double[] Values, double[] Coverage);

/// <summary>
/// A Gaussian process over the plane, of unknown mean, that is seen through its means along paths (ordinary kriging).
/// </summary>
/// <remarks>
/// The prior is relative to the field's mean, so fields that are measured on the same paths go through the same linear
/// map. Their ratio, and so the temperature, then owes nothing to how the concentration varies where the gas is uniformly hot.
/// </remarks>
internal sealed class FieldPrior
{
    private const double RelativePriorSd = 0.15;
    private const int NodesAlongPath = 32;

    // Correlation lengths as shares of the map's longer side. The small fine part keeps a dense set of paths from ringing
    // around a feature that the smooth part cannot follow.
    private static readonly (double Length, double Share)[] Scales = [(0.2, 0.98), (0.08, 0.02)];

    private readonly int _cells;
    private readonly double _sideCm;
    private readonly double[][] _pathWithCells, _pathWithEarlierPaths;

    public FieldPrior(MapGrid grid, IReadOnlyList<MapPath> paths)
    {
        (_cells, _sideCm) = (grid.Cells, grid.LongerSideCm);
        _pathWithCells =
            [.. paths.Select(path => Enumerable.Range(0, _cells).Select(cell => Correlation(path, grid.CenterOf(cell)))
                .ToArray())];
        _pathWithEarlierPaths =
            [.. paths.Select((path, index) => paths.Take(index + 1).Select(other => Correlation(path, other)).ToArray())];
    }

    /// <param name="means">One or more, in the order of their paths.</param>
    public Field Reconstruct(IReadOnlyList<PathMean> means)
    {
        var count = means.Count;
        var factor = new double[count * count];
        for (var row = 0; row < count; row++)
        {
            for (var column = 0; column <= row; column++)
                factor[row * count + column] = _pathWithEarlierPaths[means[row].Path][means[column].Path];
            factor[row * count + row] += Math.Pow(means[row].RelativeSd / RelativePriorSd, 2);
        }

        Cholesky.Factor(factor, count);
        double[] ones = [.. means.Select(_ => 1.0)], weights = [.. means.Select(mean => mean.Value)];
        Cholesky.Solve(factor, ones);
        Cholesky.Solve(factor, weights);
        var level = weights.Sum() / ones.Sum();

        var values = new double[_cells];
        Array.Fill(values, level);
        for (var row = 0; row < count; row++)
            TensorPrimitives.MultiplyAdd(_pathWithCells[means[row].Path], weights[row] - level * ones[row], values, values);
        return new(values, CoverageOf(means, factor));
    }

    // |L⁻¹k|² for all cells at once, by forward substitution.
    private double[] CoverageOf(IReadOnlyList<PathMean> means, double[] factor)
    {
        var coverage = new double[_cells];
        using var solved = new RowTable(means.Count, _cells);
        for (var row = 0; row < means.Count; row++)
        {
            solved.Combine(0, factor.AsSpan(row * means.Count, row), solved[row]);
            var own = solved[row][.._cells];
            TensorPrimitives.Subtract(_pathWithCells[means[row].Path], own, own);
            TensorPrimitives.Multiply(own, 1 / factor[row * means.Count + row], own);
            TensorPrimitives.MultiplyAdd(own, own, coverage, coverage);
        }

        return coverage;
    }

    // The mean of a squared exponential along a line is a difference of error functions.
    private double Correlation(MapPath path, PlanePoint point)
    {
        double dx = path.ToCm.X - path.FromCm.X, dy = path.ToCm.Y - path.FromCm.Y, lengthCm = double.Hypot(dx, dy);
        double px = point.X - path.FromCm.X, py = point.Y - path.FromCm.Y;
        double along = (px * dx + py * dy) / lengthCm, across = (px * dy - py * dx) / lengthCm, sum = 0;
        foreach (var (length, share) in Scales)
        {
            var widthCm = Math.Sqrt(2) * length * _sideCm;
            sum += share * Math.Exp(-Math.Pow(across / widthCm, 2)) * Math.Sqrt(Math.PI) / 2 * widthCm / lengthCm
                * (SpecialFunctions.Erf((lengthCm - along) / widthCm) + SpecialFunctions.Erf(along / widthCm));
        }

        return sum;
    }

    // Gauss-Legendre: the matrix must be right to well below the noise on its diagonal to stay positive definite.
    private double Correlation(MapPath path, MapPath other) => Integrate.GaussLegendre(
        share => Correlation(path, new PlanePoint(
            double.Lerp(other.FromCm.X, other.ToCm.X, share), double.Lerp(other.FromCm.Y, other.ToCm.Y, share))),
        0, 1, NodesAlongPath);
}
