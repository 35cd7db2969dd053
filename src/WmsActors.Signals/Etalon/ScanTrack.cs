using MathNet.Numerics;
using MathNet.Numerics.Statistics;
using WmsActors.Spectroscopy.Observations;

namespace WmsActors.Signals.Etalon;

/// <summary>
/// The ideal course that fits a trace's scan. A window's place is that of the ideal course at its time, as in retrieval:
/// the modulation depth follows the current, however the wavenumber bends.
/// </summary>
/// <param name="Shape">The course.</param>
/// <param name="Amplitude">In radians of fringe phase.</param>
/// <param name="Period">In samples.</param>
/// <param name="EndsWereSeen">As <see cref="EtalonScan.EndsWereSeen"/>.</param>
/// <param name="Points">The windows of the whole sweeps, in order of time.</param>
internal sealed record ScanTrack(
    ScanShape Shape, double Amplitude, double Period, bool EndsWereSeen, List<(FringeWindow Window, double Place)> Points)
{
    /// <summary>Null if the scan moves by less than half a fringe.</summary>
    public static ScanTrack? Of(List<FringeWindow> windows, FringeTracker tracker)
    {
        List<Sweep> Sweeps(double[] corners) => [.. Stretch.AllIn(windows, tracker, corners).SelectMany(Sweep.AllIn)
            .Where(sweep => sweep.Swing > Math.PI && sweep.Points.Count >= 3)];
        var all = Sweeps([]);
        if (all.MaxBy(sweep => sweep.Swing) is not { } widest)
            return null;

        var wide = all.FindAll(sweep => sweep.Swing > 0.9 * widest.Swing);
        if (wide.Average(sweep => sweep.Straightness) < 0.85)
            return Combine(ScanShape.Sine, endsWereSeen: true, [.. wide.GroupBy(sweep => sweep.Stretch).Select(Sine)]);

        // A corner that the fit went round is known only to the nearest window. As a break, it is timed well.
        double[] corners =
            [.. all.Zip(all.Skip(1)).Where(pair => pair.First.To == pair.Second.From).Select(pair => pair.First.To.Time)];
        windows = windows.FindAll(window => corners.All(corner => Math.Abs(window.Center - corner) > 1.25 * tracker.Period));
        all = corners is [] || windows is [] ? all : Sweeps(corners).DefaultIfEmpty(widest).ToList();
        widest = all.MaxBy(sweep => sweep.Swing)!;
        wide = all.FindAll(sweep => sweep.Swing > 0.9 * widest.Swing);

        var longest = wide.Max(sweep => sweep.Duration);
        var whole = wide.FindAll(sweep => sweep.IsSeenWhole) is [_, ..] seen
            ? seen
            : wide.FindAll(sweep => sweep.Duration > 0.995 * longest);
        var returns =
            all.Exists(sweep => sweep.Rises != widest.Rises && sweep.Swing > widest.Swing / 10 && sweep.Duration > longest / 10);
        return Combine(
            returns ? ScanShape.Triangle : ScanShape.Ramp,
            whole[0].IsSeenWhole || wide.Count(sweep => sweep.Duration > 0.97 * longest) > 1,
            whole.ConvertAll(sweep => Straight(sweep, returns)));
    }

    /// <summary>The same scan with the fringe phase negated.</summary>
    public ScanTrack Mirrored() => this with { Points = Points.ConvertAll(point => (point.Window.Mirrored(), -point.Place)) };

    private static ScanTrack Combine(ScanShape shape, bool endsWereSeen, List<Part> parts) => new(
        shape, parts.Average(part => part.Amplitude), parts.Average(part => part.Period), endsWereSeen,
        [.. parts.SelectMany(part => part.Points)]);

    private static Part Straight(Sweep sweep, bool returns)
    {
        // A median, since a miscounted fringe would tilt a fitted line.
        var speed = sweep.Points.Zip(sweep.Points.Skip(1 + sweep.Points.Count / 8), (earlier, later) =>
            (later.Position - earlier.Position) / (later.Window.Center - earlier.Window.Center)).Median();
        return new(
            Math.Abs(speed) * sweep.Duration / 2,
            (returns ? 2 : 1) * sweep.Duration,
            sweep.Points.Select(point =>
                (point.Window, (sweep.Rises ? 1 : -1) * (2 * (point.Window.Center - sweep.From.Time) / sweep.Duration - 1))));
    }

    private static Part Sine(IGrouping<Stretch, Sweep> sweeps)
    {
        var points = sweeps.Key.Points;
        var (times, positions) =
            (points.Select(point => point.Window.Center).ToArray(), points.Select(point => point.Position).ToArray());
        var roughPeriod = 2 * sweeps.Average(sweep => sweep.Duration);
        var periods = (times[^1] - times[0]) / roughPeriod;

        // It takes about a whole period to tell a second harmonic from a wrong frequency.
        double[] Terms(double time, double period) => Math.Tau * time / period is var angle && periods > 0.85
            ? [1, Math.Cos(angle), Math.Sin(angle), Math.Cos(2 * angle), Math.Sin(2 * angle)]
            : [1, Math.Cos(angle), Math.Sin(angle)];
        (double[] Coefficients, double Misfit) FitAt(double period)
        {
            var rows = Array.ConvertAll(times, time => Terms(time, period));
            var fitted = Fit.MultiDim(rows, positions);
            return (fitted, rows.Zip(positions, (row, position) => position - row.Zip(fitted, (a, b) => a * b).Sum())
                .RootMeanSquare());
        }

        var width = 0.15 / Math.Max(1, periods);
        var best = Enumerable.Range(-10, 21).Select(step => roughPeriod * (1 + width * step / 10))
            .MinBy(period => FitAt(period).Misfit);
        for (var step = roughPeriod * width / 20; step > 1e-5 * roughPeriod; step /= 2)
            best = new[] { best - step, best, best + step }.MinBy(period => FitAt(period).Misfit);

        var coefficients = FitAt(best).Coefficients;
        var (amplitude, phase) = (double.Hypot(coefficients[1], coefficients[2]), Math.Atan2(coefficients[2], coefficients[1]));
        return new(
            amplitude, best, points.Select(point => (point.Window, Math.Cos(Math.Tau * point.Window.Center / best - phase))));
    }

    private sealed record Part(double Amplitude, double Period, IEnumerable<(FringeWindow Window, double Place)> Points);
}
