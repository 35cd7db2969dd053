using System.Numerics;
using WmsActors.Spectroscopy.Observations;

namespace WmsActors.Signals.Demodulation;

/// <summary>Turns one laser's averaged harmonics and its background into what an observation keeps.</summary>
internal static class LaserObserver
{
    // These keep a two-laser measurement within 2 kB.
    private const int MaxPoints = 64, MaxValues = 320;
    private const double CornerInCutoffPeriods = 2;

    public static (LaserObservation Observation, ModulationPhase Phase) Observe(
        LockIn lockIn, LaserHarmonics capture, LaserHarmonics? background)
    {
        var observation = new LaserObservation
        {
            Faults = capture.Faults,
            LightV = (float)capture.LightV,
            LightFraction = background is { Frames: > 0 } ? (float)(capture.LightV / background.LightV) : null,
        };
        if (UnusableBecause(capture, background, observation.LightFraction) is { } faults)
            return (observation with { Faults = observation.Faults | faults }, default);

        var reference = background?.Rows ?? lockIn.NewRows();
        var whole = new PhaseSearch(lockIn.Orders, capture.Rows, reference);
        var search = background is null ? new PhaseSearch(lockIn.Orders, OwnIntensity.Remove(capture.Rows, lockIn), reference)
            : whole;
        var phase = search.Find();

        var profiles = Enumerable.Range(LockIn.EvenRows, lockIn.Orders.Length - LockIn.EvenRows)
            .Select(row => SignedProfile(whole, phase, lockIn, row)).ToArray();

        // Without a background, the laser's own 2f can drown a weak line's.
        var withoutSecond = background is null && profiles.Length > 2 && lockIn.Orders[LockIn.EvenRows] == 2;
        var crossings = LineFinder.Find(withoutSecond ? profiles[1..] : profiles, lockIn.Grid, lockIn.Shape);
        var kept = KeptPoints(lockIn, crossings, Math.Min(MaxPoints, MaxValues / profiles.Length));

        return (WithNoise(observation, search, phase, lockIn, profiles) with
        {
            Faults = observation.Faults | (crossings.Crossed ? SignalFaults.None : SignalFaults.LineNotCrossed),
            ModulationFrequencyError = (float)(phase.DriftRadPerPoint / (2 * Math.PI * lockIn.Grid.Step * lockIn.PeriodsPerScan)),
            ScanLag = (float)crossings.Lag,
            LinePlace = (float)crossings.Place,
            CenterAbsorbance = background is null ? null
                : (float)LineFinder.ValueAt(SignedProfile(whole, phase, lockIn, LockIn.MeanRow), crossings),
            Grid = lockIn.Grid with { Runs = RunsOf(kept) },
            Harmonics = [.. profiles.Select((profile, i) => HarmonicProfile.Quantize(
                lockIn.Orders[LockIn.EvenRows + i], LineFinder.Peak(profile, crossings),
                    Array.ConvertAll(kept, point => profile[point])))],
        }, phase);
    }

    private static SignalFaults? UnusableBecause(LaserHarmonics capture, LaserHarmonics? background, float? lightFraction)
    {
        if (capture.Frames == 0)
            return capture.Faults == SignalFaults.None ? SignalFaults.InvalidSamples : capture.Faults;
        if (capture.Flat && background is not { Flat: true })
            return lightFraction < 0.5f ? SignalFaults.Blocked : SignalFaults.Saturated;
        if (capture.FirstHarmonicMissing)
            return SignalFaults.FirstHarmonicMissing;
        return background is { Frames: 0 } or { FirstHarmonicMissing: true } ? SignalFaults.BackgroundUnusable : null;
    }

    private static double[] SignedProfile(PhaseSearch search, ModulationPhase phase, LockIn lockIn, int row)
    {
        var turned = new Complex[lockIn.Points];
        search.Absorbance(phase, row, turned);
        var sign = lockIn.Orders[row] % 4 == 0 ? 1 : -1;
        return Array.ConvertAll(turned, value => sign * value.Real);
    }

    // Absorption has no quadrature, so what is there measures the noise in the very band that carries the signal. A laser's
    // own harmonics end near 4f: above that, the capture's quadrature alone tells its noise from the background's.
    private static LaserObservation WithNoise(
        LaserObservation observation, PhaseSearch search, ModulationPhase phase, LockIn lockIn, double[][] profiles)
    {
        var even = Enumerable.Range(LockIn.EvenRows, profiles.Length).ToArray();
        var quadrature = Array.ConvertAll(even, row => search.Quadrature(phase, row));
        var high = Array.FindAll(even, row => lockIn.Orders[row] >= 6 || row == even[^1]);
        var total = high.Average(row => quadrature[row - LockIn.EvenRows]) / lockIn.Points;
        var own = Math.Min(total, high.Average(row => search.Quadrature(phase, row, withBackground: false)) / lockIn.Points);
        var inPhase = profiles.Sum(profile => System.Numerics.Tensors.TensorPrimitives.SumOfSquares<double>(profile));
        return observation with
        {
            Noise = (float)Math.Sqrt(own),
            BackgroundNoise = (float)Math.Sqrt(total - own),
            QuadratureFraction = inPhase > 0 ? (float)Math.Sqrt(quadrature.Sum() / inPhase) : 0,
        };
    }

    // The points nearest the line. A triangle's corners spill over into every harmonic, and a real laser rounds them.
    private static int[] KeptPoints(LockIn lockIn, Crossings crossings, int most)
    {
        bool IsClearOfCorners(int point) => Math.Abs(Math.IEEERemainder(lockIn.Grid.TimeOf(point) - crossings.Lag, 0.5))
            > CornerInCutoffPeriods / lockIn.Grid.Cutoff;
        int[] points = [.. Enumerable.Range(0, lockIn.Points)
            .Where(point => lockIn.Shape != ScanShape.Triangle || IsClearOfCorners(point))];
        return points.Length <= most
            ? points
            : [.. points.OrderBy(point => crossings.Points.Min(at => Math.Abs(point - at))).Take(most).Order()];
    }

    private static ImmutableArray<StepRun> RunsOf(int[] points) =>
        [.. points.Index().GroupBy(entry => entry.Item - entry.Index).Select(run => new StepRun(run.First().Item, run.Count()))];
}
