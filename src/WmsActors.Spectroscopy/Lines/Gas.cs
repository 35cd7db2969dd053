namespace WmsActors.Spectroscopy.Lines;

/// <summary>A uniform column of gas.</summary>
/// <param name="TemperatureK">Its temperature.</param>
/// <param name="PressureAtm">Its total pressure.</param>
/// <param name="LengthCm">Its length along the beam.</param>
/// <param name="MoleFraction">By species. One that is left out is absent.</param>
public sealed record Gas(
    double TemperatureK, double PressureAtm, double LengthCm, IReadOnlyDictionary<string, double> MoleFraction);
