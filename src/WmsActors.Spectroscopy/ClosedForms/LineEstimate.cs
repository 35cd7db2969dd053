namespace WmsActors.Spectroscopy.ClosedForms;

/// <summary>A line as the closed form finds it from harmonic peaks.</summary>
/// <param name="AreaPerCm">A (equation 26).</param>
/// <param name="FwhmPerCm">λ (equation 25).</param>
/// <param name="ModulationIndex">m* (equation 22 or 28).</param>
/// <param name="Shape">d (equation 10): 1 for a Lorentzian and -1 for a Gaussian.</param>
/// <param name="Misfit">The part of the peaks that the line does not explain, as a fraction of their norm.</param>
/// <param name="NoiseGain">The relative scatter of the area for unit scatter in each peak.</param>
/// <param name="MeanAbsorbance">The line's own 0f at its centre.</param>
public sealed record LineEstimate(
    double AreaPerCm, double FwhmPerCm, double ModulationIndex, double Shape, double Misfit, double NoiseGain,
        double MeanAbsorbance);
