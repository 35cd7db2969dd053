namespace WmsActors.Spectroscopy.Retrieval;

/// <summary>Where a result stops being good. The fault sweep in the tests holds these to the documented errors.</summary>
internal static class Limits
{
    /// <summary>The relative error of a well-known line strength; it keeps one quiet laser from outweighing the rest.</summary>
    public const double LineStrengthSd = 0.005;

    /// <summary>Root mean square of the profiles over their noise, below which there is no absorption.</summary>
    public const double LeastSignalToNoise = 2;

    /// <summary>The rounding of single-precision samples, in absorbance.</summary>
    public const double LeastSignal = 2e-7;

    /// <summary>Relative scatter of an area above which no line was found.</summary>
    public const double UndetectedSd = 0.25;

    /// <summary>Below this, what light remains is taken for the detector's offset.</summary>
    public const double BlockedTransmission = 0.02;

    /// <summary>Relative error of the modulation frequency: ten times what two ordinary crystals disagree by.</summary>
    public const double OffFrequency = 0.001;

    /// <summary>Place in the scan, from 0 to 1, beyond which a line is near the edge.</summary>
    public const double EdgePlace = 0.7;

    public const double RejectedShare = 0.25;

    /// <summary>Misfit of the refined fit that is poor, at a temperature sensitivity of 1. It tightens as that falls.</summary>
    public const double PoorMisfit = 0.003;

    /// <summary>χ² of the priors that is poor.</summary>
    public const double PoorStrain = 40;

    /// <summary>A fringe counts when it lowers χ² by this much, and would move the temperature by this share.</summary>
    public const double FringeGain = 10, FringeHarm = 0.012, RigidFringeHarm = 0.03;

    /// <summary>Misfit of a rigid Voigt model that is poor: real gas alone gives it about 1%.</summary>
    public const double PoorRigidMisfit = 0.02;

    /// <summary>Misfit at which the lines do not explain the signal at all.</summary>
    public const double HopelessMisfit = 0.1;

    /// <summary>Relative difference between the 0f peak and what the 2f and 4f peaks make of it.</summary>
    public const double MostMeanMismatch = 0.2;

    public const double ImpreciseTemperature = 0.008, ImpreciseMoleFraction = 0.05;

    /// <summary>Uncertainty in all, from the fit's covariance, beyond which the signal does not pin the values down.</summary>
    public const double LooseTemperature = 0.02, LooseMoleFraction = 0.08;

    /// <summary>The paper's pair falls to this near 2900 K, where 1% in an area costs 3% in temperature.</summary>
    public const double LeastSensitivity = 0.35;

    /// <summary>Residual of the Boltzmann plot, in standard deviations.</summary>
    public const double MostBend = 3;

    public const double MostWidthScale = 2;

    /// <summary>Peak absorbance at which 1% of the light is left.</summary>
    public const double MostAbsorbance = 4.6;

    /// <summary>A mole fraction that error alone cannot explain.</summary>
    public const double MostMoleFraction = 1.25;

    /// <summary>Whether a method can tell area from width at this m.</summary>
    public static bool ServesModulationIndex(RetrievalMethod method, double index) =>
        method is RetrievalMethod.Refined or RetrievalMethod.Fit2f1f ? index is >= 0.5 and <= 20 : index is >= 1.5 and <= 10;

    /// <summary>How far a closed form may be from the rigid fit, relatively, and still be good.</summary>
    public static (double Temperature, double MoleFraction) Bias(RetrievalMethod method) =>
        method == RetrievalMethod.EvenHarmonics ? (0.025, 0.08) : (0.06, 0.3);
}
