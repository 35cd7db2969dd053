using MathNet.Numerics;

namespace WmsActors.Signals.Etalon;

/// <summary>
/// Windows through which the fringes were followed without a break, each with the scan's position in radians of fringe
/// phase. Between two stretches, positions are known only up to whole fringes.
/// </summary>
internal sealed class Stretch
{
    // A longer gap between windows is a dark gap or a dropout, not a corner of the scan.
    private const double LongestCornerPeriods = 6;
    private const int WindowsInAFlank = 8;

    // As a share of the depth in each period.
    private const double TellingDepthKink = 0.002;

    private Stretch(FringeWindow first) => Points = [(first, first.Parameters[0])];

    public List<(FringeWindow Window, double Position)> Points { get; }

    public ScanMoment From { get; private set; }

    public ScanMoment To { get; private set; }

    /// <summary>Stretches also break at the corners, which are times at which a triangle is known to turn, roughly.</summary>
    public static List<Stretch> AllIn(List<FringeWindow> windows, FringeTracker tracker, double[] corners)
    {
        bool Varies(Func<FringeWindow, double> value) => windows.Max(value) > 1.2 * windows.Min(value) && windows.Min(value) > 0;
        var flybacksShow = Varies(window => window.Depth) || Varies(window => window.MeanLight);
        var reach = (LongestCornerPeriods + tracker.Hop) * tracker.Period;

        List<Stretch> stretches = [new(windows[0])];
        foreach (var window in windows.Skip(1))
        {
            // Windows that overlap have seen all that lies between them. Others must show that nothing happened there.
            var (before, position) = stretches[^1].Points[^1];
            var gap = window.Center - before.Center;
            var goesOn = gap < 1.75 * tracker.Period || (gap < reach && before.LeadsTo(window, flybacksShow));
            if (goesOn && !corners.Any(corner => before.Center < corner && corner <= window.Center))
                stretches[^1].Points.Add((window, position + before.ScanTo(window).Distance));
            else
                stretches.Add(new(window));
        }

        for (var i = 0; i < stretches.Count; i++)
        {
            var (first, last) = (stretches[i].Points[0], stretches[i].Points[^1]);
            stretches[i].From = LooseEnd(first, 0, -1);
            stretches[i].To = LooseEnd(last, tracker.Samples.Length, 1);
            if (i > 0 && first.Window.Center - stretches[i - 1].Points[^1].Window.Center < reach)
                Join(stretches[i - 1], stretches[i], tracker);
        }

        return stretches;

        ScanMoment LooseEnd((FringeWindow Window, double Position) point, int traceEnd, int side) =>
            Math.Abs(traceEnd - point.Window.Center) < reach
                ? At(point, traceEnd) with { WasSeen = false }
                : At(point, point.Window.Center + side * (1 + tracker.Hop / 2.0) * tracker.Period);
    }

    private static void Join(Stretch before, Stretch after, FringeTracker tracker)
    {
        // The window nearest to the break may have some of it inside.
        var leftFlank = before.Points.SkipLast(before.Points.Count > 2 ? 1 : 0).TakeLast(WindowsInAFlank).ToList();
        var rightFlank = after.Points.Skip(after.Points.Count > 2 ? 1 : 0).Take(WindowsInAFlank).ToList();
        var (left, right) = (Line.Through(leftFlank, point => point.Position), Line.Through(rightFlank, point => point.Position));
        var (last, first) = (before.Points[^1].Window, after.Points[0].Window);
        var time = tracker.ChangeBetween(last.Along(left.Level, left.Slope), first.Along(right.Level, right.Slope));

        // At a triangle's corner the fits differ too little to time it well. The flanks of the depth meet there, if it varies,
        // and so do those of the position, up to whole fringes.
        if (left.Slope * right.Slope < 0)
        {
            var depths =
                Line.Through(rightFlank, point => point.Window.Depth) - Line.Through(leftFlank, point => point.Window.Depth);
            if (Math.Abs(depths.Slope) * tracker.Period > TellingDepthKink * last.Depth)
                time = -depths.Level / depths.Slope;
            var apart = right - left;
            time -= Math.IEEERemainder(apart.Level + apart.Slope * time, Math.Tau) / apart.Slope;
            time = Math.Clamp(time, last.Center, first.Center);
        }

        (before.To, after.From) = (At(before.Points[^1], time), At(after.Points[0], time));
    }

    private static ScanMoment At((FringeWindow Window, double Position) point, double time) =>
        new(time, point.Position + point.Window.ScanAt(time), WasSeen: true);

    private readonly record struct Line(double Level, double Slope)
    {
        public static Line operator -(Line one, Line other) => new(one.Level - other.Level, one.Slope - other.Slope);

        public static Line Through(
            List<(FringeWindow Window, double Position)> points, Func<(FringeWindow Window, double Position), double> value)
        {
            if (points is [var only])
                return new(value(only), 0);
            var (level, slope) = Fit.Line([.. points.Select(point => point.Window.Center)], [.. points.Select(value)]);
            return new(level, slope);
        }
    }
}

/// <summary>Where the scan was at a time. An end that was not seen is only where the trace begins or stops.</summary>
internal readonly record struct ScanMoment(double Time, double Position, bool WasSeen);
