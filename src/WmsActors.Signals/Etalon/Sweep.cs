namespace WmsActors.Signals.Etalon;

/// <summary>One pass of the scan in one direction. Positions are in radians of fringe phase, from an arbitrary zero.</summary>
/// <param name="From">Its start.</param>
/// <param name="To">Its end.</param>
/// <param name="Points">Its windows and their positions.</param>
internal sealed record Sweep(Sweep.End From, Sweep.End To, List<(FringeWindow Window, double Position)> Points)
{
    // A longer gap between windows is a dark gap or a dropout, not a corner of the scan.
    private const double LongestCornerPeriods = 6;

    public double Swing => Math.Abs(To.Position - From.Position);

    public bool Rises => To.Position > From.Position;

    public int EndsSeen => (From.WasSeen ? 1 : 0) + (To.WasSeen ? 1 : 0);

    /// <summary>The mean speed over that in the middle half: 0.67 for a sine, 1 for a straight sweep.</summary>
    public double Straightness => Points.FindAll(point => Math.Abs(PlaceOf(point.Position)) < 0.5) is [var first, .., var last]
        ? Swing / (To.Time - From.Time) * (last.Window.Center - first.Window.Center) / Math.Abs(last.Position - first.Position)
        : 1;

    /// <summary>How long it takes. A sine's ends are too flat to time, so it is timed on its flanks.</summary>
    public double Duration(bool isSine) =>
        isSine && Points.FindAll(point => Math.Abs(PlaceOf(point.Position)) < 0.7) is [var first, .., var last]
        ? Math.PI * (last.Window.Center - first.Window.Center) / Math.Abs(
            Math.Acos(PlaceOf(last.Position)) - Math.Acos(PlaceOf(first.Position)))
        : To.Time - From.Time;

    public double PlaceOf(double position) => (2 * position - From.Position - To.Position) / Swing;

    /// <summary>Cuts the windows into sweeps, at the scan's turning points and wherever the fit was lost.</summary>
    public static List<Sweep> AllIn(List<FringeWindow> windows, FringeTracker tracker)
    {
        bool Varies(Func<FringeWindow, double> value) => windows.Max(value) > 1.2 * windows.Min(value) && windows.Min(value) > 0;
        var flybacksShow = Varies(window => window.Depth) || Varies(window => window.MeanLight);
        var sweeps = new List<Sweep>();
        for (int first = 0, next = 1; first < windows.Count; first = next++)
        {
            while (next < windows.Count && Joins(windows[next - 1], windows[next], tracker, flybacksShow))
                next++;

            var stretch = new List<(FringeWindow Window, double Position)> { (windows[first], 0) };
            foreach (var window in windows[(first + 1)..next])
                stretch.Add((window, stretch[^1].Position + stretch[^1].Window.ScanTo(window).Distance));

            var from = EndOf(stretch[0], windows.ElementAtOrDefault(first - 1), -1, tracker);
            sweeps.AddRange(Turns(from, stretch, EndOf(stretch[^1], windows.ElementAtOrDefault(next), 1, tracker)));
        }

        return sweeps;
    }

    // Windows that overlap have seen all that lies between them. Others must show that nothing happened there.
    private static bool Joins(FringeWindow before, FringeWindow after, FringeTracker tracker, bool flybacksShow) =>
        (after.Center - before.Center) / tracker.Period is var periods
        && (periods < 1.75 || (periods < LongestCornerPeriods + tracker.Hop && before.LeadsTo(after, flybacksShow)));

    private static End EndOf(
        (FringeWindow Window, double Position) point, FringeWindow? neighbour, int side, FringeTracker tracker)
    {
        var (window, reach) = (point.Window, (LongestCornerPeriods + tracker.Hop) * tracker.Period);
        var traceEnd = side < 0 ? 0 : tracker.Samples.Length;
        var time = neighbour is not null && Math.Abs(neighbour.Center - window.Center) < reach
            ? side < 0 ? tracker.ChangeBetween(neighbour, window) : tracker.ChangeBetween(window, neighbour)
            : Math.Abs(traceEnd - window.Center) < reach
                ? traceEnd
                : window.Center + side * (1 + tracker.Hop / 2.0) * tracker.Period;
        return new(time, point.Position + window.ScanAt(time), WasSeen: time != traceEnd);
    }

    // A turn counts once the scan has come back by a tenth of its range, so that noise at a standstill makes none.
    private static IEnumerable<Sweep> Turns(End from, List<(FringeWindow Window, double Position)> stretch, End to)
    {
        End[] course = [from, .. stretch.Select(point => new End(point.Window.Center, point.Position, WasSeen: true)), to];
        var threshold = (course.Max(point => point.Position) - course.Min(point => point.Position)) / 10;
        var turns = new List<End>();
        var (lowest, highest, direction) = (from, from, 0);
        foreach (var point in course)
        {
            (lowest, highest) =
                (point.Position < lowest.Position ? point : lowest, point.Position > highest.Position ? point : highest);
            if (direction <= 0 && point.Position > lowest.Position + threshold)
            {
                turns.Add(lowest);
                (highest, direction) = (point, 1);
            }
            else if (direction >= 0 && point.Position < highest.Position - threshold)
            {
                turns.Add(highest);
                (lowest, direction) = (point, -1);
            }
        }

        turns.Add(direction > 0 ? highest : lowest);
        return turns.Zip(turns.Skip(1), (start, end) =>
            new Sweep(start, end, stretch.FindAll(point => point.Window.Center >= start.Time && point.Window.Center < end.Time)));
    }

    /// <summary>A moment of the scan; one that was not seen is where the trace begins or ends.</summary>
    internal readonly record struct End(double Time, double Position, bool WasSeen);
}
