using WmsActors.Formats.Results;
using WmsActors.Pipeline.Journal;
using WmsActors.Pipeline.Reading;
using WmsActors.Pipeline.Serialization;
using WmsActors.Spectroscopy.Retrieval;

namespace WmsActors.Pipeline.History;

/// <summary>A <see cref="Trend"/> in steps of under a minute. Those have no summaries, so it reads every measurement.</summary>
public static class FineTrend
{
    /// <summary>Every step that the window touches, from the first with a measurement to the last, as in a trend.</summary>
    public static async Task<IEnumerable<TrendPoint>> FineTrendAsync(
        this JournalReader reader, string path, DateTimeOffset from, DateTimeOffset to, TimeSpan step,
        CancellationToken cancellation)
    {
        var (first, last) = (NumberOf(from), NumberOf(to.AddTicks(-1)));

        // A measurement that ends after the window may cover some of it.
        var extract = await Extract.OfAsync(reader, [path], new(StartOf(first), StartOf(last + 1).AddMinutes(1)), cancellation);
        var quantities = extract.Columns.Quantities().Where(quantity => quantity.HasTrend).ToArray();
        var steps = new Dictionary<long, Step>();

        await using var session = await reader.ConnectAsync(cancellation);
        foreach (var range in extract.Paths[path].Ranges)
        {
            await foreach (var stored in session.EventsAsync(path, range, depth: Depth.ResultOnly))
            {
                if (stored.Event is Measured measured)
                    Add(measured);
            }
        }

        var start = steps.Keys.DefaultIfEmpty().Min();
        return Enumerable.Range(0, steps.Count == 0 ? 0 : (int)(steps.Keys.Max() - start + 1)).Select(index =>
        {
            var one = steps.GetValueOrDefault(start + index) ?? new(0);
            return new TrendPoint(path, StartOf(start + index), one.Measurements, Math.Min(1, one.Valid / step), one.Simulated,
                [.. one.Statistics.Where(statistic => statistic.Count > 0)]);
        });

        long NumberOf(DateTimeOffset time) => (time - DateTimeOffset.UnixEpoch).Ticks / step.Ticks;

        DateTimeOffset StartOf(long number) => DateTimeOffset.UnixEpoch.AddTicks(number * step.Ticks);

        Step At(long number, Measured measured)
        {
            var one = steps.GetValueOrDefault(number) ?? (steps[number] = new(quantities.Length));
            one.Simulated |= measured.Simulated;
            return one;
        }

        void Add(Measured measured)
        {
            var (began, ended) = (measured.Time - measured.Span, NumberOf(measured.Time));
            var isValid = measured.Result.Status is not (ResultStatus.Failure or ResultStatus.Check);
            if (ended >= first && ended <= last)
                At(ended, measured).Count(measured.Result, isValid ? quantities : []);
            for (var number = Math.Max(first, NumberOf(began)); isValid && number <= Math.Min(last, ended); number++)
            {
                At(number, measured).Valid += TimeSpan.FromTicks(
                    Math.Min(measured.Time.UtcTicks, StartOf(number + 1).UtcTicks)
                    - Math.Max(began.UtcTicks, StartOf(number).UtcTicks));
            }
        }
    }

    private sealed class Step(int quantityCount)
    {
        public long Measurements { get; private set; }

        public TimeSpan Valid { get; set; }

        public bool Simulated { get; set; }

        public Statistic[] Statistics { get; } = new Statistic[quantityCount];

        public void Count(GasResult result, Quantity[] quantities)
        {
            Measurements++;
            foreach (var (index, quantity) in quantities.Index())
            {
                if (quantity.Of(result) is { } value && double.IsFinite(value))
                    Statistics[index] = Statistics[index].With(new(quantity.Name, 1, value, value, value));
            }
        }
    }
}
