using System.Numerics;
using WmsActors.Plant.Model;
using WmsActors.Spectroscopy.Lines;
using WmsActors.Spectroscopy.Shapes;

namespace WmsActors.Instruments.Simulation;

/// <summary>
/// The absorbance of a simulated path. It has physics that retrieval lacks: speed dependence in full, a second layer,
/// fringes, and widths and shifts that the line list does not give.
/// </summary>
internal sealed class SimulatedGas
{
    private readonly PathSimulation _path;
    private readonly double _fringePhaseRad;
    private readonly (VoigtLine Line, double NarrowingPerCm)[] _lines;

    /// <param name="stretches">The gas along the path, before the layer takes its share of each.</param>
    public SimulatedGas(LineList list, IEnumerable<Gas> stretches, PathSimulation path, double fringePhaseRad)
    {
        (_path, _fringePhaseRad) = (path, fringePhaseRad);
        var zones = stretches.SelectMany(gas => (Gas[])
        [
            gas with { LengthCm = gas.LengthCm * (1 - path.LayerFraction) },
            gas with { LengthCm = gas.LengthCm * path.LayerFraction, TemperatureK = path.LayerTemperatureK },
        ]);
        _lines = [.. zones.Where(zone => zone.LengthCm > 0)
            .SelectMany(zone => Spectrum.Of(list, zone).Lines.Select((line, index) => (
            Line: line with
            {
                // The golden ratio spreads the lines' shifts evenly, with no pattern that a fit could lean on.
                PositionPerCm = line.PositionPerCm + path.UnlistedShiftPerCmAtm * zone.PressureAtm * (0.5 + index * 0.618034 % 1),
                LorentzHalfWidthPerCm = line.LorentzHalfWidthPerCm * path.WidthScale,
            },
            path.NarrowingPerCmAtm * zone.PressureAtm * Math.Pow(296 / zone.TemperatureK, 0.7))))
                .Where(entry => entry.Line.AreaPerCm > 0)];
    }

    /// <summary>The size of the finest structure.</summary>
    public double DetailPerCm => _lines.Select(entry => entry.Line.FwhmPerCm)
        .Append(_path.FringeAmplitude > 0 ? _path.FringePeriodPerCm : double.PositiveInfinity).Min();

    public double AbsorbanceAt(double wavenumberPerCm)
    {
        var sum = _path.FringeAmplitude * Math.Sin(2 * Math.PI * wavenumberPerCm / _path.FringePeriodPerCm + _fringePhaseRad);
        foreach (var (line, narrowing) in _lines)
            sum += line.AreaPerCm * Shape(wavenumberPerCm - line.PositionPerCm, line, narrowing);
        return sum;
    }

    // Quadratic speed dependence with hard collisions: the uncorrelated case of the Hartmann-Tran profile (Ngo and others, 2013).
    private double Shape(double detuning, VoigtLine line, double narrowing)
    {
        double doppler = line.DopplerSigmaPerCm * Math.Sqrt(2), bySpeed = _path.SpeedDependence * line.LorentzHalfWidthPerCm;
        var damping = new Complex(line.LorentzHalfWidthPerCm - 1.5 * bySpeed + narrowing, -detuning);
        Complex w;
        if (bySpeed < 1e-9 * doppler)
        {
            w = Faddeeva.W(Complex.ImaginaryOne * damping / doppler);
        }
        else
        {
            var rootY = doppler / (2 * bySpeed);
            var far = Complex.Sqrt(damping / bySpeed + rootY * rootY) + rootY;
            w = Faddeeva.W(Complex.ImaginaryOne * damping / (bySpeed * far)) - Faddeeva.W(Complex.ImaginaryOne * far);
        }

        var free = Math.Sqrt(Math.PI) / doppler * w;
        return (free / (1 - narrowing * free)).Real / Math.PI;
    }
}
