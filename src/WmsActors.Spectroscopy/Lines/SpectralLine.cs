namespace WmsActors.Spectroscopy.Lines;

/// <summary>One transition, in HITRAN's units and at its reference temperature of 296 K.</summary>
/// <param name="Isotopologue">The absorber.</param>
/// <param name="WavenumberPerCm">Vacuum position at zero pressure.</param>
/// <param name="StrengthCmPerMolecule">Intensity, isotopic abundance included.</param>
/// <param name="AirHalfWidthPerCmAtm">Air-broadened half width at half maximum.</param>
/// <param name="SelfHalfWidthPerCmAtm">Self-broadened half width at half maximum.</param>
/// <param name="LowerEnergyPerCm">Energy of the lower state.</param>
/// <param name="WidthExponent">Temperature exponent of the air width; it serves for the self width too.</param>
/// <param name="AirShiftPerCmAtm">Pressure shift in air.</param>
public sealed record SpectralLine(
    IsotopologueId Isotopologue,
    double WavenumberPerCm,
    double StrengthCmPerMolecule,
    double AirHalfWidthPerCmAtm,
    double SelfHalfWidthPerCmAtm,
    double LowerEnergyPerCm,
    double WidthExponent,
    double AirShiftPerCmAtm);
