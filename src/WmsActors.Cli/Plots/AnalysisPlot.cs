using WmsActors.Signals;
using WmsActors.Spectroscopy.Observations;
using WmsActors.Spectroscopy.Retrieval;

namespace WmsActors.Cli.Plots;

/// <summary>One result's signal, and for each laser its harmonics with the refined fit and what that leaves.</summary>
internal static class AnalysisPlot
{
    private const int MostSignalPoints = 4000;

    public static Figure Of(string path, float[] frame, FrameLayout layout, Observation observation, RetrievalSettings settings)
    {
        var fits = GasRetrieval.FitProfiles(observation, settings);
        return new(
        [
            new($"{path}: one frame", "Time (ms)", "Signal (V)", [new("", Envelope(frame, layout.SampleRateHz))]),
            .. observation.Lasers.SelectMany(
                (laser, index) => LaserPanels(settings.Lasers[index].Name, laser, fits[index], layout.ScanHz)),
        ]);
    }

    /// <summary>A laser's harmonic profiles against the time in the scan.</summary>
    public static Curve[] Profiles(LaserObservation laser, double scanHz) =>
        [.. laser.Harmonics.Select(profile => Along(laser, scanHz, $"{profile.Order}f", point => profile[point]))];

    private static IEnumerable<Panel> LaserPanels(
        string name, LaserObservation laser, ImmutableArray<ImmutableArray<double>> fit, double scanHz)
    {
        if (laser.Harmonics.IsEmpty)
            yield break;
        yield return new($"{name}: harmonics (dots) and {(fit.IsEmpty ? "no" : "refined")} fit", "Time in the scan (ms)",
            "Absorbance",
        [
            .. Profiles(laser, scanHz).Select(series => series with { Dots = true }),
            .. fit.Select((values, order) => Along(laser, scanHz, "", point => values[point]) with { Colour = order }),
        ]);
        if (fit.IsEmpty)
            yield break;
        yield return new($"{name}: residual", "Time in the scan (ms)", "Absorbance (millionths)",
            [.. laser.Harmonics.Zip(fit, (profile, values) =>
                Along(laser, scanHz, $"{profile.Order}f", point => 1e6 * (profile[point] - values[point])))]);
    }

    private static Curve Along(LaserObservation laser, double scanHz, string name, Func<int, double> value) =>
        new(name, [.. laser.Grid.Steps().Select((step, point) => (1000 * laser.Grid.TimeOf(step) / scanHz, value(point)))]);

    // Each stretch's lowest and highest sample draw the same picture as all of them.
    private static (double, double)[] Envelope(float[] frame, double sampleRateHz)
    {
        var stretch = Math.Max(1, 2 * frame.Length / MostSignalPoints);
        return [.. frame.Chunk(stretch).SelectMany((samples, index) => new[] { samples.Min(), samples.Max() }
            .Select(volts => (1000.0 * index * stretch / sampleRateHz, (double)volts)))];
    }
}
