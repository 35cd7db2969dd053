using WmsActors.Spectroscopy.Observations;

namespace WmsActors.Signals.Etalon;

/// <summary>How a laser's wavenumber moves, as its fringes through an etalon show it.</summary>
/// <param name="ModulationDepthPerCm">Amplitude of the modulation at mid-scan.</param>
/// <param name="ModulationDepthSdPerCm">Its standard error, from the scatter of the points alone.</param>
/// <param name="DepthSlope">As <see cref="LaserSweep.DepthSlope"/>.</param>
/// <param name="DepthCurve">As <see cref="LaserSweep.DepthCurve"/>.</param>
/// <param name="ModulationHz">The modulation frequency that was found.</param>
/// <param name="ModulationPhaseRad">φ in cos(2πft + φ) of the wavenumber, with t = 0 at the first sample.</param>
/// <param name="IntensityPhaseRad">The lead of the intensity modulation over that; null where there is too little of it.</param>
/// <param name="Scan">Null where the trace shows no scan.</param>
/// <param name="Points">One for each stretch of two modulation periods that the result rests on.</param>
public sealed record EtalonResult(
    double ModulationDepthPerCm,
    double ModulationDepthSdPerCm,
    double DepthSlope,
    double DepthCurve,
    double ModulationHz,
    double ModulationPhaseRad,
    double? IntensityPhaseRad,
    EtalonScan? Scan,
    ImmutableArray<EtalonPoint> Points)
{
    /// <summary>The smooth course through the points, at a place from -1 to 1.</summary>
    public double ModulationDepthAt(double place) =>
        new LaserSweep(0, 0, ModulationDepthPerCm) { DepthSlope = DepthSlope, DepthCurve = DepthCurve }.ModulationDepthAt(place);
}

/// <summary>The slow scan in an etalon trace.</summary>
/// <param name="DepthPerCm">Its amplitude: half its swing.</param>
/// <param name="Shape">Its course.</param>
/// <param name="Hz">Scans a second.</param>
/// <param name="EndsWereSeen">Whether the scan was seen to turn or start anew; otherwise the trace was taken for one
/// whole sweep.</param>
/// <param name="DirectionIsKnown">Whether the intensity showed which way the wavenumber goes; otherwise it was taken to
/// fall first.</param>
public sealed record EtalonScan(double DepthPerCm, ScanShape Shape, double Hz, bool EndsWereSeen, bool DirectionIsKnown);

/// <summary>The modulation depth at one moment of an etalon trace.</summary>
/// <param name="TimeS">From the first sample.</param>
/// <param name="Place">In the scan, from -1 (lowest wavenumber) to 1 (highest).</param>
/// <param name="ModulationDepthPerCm">The amplitude of the modulation there.</param>
public readonly record struct EtalonPoint(double TimeS, double Place, double ModulationDepthPerCm);
