using WmsActors.Signals;
using WmsActors.Spectroscopy.Observations;
using WmsActors.Spectroscopy.Retrieval;

namespace WmsActors.Pipeline.Upkeep;

/// <summary>Decides whether a recording may become a path's background.</summary>
internal static class BackgroundScreen
{
    // What a line of about 1% peak absorbance gives. A laser's own harmonics above 2f are a hundred times smaller.
    private const double LargestPeak = 0.002;
    private const double LeastPeakInNoise = 10;

    /// <param name="frames">How many were recorded, bad ones included.</param>
    /// <param name="allowAbsorption">Whether the operator knows better: a sealed cell may hold some gas for good.</param>
    /// <returns>Why it may not, or null if it may.</returns>
    public static string? Problem(
        Background recording, int frames, DemodulationPlan plan, RetrievalSettings settings, bool allowAbsorption)
    {
        if (recording.Problem is { } problem)
            return problem;

        var observation = recording.AsObservation(plan);
        if (settings.Lasers.Where((_, laser) => observation.Lasers[laser].Harmonics.IsEmpty).FirstOrDefault() is { } dark)
            return $"laser {dark.Name} gives a signal that never changes";
        if (2 * observation.FramesUsed < frames)
            return $"only {observation.FramesUsed} of its {frames} frames are neither blocked nor clipped";
        return allowAbsorption ? null : Absorption(observation, settings);
    }

    // A strong line counts even where no gas explains it, and a weak one if the listed lines do: fringes belong here.
    private static string? Absorption(Observation observation, RetrievalSettings settings)
    {
        var result = GasRetrieval.Solve(observation, settings with { Method = MethodFor(settings) });
        var fitsLines = !result.Reasons.Any(reason => reason is Reasons.PoorFit or Reasons.Fringes or Reasons.LaserLost);
        foreach (var (laser, solved) in observation.Lasers.Zip(result.Lasers))
        {
            var harmonic = laser.Harmonics.FirstOrDefault(profile => profile.Order > 2);
            var peak = (harmonic?.Scale ?? 0) * short.MaxValue;
            if (peak > LeastPeakInNoise * laser.Noise && (peak > LargestPeak || (fitsLines && solved.AreaPerCm is not null)))
            {
                var size = solved.AreaPerCm is { } area ? $"a line of {area:G2} cm-1" : $"a {harmonic?.Order}f of {peak:G2}";
                return $"it holds absorption: laser {solved.Name} sees {size}. Purge the path, or run 'wms background --force'";
            }
        }

        return null;
    }

    // zero-two-four can do nothing without a background.
    private static RetrievalMethod MethodFor(RetrievalSettings settings) =>
        settings.Method == RetrievalMethod.ZeroTwoFour ? RetrievalMethod.Lorentz : settings.Method;
}
