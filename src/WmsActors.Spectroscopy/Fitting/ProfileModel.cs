using WmsActors.Spectroscopy.Numerics;
using WmsActors.Spectroscopy.Observations;
using static WmsActors.Spectroscopy.Fitting.FitParameters;

namespace WmsActors.Spectroscopy.Fitting;

/// <summary>
/// Predicts harmonic profiles, with their derivatives, in the steps that the light took: spectrum, modulation, scan, and
/// the demodulator's filter. The filter matters for lines so narrow that the scan crosses them in a few periods.
/// </summary>
internal sealed class ProfileModel
{
    // The scan may turn out this much wider than it was stated.
    private const double ScanMargin = 0.25;

    private readonly LaserSweep _sweep;
    private readonly ProfileGrid _grid;
    private readonly int[] _orders, _steps;
    private readonly LineModel _lines;
    private readonly ScanModel _scan;
    private readonly IntensityModel? _intensity;
    private readonly double _coarseness;
    private readonly double[] _taps, _nodeTimes;
    private readonly int[] _firstNodeOfPoint;
    private HarmonicMap _map;

    /// <param name="rough">Gives up the filter and the last percent of accuracy, for a tenth of the work.</param>
    public ProfileModel(LaserSweep sweep, ProfileGrid grid, int[] orders, LineModel lines, ScanModel scan,
        IntensityModel? intensity, bool rough)
    {
        (_sweep, _grid, _orders, _lines, _scan, _intensity) = (sweep, grid, orders, lines, scan, intensity);
        (_steps, _coarseness) = ([.. grid.Steps()], rough ? 3 : 1);

        // The filter runs on half steps, which sample its whole band without aliasing.
        _taps = rough ? [1] : LowPass.Taps(grid.Cutoff * grid.Step / 2);
        List<int> halfSteps = [];
        _firstNodeOfPoint = new int[_steps.Length];
        for (var point = 0; point < _steps.Length; point++)
        {
            var first = 2 * _steps[point] - _taps.Length / 2;
            for (var next = halfSteps.Count == 0 ? first
                : Math.Max(first, halfSteps[^1] + 1); next < first + _taps.Length; next++)
                halfSteps.Add(next);
            _firstNodeOfPoint[point] = halfSteps.Count - _taps.Length;
        }

        _nodeTimes = [.. halfSteps.Select(halfStep => grid.TimeOf(halfStep / 2.0))];
        _map = NewMap();
    }

    public int Points => _steps.Length;

    private double StepPerCm => _coarseness * Math.Min(_lines.GridStepPerCm, _sweep.ModulationDepthPerCm / 10);

    /// <summary>The correlation of white noise between points a number of steps apart, after the filter.</summary>
    public double NoiseCorrelation(int stepsApart) => 2 * stepsApart >= _taps.Length
        ? 0
        : System.Numerics.Tensors.TensorPrimitives.Dot<double>(_taps.AsSpan(2 * stepsApart), _taps.AsSpan(..^(2 * stepsApart)))
            / System.Numerics.Tensors.TensorPrimitives.SumOfSquares<double>(_taps);

    /// <summary>Lays the wavenumber grid anew if the lines have become too narrow for it. Gives whether it did.</summary>
    public bool FitGridToLines()
    {
        if (!(StepPerCm < _map.StepPerCm / 1.3))
            return false;
        var coarser = _map;
        _map = NewMap();
        return _map.StepPerCm < coarser.StepPerCm / 1.1;
    }

    /// <summary>Fills row (order × <see cref="Points"/> + point) with the predicted harmonic and its derivatives.</summary>
    public void Evaluate(RowTable profiles)
    {
        var (map, width) = (_map, profiles.Stride);
        using RowTable spectrum = new(map.SpectrumPoints, width), harmonics = new(map.Centers, _orders.Length * width);
        using RowTable nodes = new(_nodeTimes.Length, _orders.Length * width);
        _lines.Evaluate(map.FirstPointPerCm, map.StepPerCm, spectrum);
        map.Apply(spectrum, harmonics);

        Span<double> weights = stackalloc double[Lagrange.Six];
        for (var node = 0; node < _nodeTimes.Length; node++)
        {
            var scan = _scan.At(_nodeTimes[node]);
            var place = (scan.OffsetPerCm - map.FirstCenterPerCm) / map.StepPerCm;
            var first = Lagrange.SixWeights(place > 2 ? Math.Min(place, map.Centers - 4) : 2, weights);
            harmonics.Combine(first, weights, nodes[node]);
            for (var order = 0; order < _orders.Length; order++)
            {
                // Moving the laser up is moving the lines down.
                var row = nodes[node].Slice(order * width, width);
                _scan.Differentiate(scan, -row[_lines.Shift], row);
            }
        }

        for (var order = 0; order < _orders.Length; order++)
        {
            for (var point = 0; point < Points; point++)
            {
                var row = profiles[order * Points + point];
                nodes.Combine(_firstNodeOfPoint[point], _taps, row, firstColumn: order * width);
                if (_intensity is not null)
                    row[ValueColumn] += _intensity.At(_orders[order], _grid.TimeOf(_steps[point]), row);
            }
        }
    }

    private HarmonicMap NewMap()
    {
        double low = double.PositiveInfinity, high = double.NegativeInfinity, margin = ScanMargin * _sweep.ScanDepthPerCm;
        foreach (var time in _nodeTimes)
        {
            var offset = _scan.At(time).OffsetPerCm;
            (low, high) = (Math.Min(low, offset), Math.Max(high, offset));
        }

        return new(_sweep, _orders, low - margin, high + margin, StepPerCm);
    }
}
