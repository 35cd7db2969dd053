using System.Numerics;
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
    public ScanPoint At(double time) => At(time, TurnAt(time));

    /// <summary>The same, for a caller that keeps <see cref="TurnAt"/> by a recurrence.</summary>
    public ScanPoint At(double time, Complex turn)
    {
        var lagged = _shape == ScanShape.Ramp ? Math.Clamp(time, 0, 1 - 1e-9) : time - _parameters[_lag];
        var (place, speed) = _shape == ScanShape.Sine
            ? (turn.Real, -2 * Math.PI * turn.Imaginary)
            : (_shape.PlaceAt(lagged), _shape.SpeedAt(lagged));

        // The two simplest ways in which a real scan departs from its ideal course, each of unit size.
        var twice = turn * turn;
        double even = 2 * place * place - 1, odd = _shape == ScanShape.Ramp ? place * (4 * place * place - 3) : twice.Imaginary;
        double stretch = 1 + _parameters[_stretch], evenBend = _parameters[_evenBend], oddBend = _parameters[_oddBend];
        return new(_depthPerCm * (place * stretch + even * evenBend + odd * oddBend), place, even, odd,
            speed * (stretch + 4 * place * evenBend) + 4 * Math.PI * twice.Real * oddBend);
    }

    /// <summary>The lagged scan's phase, as a point on the unit circle.</summary>
    public Complex TurnAt(double time)
    {
        var (sine, cosine) = Math.SinCos(2 * Math.PI * (time - _parameters[_lag]));
        return new(cosine, sine);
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
