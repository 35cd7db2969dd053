using System.Numerics;
using WmsActors.Plant.Model;
using WmsActors.Signals;
using WmsActors.Spectroscopy.Observations;

namespace WmsActors.Instruments.Simulation;

/// <summary>
/// One laser's turn in one frame: its wavenumber (equation 1) and intensity (equation 2) as the drive sets them.
/// </summary>
/// <remarks>Equal diodes emit alike, which lets the optics reuse a turn.</remarks>
internal sealed record SimulatedDiode
{
    // A diode starts cold, and so at a higher wavenumber.
    private const double ColdStartPerCm = 0.08;

    private readonly FrameLayout _layout;
    private readonly LaserSimulation _diode;
    private readonly LaserSweep _sweep;
    private readonly double _offsetPerCm, _scanShare, _modulationShare, _modulationHz, _firstPhaseRad, _firstTimeS;

    public SimulatedDiode(StationPlan station, FrameDrive drive, int laser, double frameStartS, double trimK = 0)
    {
        (_layout, _diode) = (drive.Layout, station.Lasers[laser].Simulate);
        var stated = station.Lasers[laser].Settings.Sweep;
        (_scanShare, _modulationShare) = drive.Lasers[laser].SharesOf(station.Lasers[laser]);
        _sweep = stated with
        {
            ScanDepthPerCm = stated.ScanDepthPerCm * _scanShare,
            ModulationDepthPerCm = stated.ModulationDepthPerCm * _modulationShare
                * Math.Clamp(_diode.DepthScale + _diode.DepthDriftPerH * frameStartS / 3600, 0, 10),
        };
        _offsetPerCm = _diode.OffsetPerCm + _diode.DriftPerCmPerH * frameStartS / 3600
            + station.Lasers[laser].TuningPerCmPerK * trimK;

        var turnStartS = laser * _layout.TurnS;
        FirstSample = (int)Math.Ceiling(turnStartS * _layout.SampleRateHz - 1e-6);
        EndSample = (int)Math.Ceiling((turnStartS + _layout.ScansPerLaser / _layout.ScanHz) * _layout.SampleRateHz - 1e-6);
        _firstTimeS = Math.Max(0, FirstSample / _layout.SampleRateHz - turnStartS);

        _modulationHz = _layout.ModulationHz * (1 + station.Simulate.ModulationError);
        var cycles = _modulationHz * (FirstSample / _layout.SampleRateHz + (station.Simulate.ModulationLocked ? 0 : frameStartS));
        _firstPhaseRad = 2 * Math.PI * (cycles % 1) + _diode.ModulationPhaseRad;
    }

    public int FirstSample { get; }

    public int EndSample { get; }

    /// <summary>The wavenumbers that the turn stays between, from the stated centre.</summary>
    public (double Low, double High) ReachPerCm
    {
        get
        {
            var swing = _sweep.ScanDepthPerCm * (1 + Math.Abs(_diode.ScanBend))
                + _sweep.ModulationDepthPerCm * (1 + Math.Abs(_sweep.DepthSlope) + Math.Abs(_sweep.DepthCurve));
            return (_offsetPerCm - swing, _offsetPerCm + swing + ColdStartPerCm);
        }
    }

    /// <summary>Sets each sample's intensity, and the absorbance that its light will meet.</summary>
    public void Emit(Span<float> volts, Span<float> absorbance, AbsorbanceTable? gas)
    {
        var scansPerSample = _layout.ScanHz / _layout.SampleRateHz;
        var firstScanTime = _firstTimeS * _layout.ScanHz;
        var (carrier, carrierStep) = (Turn(_firstPhaseRad), Turn(2 * Math.PI * _modulationHz / _layout.SampleRateHz));
        var (scan, scanStep) = (Turn(2 * Math.PI * firstScanTime), Turn(2 * Math.PI * scansPerSample));
        var (lag, bendPhase) = (Turn(-_diode.ScanLagRad), Turn(0.9));
        var first = _diode.ModulationIntensity * _modulationShare * Turn(_diode.IntensityPhaseRad);
        var second = _diode.NonlinearIntensity * _modulationShare * _modulationShare * Turn(2 * _diode.IntensityPhaseRad - 2.5);
        var (chirp, cooling) = _diode.SettlingMs > 0
            ? (ColdStartPerCm, Math.Exp(-1000 / (_diode.SettlingMs * _layout.SampleRateHz))) : (0, 0);
        var isSine = _layout.ScanShape == ScanShape.Sine;

        for (var sample = 0; sample < volts.Length; sample++)
        {
            // Intensity follows the current at once; the wavenumber follows the heat, and lags.
            var time = firstScanTime + sample * scansPerSample;
            var driven = isSine ? scan.Real : _layout.ScanShape.PlaceAt(time);
            var intensity = 1 - _diode.ScanIntensity * _scanShare * driven + ((first + second * carrier) * carrier).Real;
            volts[sample] = (float)(_diode.PowerV * Math.Max(intensity, 0));

            var lagged = scan * lag;
            var place = isSine ? lagged.Real : _layout.ScanShape.PlaceAt(time - _diode.ScanLagRad / (2 * Math.PI));
            var bend = _layout.ScanShape == ScanShape.Ramp ? 2 * place * place - 1 : (lagged * lagged * bendPhase).Real;
            absorbance[sample] = gas is null ? 0 : (float)gas.At(
                _offsetPerCm + chirp + _sweep.ScanDepthPerCm * (place + _diode.ScanBend * bend)
                    + _sweep.ModulationDepthAt(place) * carrier.Real);

            (carrier, scan, chirp) = (carrier * carrierStep, scan * scanStep, chirp > 1e-12 ? chirp * cooling : 0);
        }
    }

    private static Complex Turn(double radians) => Complex.FromPolarCoordinates(1, radians);
}
