using System.Numerics;
using MathNet.Numerics;
using MathNet.Numerics.Statistics;

namespace WmsActors.Signals.Etalon;

/// <summary>Measures a laser's modulation and scan from its fringes through an etalon (section 4.1 of the paper).</summary>
public static class EtalonAnalysis
{
    /// <summary>The fewest modulation periods in a trace.</summary>
    public const int MinPeriods = 6;

    /// <summary>The fewest samples in a modulation period.</summary>
    public const int MinSamplesPerPeriod = 40;

    // The fastest fringes must be sampled this well; closer to Nyquist they cannot be told from their aliases.
    private const double MinSamplesPerFringe = 2.5;
    private const double MaxDepthMisfit = 0.003;

    /// <summary>Needs no starting values. The trace should hold at least one whole sweep of one laser.</summary>
    /// <param name="trace">The detector behind the etalon, rising with the light.</param>
    /// <param name="sampleRateHz">Its sample rate.</param>
    /// <param name="modulationHz">The modulation frequency, to within about 1%.</param>
    /// <param name="freeSpectralRangePerCm">The wavenumber from one fringe to the next.</param>
    /// <exception cref="InvalidDataException">The trace cannot be measured; the message says why.</exception>
    public static EtalonResult Measure(
        ReadOnlySpan<float> trace, double sampleRateHz, double modulationHz, double freeSpectralRangePerCm)
    {
        var period = sampleRateHz / modulationHz;
        if (!(period >= MinSamplesPerPeriod))
            throw new InvalidDataException(
                $"a modulation period has {period:G3} samples, too few to resolve fringes. Sample faster");
        if (!(trace.Length >= MinPeriods * period))
            throw new InvalidDataException(
                $"the trace is {trace.Length / period:G3} modulation periods long, and needs at least {MinPeriods}");

        var tracker = FringeTracker.For(trace, period);
        var windows = tracker?.Windows() ?? [];
        if (tracker is null || windows.Count < Math.Max(3, trace.Length / period / tracker.Hop / 5))
            throw new InvalidDataException(
                $"no fringes were found that follow a modulation of {modulationHz} Hz. Check the channel, "
                + "the frequency and the sample rate; a period needs 5 or more fringes");
        if (windows.Max(window => window.Depth) * MinSamplesPerFringe > period)
            throw new InvalidDataException(
                $"the fastest fringes have fewer than {MinSamplesPerFringe} samples each. Sample faster, "
                + "or use a shorter etalon");

        var track = ScanTrack.Of(windows, tracker);
        var direction = Direction(windows, track);
        if ((direction ?? (track?.Points[0].Place < 0 ? -1 : 1)) < 0)
            (windows, track) = (windows.ConvertAll(window => window.Mirrored()), track?.Mirrored());

        var scale = new Scale(freeSpectralRangePerCm / Math.Tau, tracker.Decimation, sampleRateHz);
        var points = track?.Points.ConvertAll(point => scale.Point(point.Window, point.Place))
            ?? windows.ConvertAll(window => scale.Point(window, 0));
        var (depth, sd) = FitDepth(points, track is null ? 0 : 2);
        var (foundHz, phase) = Modulation(windows, scale, modulationHz);
        var scan = track is null ? null : new EtalonScan(
            track.Amplitude * scale.PerCmPerRad, track.Shape, sampleRateHz / tracker.Decimation / track.Period,
            track.EndsWereSeen, DirectionIsKnown: direction is not null);
        return new(
            depth[0], sd, depth.ElementAtOrDefault(1) / depth[0], depth.ElementAtOrDefault(2) / depth[0], foundHz, phase,
            IntensityModulation(windows)?.Phase is { } lead ? (lead + Math.Tau) % Math.Tau : null, scan, [.. points]);
    }

    // More current gives more light and a lower wavenumber. 1 if Φ rises with the wavenumber, null if the light does not tell.
    private static int? Direction(List<FringeWindow> windows, ScanTrack? track)
    {
        if (track?.Points.ConvertAll(point => point.Window.MeanLight) is { } light
            && Correlation.Pearson(track.Points.Select(point => point.Place), light) is var r and (> 0.8 or < -0.8)
            && light.StandardDeviation() > 2e-3 * Math.Abs(light.Mean()))
        {
            return -Math.Sign(r);
        }

        return IntensityModulation(windows) is { } modulation ? (modulation.Real < 0 ? 1 : -1) : null;
    }

    private static Complex? IntensityModulation(List<FringeWindow> windows)
    {
        var mean = windows.Aggregate(Complex.Zero, (sum, window) => sum + window.IntensityModulation) / windows.Count;
        var scatter = windows.Select(window => (window.IntensityModulation - mean).Magnitude).RootMeanSquare();
        return mean.Magnitude > Math.Max(scatter, 5e-3 * Math.Abs(windows.Average(window => window.MeanLight))) ? mean : null;
    }

    private static (double[] Coefficients, double Sd) FitDepth(List<EtalonPoint> points, int order)
    {
        var (places, depths) =
            (points.Select(point => point.Place).ToArray(), points.Select(point => point.ModulationDepthPerCm).ToArray());
        var coefficients = Fit.Polynomial(places, depths, order);
        var residuals = places.Zip(depths, (place, depth) => depth - Polynomial.Evaluate(place, coefficients)).ToArray();
        var scatter = residuals.RootMeanSquare();

        // Windows that share no samples differ by their noise; what is left over is a depth that does not follow the scan.
        var noise = residuals.Zip(residuals.Skip(2), (earlier, later) => Math.Abs(later - earlier)).Median();
        if (!(scatter < MaxDepthMisfit * coefficients[0] + 2 * noise) || noise > 10 * MaxDepthMisfit * coefficients[0])
        {
            throw new InvalidDataException(
                $"the modulation depth scatters by {100 * scatter / coefficients[0]:0.0}% about a smooth course along the "
                + $"scan, from {depths.Min():G4} to {depths.Max():G4} cm-1. If the trace holds several lasers or one that "
                + "is settling, choose a part of it");
        }

        // Neighbouring windows overlap by half, and a parabola's middle is 1.5 times as uncertain as a mean.
        return (coefficients, scatter * (order == 0 ? 1 : 1.5) * Math.Sqrt(2.0 / points.Count));
    }

    private static (double Hz, double PhaseRad) Modulation(List<FringeWindow> windows, Scale scale, double statedHz)
    {
        var times = windows.Select(window => scale.Seconds(window.Center)).ToArray();
        var phases = new double[windows.Count];
        for (var i = 0; i < phases.Length; i++)
        {
            var before = i == 0 ? 0 : phases[i - 1];
            phases[i] = before + Math.IEEERemainder(windows[i].Angle - Math.Tau * statedHz * times[i] - before, Math.Tau);
        }

        var (phase, drift) = Fit.Line(times, phases);
        return (statedHz + drift / Math.Tau, Math.IEEERemainder(phase, Math.Tau));
    }

    private sealed record Scale(double PerCmPerRad, int Decimation, double SampleRateHz)
    {
        // An averaged sample stands in the middle of those that went into it.
        public double Seconds(double time) => (time * Decimation + (Decimation - 1) / 2.0) / SampleRateHz;

        public EtalonPoint Point(FringeWindow window, double place) =>
            new(Seconds(window.Center), place, window.Depth * PerCmPerRad);
    }
}
