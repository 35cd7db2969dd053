namespace WmsActors.Instruments.Simulation;

/// <summary>
/// A gas's absorbance on a grid so fine that cubic interpolation stays within 1e-5 of the peak, for a fiftieth of the work.
/// </summary>
internal sealed class AbsorbanceTable
{
    private const int PointsPerDetail = 40, MaxPoints = 1 << 16, Margin = 3;

    private readonly double[] _values;
    private readonly double _firstPerCm, _pointsPerCm;

    /// <param name="reachPerCm">The offsets from the centre that will be asked for.</param>
    public AbsorbanceTable(SimulatedGas gas, double centerPerCm, (double Low, double High) reachPerCm)
        : this(gas.AbsorbanceAt, gas.DetailPerCm, centerPerCm, reachPerCm)
    {
    }

    /// <param name="detailPerCm">The size of the finest structure.</param>
    public AbsorbanceTable(
        Func<double, double> absorbanceAt, double detailPerCm, double centerPerCm, (double Low, double High) reachPerCm)
    {
        var spanPerCm = reachPerCm.High - reachPerCm.Low;
        var intervals = (int)Math.Clamp(PointsPerDetail * spanPerCm / detailPerCm, 8 * PointsPerDetail, MaxPoints);
        _pointsPerCm = intervals / spanPerCm;
        _firstPerCm = reachPerCm.Low - Margin / _pointsPerCm;
        _values = new double[intervals + 2 * Margin + 1];
        for (var point = 0; point < _values.Length; point++)
            _values[point] = absorbanceAt(centerPerCm + _firstPerCm + point / _pointsPerCm);
    }

    public double At(double offsetPerCm)
    {
        var place = (offsetPerCm - _firstPerCm) * _pointsPerCm;
        var point = (int)place;
        double t = place - point, before = _values[point - 1], left = _values[point], right = _values[point + 1],
            after = _values[point + 2];
        return left + t * (right - left)
            + t * (t - 1) * ((2 - t) * (before - 2 * left + right) + (1 + t) * (left - 2 * right + after)) / 6;
    }
}
