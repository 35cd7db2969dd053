using WmsActors.Spectroscopy.Observations;
using static WmsActors.Spectroscopy.Fitting.FitParameters;

namespace WmsActors.Spectroscopy.Fitting;

/// <summary>The slow scan as a fit sees it: late by an unknown lag, and a few percent off in size and shape.</summary>
internal sealed class ScanModel
{
    private const double ShapeSd = 0.05;

    private readonly ScanShape _shape;
    private readonly double _depthPerCm;
    private readonly FitParameters _parameters;
    private readonly int _lag, _stretch, _evenBend, _oddBend;

    public ScanModel(ScanShape shape, double depthPerCm, double lag, FitParameters parameters)
    {
        (_shape, _depthPerCm, _parameters) = (shape, depthPerCm, parameters);

        // On a ramp a lag cannot be told from a shift of the line.
        _lag = shape == ScanShape.Ramp ? Absent : parameters.Add(priorSd: 0.2, lag);
        (_stretch, _evenBend, _oddBend) = (parameters.Add(ShapeSd), parameters.Add(ShapeSd), parameters.Add(ShapeSd));
    }

    /// <summary>The laser's offset from its centre at a time in scans, and what that depends on.</summary>
    public ScanPoint At(double time)
    {
        var lagged = _shape == ScanShape.Ramp ? Math.Clamp(time, 0, 1 - 1e-9) : time - _parameters[_lag];
        var (place, speed, (even, odd)) = (_shape.PlaceAt(lagged), _shape.SpeedAt(lagged), _shape.BendsAt(lagged));
        var bent = place * (1 + _parameters[_stretch]) + even * _parameters[_evenBend] + odd * _parameters[_oddBend];
        var bentSpeed = speed * (1 + _parameters[_stretch] + 4 * place * _parameters[_evenBend])
            + 4 * Math.PI * double.CosPi(4 * lagged) * _parameters[_oddBend];
        return new(_depthPerCm * bent, place, even, odd, bentSpeed);
    }

    /// <summary>Sets a row's derivatives by the scan's parameters, given its derivative by the laser's wavenumber.</summary>
    public void Differentiate(in ScanPoint point, double byWavenumber, Span<double> row)
    {
        var byPlace = byWavenumber * _depthPerCm;
        (row[_stretch], row[_evenBend], row[_oddBend]) =
            (byPlace * point.Place, byPlace * point.EvenBend, byPlace * point.OddBend);
        if (_lag != Absent)
            row[_lag] = -byPlace * point.Speed;
    }
}

internal readonly record struct ScanPoint(double OffsetPerCm, double Place, double EvenBend, double OddBend, double Speed);
