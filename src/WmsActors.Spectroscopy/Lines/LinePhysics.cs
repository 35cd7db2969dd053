namespace WmsActors.Spectroscopy.Lines;

/// <summary>How a line's strength and widths follow the state of the gas.</summary>
public static class LinePhysics
{
    internal const double ReferenceTemperatureK = 296;

    // The constants are exact in the SI.
    internal const double SecondRadiationConstantCmK = 1.438776877;
    private const double BoltzmannJPerK = 1.380649e-23;
    private const double LightSpeedMPerS = 299792458;
    private const double PascalsPerAtm = 101325;

    // CODATA 2018.
    private const double AtomicMassKg = 1.66053906660e-27;

    /// <summary>
    /// The line's integrated absorbance, in cm⁻¹, over 1 cm of its pure gas at 1 atm: the paper's S(T), in cm⁻² atm⁻¹.
    /// </summary>
    /// <exception cref="ArgumentOutOfRangeException">The partition sum does not cover the temperature.</exception>
    public static double StrengthPerCm2Atm(this SpectralLine line, Isotopologue absorber, double temperatureK) =>
        line.StrengthPerCm2Atm(
            temperatureK, absorber.PartitionSum.At(ReferenceTemperatureK) / absorber.PartitionSum.At(temperatureK));

    /// <summary>Collisional half width at half maximum, in cm⁻¹. All gas but the absorber counts as air.</summary>
    public static double LorentzHalfWidthPerCm(
        this SpectralLine line, double temperatureK, double pressureAtm, double moleFraction) =>
        pressureAtm * Math.Pow(ReferenceTemperatureK / temperatureK, line.WidthExponent)
        * (moleFraction * line.SelfHalfWidthPerCmAtm + (1 - moleFraction) * line.AirHalfWidthPerCmAtm);

    /// <summary>Standard deviation of the Doppler profile, in cm⁻¹.</summary>
    public static double DopplerSigmaPerCm(this SpectralLine line, Isotopologue absorber, double temperatureK) =>
        line.WavenumberPerCm / LightSpeedMPerS * Math.Sqrt(BoltzmannJPerK * temperatureK / (absorber.MassU * AtomicMassKg));

    /// <summary>The pressure-shifted position, in cm⁻¹. As in HAPI, only the air shifts it, alike at all temperatures.</summary>
    public static double PositionPerCm(this SpectralLine line, double pressureAtm, double moleFraction) =>
        line.WavenumberPerCm + line.AirShiftPerCmAtm * pressureAtm * (1 - moleFraction);

    internal static double StrengthPerCm2Atm(this SpectralLine line, double temperatureK, double partitionRatio)
    {
        const double c2 = SecondRadiationConstantCmK;
        var population = Math.Exp(-c2 * line.LowerEnergyPerCm * (1 / temperatureK - 1 / ReferenceTemperatureK));
        var stimulatedEmission = (1 - Math.Exp(-c2 * line.WavenumberPerCm / temperatureK))
            / (1 - Math.Exp(-c2 * line.WavenumberPerCm / ReferenceTemperatureK));
        var moleculesPerCm3Atm = PascalsPerAtm * 1e-6 / (BoltzmannJPerK * temperatureK);
        return line.StrengthCmPerMolecule * partitionRatio * population * stimulatedEmission * moleculesPerCm3Atm;
    }
}
