namespace WmsActors.Spectroscopy.ClosedForms;

/// <summary>The paper's approximation of the Voigt shape by a weighted sum of a Lorentzian and a Gaussian (equation 4).</summary>
public static class PseudoVoigt
{
    /// <summary>Beyond this |d| the paper takes the line as a pure Lorentzian or Gaussian.</summary>
    public const double ShapeLimit = 0.85;

    /// <summary>c_L for a line-shape parameter d (equation 7).</summary>
    public static double LorentzWeight(double shape) =>
        0.6818817 + shape * (0.6129331 + shape * (-0.1838439 - shape * 0.1156844));

    /// <summary>c_G for a line-shape parameter d (equation 8).</summary>
    public static double GaussWeight(double shape) => 0.3246017 + shape * (-0.6182531 + shape * (0.1768139 + shape * 0.1210944));

    /// <summary>Solves equation 24 for d. Gives 1 or -1 where d would pass <see cref="ShapeLimit"/>.</summary>
    internal static double ShapeOf(double lorentzAmplitude, double gaussAmplitude)
    {
        // Cross-multiplied, since either weight can vanish.
        double Excess(double shape) => LorentzWeight(shape) * gaussAmplitude - GaussWeight(shape) * lorentzAmplitude;
        if (Excess(ShapeLimit) < 0)
            return 1;
        if (Excess(-ShapeLimit) > 0)
            return -1;

        double low = -ShapeLimit, high = ShapeLimit;
        while (high - low > 1e-9)
        {
            var middle = (low + high) / 2;
            (low, high) = Excess(middle) < 0 ? (middle, high) : (low, middle);
        }

        return low;
    }
}
