using WmsActors.Formats.Results;
using WmsActors.Formats.Tables;
using WmsActors.Pipeline.Journal;
using WmsActors.Pipeline.Reading;

namespace WmsActors.Pipeline.History;

/// <summary>One step of a path's trend.</summary>
/// <param name="Time">When the step begins.</param>
/// <param name="Measurements">Those that ended in it, of any status.</param>
/// <param name="Availability">The share of it that measurements cover whose status is neither failure nor check.</param>
/// <param name="Statistics">Of those measurements. A quantity that none of them has is left out.</param>
public sealed record TrendPoint(
    string Path, DateTimeOffset Time, long Measurements, double Availability, bool Simulated,
    ImmutableArray<Statistic> Statistics)
{
    /// <summary>Outside programs are written against these names.</summary>
    public static ImmutableArray<Column<TrendPoint>> Columns(ResultColumns columns) =>
    [
        new("path", point => point.Path),
        new("time", point => point.Time),
        new("measurements", point => point.Measurements),
        new("availability", point => point.Availability),
        .. columns.Quantities().Where(quantity => quantity.HasTrend).SelectMany(quantity => new Column<TrendPoint>[]
        {
            new($"{quantity.Name}.min", point => point.Find(quantity.Name)?.Min),
            new($"{quantity.Name}.mean", point => point.Find(quantity.Name)?.Mean),
            new($"{quantity.Name}.max", point => point.Find(quantity.Name)?.Max),
        }),
        new("simulated", point => point.Simulated),
    ];

    public Statistic? Find(string name) =>
        Statistics.FirstOrDefault(one => one.Name == name) is { Count: > 0 } found ? found : null;
}

/// <summary>Minimum, mean, maximum and availability over time, up to the last committed measurement.</summary>
public static class Trend
{
    // How far back a measurement's span is followed.
    private const int LongestSpanMinutes = 60;

    /// <summary>
    /// Every step that the window touches, from the first with a measurement to the last. Steps in a gap are there, and empty.
    /// </summary>
    /// <param name="stepMinutes">Steps are counted from the start of 1970, so hours and days are those of UTC.</param>
    public static async Task<IEnumerable<TrendPoint>> TrendAsync(
        this JournalReader reader, string path, TimeWindow window, int stepMinutes, CancellationToken cancellation)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(stepMinutes, 1);
        var steps = new Steps(window, stepMinutes);
        await using var session = await reader.ConnectAsync(cancellation);
        var table = await MinuteTable.OpenAsync(session);
        var uncovered = await table.UncoveredAsync(path);
        var damaged = new List<EventRange>();
        await foreach (var (range, stretch) in table.StretchesAsync(
            path, steps.FirstMinute, steps.LastMinute + LongestSpanMinutes))
        {
            // A row that has been added since is counted from its events, below.
            if (uncovered.Exists(hole => hole.Within(range).Length > 0))
                continue;
            if (stretch is null)
                damaged.Add(range);
            else
                steps.Add(stretch);
        }

        foreach (var range in EventRange.Merge([.. uncovered, .. damaged]))
        {
            await foreach (var placed in StretchCutter.CutAsync(session, path, range, closeLast: true))
                steps.Add(placed.Stretch);
        }

        return steps.Points(path);
    }

    private sealed class Steps(TimeWindow window, int minutes)
    {
        private readonly Dictionary<long, Step> _steps = [];

        public long FirstMinute { get; } = StartOf(window.FirstMinute, minutes);

        public long LastMinute { get; } = StartOf(window.LastMinute, minutes) + minutes - 1;

        public void Add(Stretch stretch)
        {
            At(stretch.Minute)?.Add(stretch);
            var left = stretch.ValidBefore;
            for (var back = 1; back <= LongestSpanMinutes && left > TimeSpan.Zero; back++, left -= TimeSpan.FromMinutes(1))
                At(stretch.Minute - back)?.Cover(
                    TimeSpan.FromTicks(Math.Min(left.Ticks, TimeSpan.TicksPerMinute)), stretch.Simulated);
        }

        public IEnumerable<TrendPoint> Points(string path)
        {
            if (_steps.Count == 0)
                yield break;
            for (var (start, last) = (_steps.Keys.Min(), _steps.Keys.Max()); start <= last; start += minutes)
            {
                var step = _steps.GetValueOrDefault(start) ?? new();
                yield return new(path, Minutes.StartOf(start), step.Measurements,
                    Math.Min(1, step.Valid / TimeSpan.FromMinutes(minutes)), step.Simulated, step.Statistics);
            }
        }

        private static long StartOf(long minute, int minutes) => minute - (minute % minutes + minutes) % minutes;

        private Step? At(long minute)
        {
            if (minute < FirstMinute || minute > LastMinute)
                return null;
            var start = StartOf(minute, minutes);
            return _steps.TryGetValue(start, out var step) ? step : _steps[start] = new();
        }
    }

    private sealed class Step
    {
        public long Measurements { get; private set; }

        public TimeSpan Valid { get; private set; }

        public bool Simulated { get; private set; }

        public ImmutableArray<Statistic> Statistics { get; private set; } = [];

        public void Cover(TimeSpan valid, bool simulated) => (Valid, Simulated) = (Valid + valid, Simulated || simulated);

        public void Add(Stretch stretch)
        {
            Cover(stretch.Valid, stretch.Simulated);
            Measurements += stretch.Count;
            Statistics = Statistics.IsEmpty ? stretch.Statistics : [.. Statistics.Concat(stretch.Statistics)
                .AggregateBy(one => one.Name, default(Statistic), (sum, one) => sum.With(one)).Select(named => named.Value)];
        }
    }
}
