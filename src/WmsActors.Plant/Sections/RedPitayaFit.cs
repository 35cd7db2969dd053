using WmsActors.Formats.Text;
using WmsActors.Plant.Model;
using WmsActors.Signals;

namespace WmsActors.Plant.Sections;

/// <summary>Whether a Red Pitaya can take a frame, and if not, the nearest timing that it can.</summary>
internal static class RedPitayaFit
{
    // With fewer, the line's high harmonics alias onto those that are measured.
    private const int SamplesPerPeriod = 50;

    // The decimations whose rates are round numbers.
    private static readonly int[] Decimations =
        [.. Enumerable.Range(1, RedPitayaPlan.MaxDecimation)
            .Where(factor => RedPitayaPlan.CanDecimateBy(factor) && RedPitayaPlan.ClockHz % factor == 0)];

    public static string? ProblemWith(FrameLayout layout)
    {
        var decimation = RedPitayaPlan.DecimationFor(layout);
        var hasRate = RedPitayaPlan.CanDecimateBy(decimation)
            && Math.Abs(RedPitayaPlan.ClockHz / decimation / layout.SampleRateHz - 1) < 1e-6;
        if (hasRate && Fits(layout))
            return null;

        var problem = hasRate
            ? $"a frame has {layout.SamplesPerFrame} samples, and a Red Pitaya holds {RedPitayaPlan.BufferSamples}."
            : $"a Red Pitaya cannot sample at {layout.SampleRateHz} Hz: its rates are 125 MHz divided by 1, 2, 4, 8, or 16 to "
                + $"{RedPitayaPlan.MaxDecimation}.";
        return Nearest(layout) is { } fit
            ? $"{problem} It would fit with {Wording.AllOf(Changes(layout, fit))}."
            : $"{problem} No scan is short enough: use fewer lasers, a lower modulation_hz or another digitiser.";
    }

    private static bool Fits(FrameLayout layout) => layout.SamplesPerFrame <= RedPitayaPlan.BufferSamples;

    // Gives up first the sample rate, then the length of scans and gaps, and last the number of scans.
    private static FrameLayout? Nearest(FrameLayout layout)
    {
        var leastRateHz = Math.Min(layout.SampleRateHz, SamplesPerPeriod * layout.ModulationHz);
        var slower = Decimations.Select(factor => layout with { SampleRateHz = RedPitayaPlan.ClockHz / factor })
            .Where(candidate => candidate.SampleRateHz >= leastRateHz).ToArray();
        if (slower.Where(Fits).MinBy(candidate => Math.Abs(candidate.SampleRateHz - layout.SampleRateHz)) is { } fit)
            return fit;

        var counts = Enumerable.Range(1, layout.ScansPerLaser).Reverse()
            .Where(scans => scans > Math.Min(layout.SettlingScans, 1));
        return slower.TakeLast(1)
            .SelectMany(slowest => counts.Select(scans =>
                Shortened(slowest with { ScansPerLaser = scans, SettlingScans = Math.Min(layout.SettlingScans, scans - 1) })))
            .FirstOrDefault(candidate => candidate.ModulationHz >= FrameLayout.MinPeriodsPerScan * candidate.ScanHz);
    }

    private static FrameLayout Shortened(FrameLayout layout)
    {
        var excess = layout.FrameS * layout.SampleRateHz / RedPitayaPlan.BufferSamples;
        return excess <= 1 ? layout : layout with
        {
            ScanHz = TwoDigits(layout.ScanHz * excess, Math.Ceiling),
            DarkMs = layout.DarkMs > 0 ? TwoDigits(layout.DarkMs / excess, Math.Floor) : 0,
        };
    }

    private static double TwoDigits(double value, Func<double, double> round)
    {
        var unit = Math.Pow(10, Math.Floor(Math.Log10(value)) - 1);
        return round(value / unit) * unit;
    }

    private static IEnumerable<string> Changes(FrameLayout from, FrameLayout to)
    {
        (string Key, Func<FrameLayout, double> Of)[] keys =
        [
            ("sample_rate_hz", layout => layout.SampleRateHz), ("scan_hz", layout => layout.ScanHz),
            ("scans_per_laser", layout => layout.ScansPerLaser), ("settling_scans", layout => layout.SettlingScans),
            ("dark_ms", layout => layout.DarkMs),
        ];
        return keys.Where(key => key.Of(from) != key.Of(to)).Select(key => $"{key.Key} = {key.Of(to):G10}");
    }
}
