using System.Globalization;
using WmsActors.Formats.Text;
using WmsActors.Pipeline.Journal;
using WmsActors.Spectroscopy.Retrieval;

namespace WmsActors.Pipeline.Reading;

/// <summary>How two sets of a path's settings differ, in the words of the plant file.</summary>
internal static class SettingsComparison
{
    /// <summary>
    /// Why observations made under <paramref name="stored"/> cannot serve <paramref name="wanted"/>, or null if they can.
    /// </summary>
    /// <remarks>
    /// Depths, and the centre within the scan, may change: they describe what the laser did, and a calibration corrects them.
    /// </remarks>
    public static string? Obstacle(PathSettings stored, PathSettings wanted)
    {
        var (had, wants) = (stored.Retrieval, wanted.Retrieval);
        if (!had.Lasers.Select(laser => laser.Name).SequenceEqual(wants.Lasers.Select(laser => laser.Name)))
            return $"they were made with other lasers: {LaserNames(had)}, not {LaserNames(wants)}";
        foreach (var (was, now) in had.Lasers.Zip(wants.Lasers))
        {
            if (Math.Abs(was.Sweep.CenterPerCm - now.Sweep.CenterPerCm) > was.Sweep.ScanDepthPerCm)
                return $"laser {was.Name} scanned around {Text(was.Sweep.CenterPerCm)} cm-1, "
                    + $"and never reached center_per_cm = {Text(now.Sweep.CenterPerCm)}";
        }

        var timing = Timing(stored)
            .Zip(Timing(wanted), (was, now) => was == now ? null : $"{was.Key} was {was.Value}, not {now.Value}")
            .OfType<string>().ToList();
        if (timing.Count > 0)
            return $"they were made with other timing: {string.Join("; ", timing)}";
        return wants.Orders.Except(had.Orders).Any()
            ? $"they hold orders {string.Join(',', had.Orders)}, and not {string.Join(',', wants.Orders.Except(had.Orders))}"
            : wants.Method.ProblemWith(wants.Orders);
    }

    /// <summary>What changed, such as <c>length_cm 20 to 40</c>; for a path's first settings, all of them.</summary>
    public static string Describe(PathSettings? before, PathSettings after)
    {
        if (before is null)
            return string.Join("; ", Keys(after).Select(entry => $"{entry.Key} {entry.Value}"));

        var old = Keys(before).ToDictionary();
        var changes = Keys(after).Where(entry => old.GetValueOrDefault(entry.Key) != entry.Value)
            .Select(entry => $"{entry.Key} {old.GetValueOrDefault(entry.Key, "none")} to {entry.Value}");
        var revised = after.Retrieval.Lasers
            .Where(now => before.Retrieval.Lasers.Any(was => was.Name == now.Name && !HaveSameLines(was, now)))
            .Select(laser => $"{laser.Name} has other line data");
        return string.Join("; ", changes.Concat(revised));
    }

    private static bool HaveSameLines(LaserSettings one, LaserSettings other) =>
        one.Lines.Lines.SequenceEqual(other.Lines.Lines) && PartitionSums(one).SequenceEqual(PartitionSums(other));

    private static IEnumerable<double> PartitionSums(LaserSettings laser) =>
        laser.Lines.Isotopologues.SelectMany(one => one.PartitionSum.Coefficients);

    private static IEnumerable<(string Key, string Value)> Keys(PathSettings settings) =>
    [
        ("length_cm", Text(settings.Retrieval.LengthCm)),
        ("pressure_atm", Text(settings.Retrieval.PressureAtm)),
        ("temperature_k", Text(settings.Retrieval.TemperatureK)),
        ("method", settings.Retrieval.Method.Name()),
        ("orders", string.Join(',', settings.Retrieval.Orders)),
        ("weak_transmission", Text(settings.Retrieval.WeakTransmission)),
        ("background_max_age_h", Text(settings.Retrieval.BackgroundMaxAgeH)),
        .. Timing(settings),
        ("lasers", LaserNames(settings.Retrieval)),
        .. settings.Retrieval.Lasers.SelectMany(LaserKeys),
    ];

    private static IEnumerable<(string Key, string Value)> Timing(PathSettings settings) =>
    [
        ("sample_rate_hz", Text(settings.Layout.SampleRateHz)),
        ("scan_hz", Text(settings.Layout.ScanHz)),
        ("modulation_hz", Text(settings.Layout.ModulationHz)),
        ("scans_per_laser", Text(settings.Layout.ScansPerLaser)),
        ("settling_scans", Text(settings.Layout.SettlingScans)),
        ("dark_ms", Text(settings.Layout.DarkMs)),
        ("scan_shape", settings.Layout.ScanShape.ToString().ToLowerInvariant()),
        ("average_frames", Text(settings.AverageFrames)),
    ];

    private static IEnumerable<(string Key, string Value)> LaserKeys(LaserSettings laser) =>
    [
        ($"{laser.Name}.center_per_cm", Text(laser.Sweep.CenterPerCm)),
        ($"{laser.Name}.scan_depth_per_cm", Text(laser.Sweep.ScanDepthPerCm)),
        ($"{laser.Name}.modulation_depth_per_cm", Text(laser.Sweep.ModulationDepthPerCm)),
        ($"{laser.Name}.modulation_depth_slope", Text(laser.Sweep.DepthSlope)),
        ($"{laser.Name}.modulation_depth_curve", Text(laser.Sweep.DepthCurve)),
        ($"{laser.Name}.target_window_per_cm", Text(laser.TargetWindowPerCm)),
        ($"{laser.Name}.lines", Text(laser.Lines.Lines.Length)),
    ];

    private static string LaserNames(RetrievalSettings settings) => Wording.AllOf(settings.Lasers.Select(laser => laser.Name));

    private static string Text(double? number) => number?.ToString(CultureInfo.InvariantCulture) ?? "none";
}
