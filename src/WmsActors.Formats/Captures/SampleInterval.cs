namespace WmsActors.Formats.Captures;

/// <summary>The time between samples, as a file gives it.</summary>
/// <param name="UncertaintyS">What the rounding of the file's numbers leaves open.</param>
/// <param name="UnitIsStated">Otherwise seconds are assumed.</param>
public sealed record SampleInterval(double Seconds, double UncertaintyS = 0, bool UnitIsStated = true)
{
    private const double Tolerance = 5e-4;

    /// <summary>Whether the file cannot have been sampled at this rate.</summary>
    public bool Contradicts(double sampleRateHz)
    {
        // LabVIEW writes 1 where it was given no interval.
        if (Seconds == 1)
            return false;

        double[] units = UnitIsStated ? [1] : [1, 1e-3, 1e-6, 1e-9];
        return units.All(unit => Math.Abs(Seconds * unit * sampleRateHz - 1) > Tolerance + UncertaintyS * unit * sampleRateHz);
    }

    internal static SampleInterval? Of(double seconds, double uncertaintyS = 0) =>
        double.IsNormal(seconds) && seconds > 0 ? new(seconds, uncertaintyS) : null;
}
