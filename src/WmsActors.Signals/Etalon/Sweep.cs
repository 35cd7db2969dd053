namespace WmsActors.Signals.Etalon;

/// <summary>One pass of the scan in one direction: a stretch, or its part between two turning points.</summary>
internal sealed record Sweep(Stretch Stretch, ScanMoment From, ScanMoment To)
{
    public List<(FringeWindow Window, double Position)> Points { get; } =
        Stretch.Points.FindAll(point => point.Window.Center >= From.Time && point.Window.Center < To.Time);

    public double Swing => Math.Abs(To.Position - From.Position);

    public double Duration => To.Time - From.Time;

    public bool Rises => To.Position > From.Position;

    public bool IsSeenWhole => From.WasSeen && To.WasSeen;

    /// <summary>The mean speed over that in the middle half: 0.67 for a sine, 1 for a straight sweep.</summary>
    public double Straightness =>
        Points.FindAll(point =>
            Math.Abs(2 * point.Position - From.Position - To.Position) < Swing / 2) is [var first, .., var last]
            ? Swing / Duration * (last.Window.Center - first.Window.Center) / Math.Abs(last.Position - first.Position)
            : 1;

    /// <summary>
    /// A turn counts once the scan has come back by a tenth of its range, so that noise at a standstill makes none.
    /// </summary>
    public static IEnumerable<Sweep> AllIn(Stretch stretch)
    {
        ScanMoment[] course =
            [stretch.From,
                .. stretch.Points.Select(point => new ScanMoment(point.Window.Center, point.Position, true)), stretch.To];
        var threshold = (course.Max(point => point.Position) - course.Min(point => point.Position)) / 10;
        var turns = new List<ScanMoment>();
        var (lowest, highest, direction) = (stretch.From, stretch.From, 0);
        foreach (var point in course)
        {
            lowest = point.Position < lowest.Position ? point : lowest;
            highest = point.Position > highest.Position ? point : highest;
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
        return turns.Zip(turns.Skip(1), (start, end) => new Sweep(stretch, start, end));
    }
}
