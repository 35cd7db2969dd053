using System.Numerics;

namespace WmsActors.Spectroscopy.Shapes;

/// <summary>One line as it appears in a given gas.</summary>
/// <param name="PositionPerCm">Its centre.</param>
/// <param name="AreaPerCm">Its integrated absorbance: A in equation 3.</param>
/// <param name="LorentzHalfWidthPerCm">Collisional half width at half maximum.</param>
/// <param name="DopplerSigmaPerCm">Standard deviation of the Doppler profile.</param>
public readonly record struct VoigtLine(
    double PositionPerCm, double AreaPerCm, double LorentzHalfWidthPerCm, double DopplerSigmaPerCm)
{
    internal const double GaussFwhmPerSigma = 2.3548200450309493;

    /// <summary>Full width at half maximum (equation 9).</summary>
    public double FwhmPerCm
    {
        get
        {
            double lorentz = 2 * LorentzHalfWidthPerCm, gauss = GaussFwhmPerSigma * DopplerSigmaPerCm;
            return 0.5346 * lorentz + Math.Sqrt(0.2166 * lorentz * lorentz + gauss * gauss);
        }
    }

    /// <summary>The absorbance at a wavenumber, by the exact Voigt shape.</summary>
    public double AbsorbanceAt(double wavenumberPerCm)
    {
        var scale = 1 / (DopplerSigmaPerCm * Math.Sqrt(2));
        var w = Faddeeva.W(new Complex((wavenumberPerCm - PositionPerCm) * scale, LorentzHalfWidthPerCm * scale));
        return AreaPerCm * scale / Math.Sqrt(Math.PI) * w.Real;
    }
}
