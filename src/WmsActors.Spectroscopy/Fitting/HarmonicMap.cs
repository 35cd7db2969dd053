using WmsActors.Spectroscopy.Numerics;
using WmsActors.Spectroscopy.Observations;
using WmsActors.Spectroscopy.Shapes;

namespace WmsActors.Spectroscopy.Fitting;

/// <summary>
/// The linear map from a spectrum on an even wavenumber grid to its even harmonics on the same grid. Harmonics are
/// linear in the spectrum, so the lines are evaluated once a grid point instead of once a sample.
/// </summary>
internal sealed class HarmonicMap
{
    private const int MaxGridPoints = 2048;

    private readonly int _halfSpan, _orders;
    private readonly double[][] _kernels;

    /// <param name="lowPerCm">The lowest offset from the centre at which harmonics are wanted.</param>
    public HarmonicMap(LaserSweep sweep, int[] orders, double lowPerCm, double highPerCm, double stepPerCm)
    {
        var deepest = sweep.ModulationDepthPerCm * (1 + Math.Abs(sweep.DepthSlope) + Math.Abs(sweep.DepthCurve));
        StepPerCm = Math.Max(stepPerCm, (highPerCm - lowPerCm + 2 * deepest) / MaxGridPoints);
        FirstCenterPerCm = lowPerCm - Lagrange.Six / 2 * StepPerCm;
        Centers = (int)((highPerCm - lowPerCm) / StepPerCm) + Lagrange.Six + 2;
        (_halfSpan, _orders) = ((int)(deepest / StepPerCm) + Lagrange.Six / 2 + 1, orders.Length);

        _kernels = new double[Centers][];
        var previousDepth = double.NaN;
        for (var center = 0; center < Centers; center++)
        {
            var depth = sweep.ModulationDepthAt(
                Math.Clamp((FirstCenterPerCm + center * StepPerCm) / sweep.ScanDepthPerCm, -1, 1));
            _kernels[center] = depth == previousDepth ? _kernels[center - 1] : Kernel(depth / StepPerCm, orders);
            previousDepth = depth;
        }
    }

    public double StepPerCm { get; }

    /// <summary>The offset of the first place at which harmonics are given.</summary>
    public double FirstCenterPerCm { get; }

    public int Centers { get; }

    /// <summary>The offset of the spectrum's first point: the modulation reaches further than the scan.</summary>
    public double FirstPointPerCm => FirstCenterPerCm - _halfSpan * StepPerCm;

    public int SpectrumPoints => Centers + 2 * _halfSpan;

    private int Span => 2 * _halfSpan + 1;

    /// <summary>Fills the row of each centre with the orders side by side, each as wide as a row of the spectrum.</summary>
    public void Apply(RowTable spectrum, RowTable harmonics)
    {
        for (var center = 0; center < Centers; center++)
        {
            for (var order = 0; order < _orders; order++)
            {
                spectrum.Combine(center, _kernels[center].AsSpan(order * Span, Span),
                    harmonics[center].Slice(order * spectrum.Stride, spectrum.Stride));
            }
        }
    }

    // The midpoint rule over half a modulation period, with the spectrum interpolated at each node.
    private double[] Kernel(double depthInSteps, int[] orders)
    {
        var kernel = new double[orders.Length * Span];
        var nodes = (int)(1.6 * depthInSteps) + orders.Max() + 4;
        Span<double> weights = stackalloc double[Lagrange.Six], cosines = stackalloc double[orders.Max() / 2 + 2];
        for (var node = 0; node < nodes; node++)
        {
            var swing = double.CosPi((node + 0.5) / nodes);
            var first = Lagrange.SixWeights(_halfSpan + depthInSteps * swing, weights);
            EvenCosines.Fill(swing, cosines);
            for (var order = 0; order < orders.Length; order++)
            {
                var share = cosines[orders[order] / 2] / nodes;
                for (var k = 0; k < weights.Length; k++)
                    kernel[order * Span + first + k] += share * weights[k];
            }
        }

        return kernel;
    }
}
