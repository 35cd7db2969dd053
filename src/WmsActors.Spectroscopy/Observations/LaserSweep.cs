namespace WmsActors.Spectroscopy.Observations;

/// <summary>How one laser's wavenumber moves: a slow scan with a fast modulation on it (equation 1).</summary>
/// <param name="CenterPerCm">Wavenumber at mid-scan.</param>
/// <param name="ScanDepthPerCm">Amplitude of the scan: half its swing.</param>
/// <param name="ModulationDepthPerCm">Amplitude of the modulation at mid-scan.</param>
public sealed record LaserSweep(double CenterPerCm, double ScanDepthPerCm, double ModulationDepthPerCm)
{
    /// <summary>The linear term of <see cref="ModulationDepthAt"/>.</summary>
    public double DepthSlope { get; init; }

    /// <summary>The quadratic term of <see cref="ModulationDepthAt"/>.</summary>
    public double DepthCurve { get; init; }

    /// <summary>The modulation depth in cm⁻¹ at a place in the scan, from -1 (lowest wavenumber) to 1 (highest).</summary>
    public double ModulationDepthAt(double place) => ModulationDepthPerCm * (1 + place * (DepthSlope + place * DepthCurve));
}
