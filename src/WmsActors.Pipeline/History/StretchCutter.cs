using WmsActors.Formats.Results;
using WmsActors.Pipeline.Journal;
using WmsActors.Pipeline.Serialization;
using WmsActors.Spectroscopy.Retrieval;

namespace WmsActors.Pipeline.History;

/// <summary>
/// Cuts a path's events into stretches. The cuts depend on the events alone, so any node may make them, or make them again.
/// </summary>
/// <param name="after">The number of the event at which the stretch before ended, or 0.</param>
internal sealed class StretchCutter(long after)
{
    private readonly List<PlacedStretch> _finished = [];
    private long _after = after;
    private OpenStretch? _open;

    /// <param name="closeLast">Whether to give the last stretch too, although later events might belong to it.</param>
    public static async IAsyncEnumerable<PlacedStretch> CutAsync(
        JournalSession session, string path, EventRange range, bool closeLast)
    {
        var cutter = new StretchCutter(range.After);
        await foreach (var stored in session.EventsAsync(path, range, depth: Depth.ResultOnly))
        {
            cutter.Add(stored);
            foreach (var stretch in cutter.TakeFinished())
                yield return stretch;
        }

        if (closeLast)
            cutter.Close();
        foreach (var stretch in cutter.TakeFinished())
            yield return stretch;
    }

    public void Add(StoredEvent stored)
    {
        switch (stored.Event)
        {
            case Measured measured:
                if (_open?.IsContinuedBy(measured) == false)
                    Close();
                (_open ??= new(stored.Number, measured)).Add(stored.Number, measured);
                break;
            case MeasurementsDropped { Stretch: var stretch }:
                // Retention may have overtaken this reader in mid-stretch.
                if (_open?.FirstEvent >= stretch.FirstEvent)
                    _open = null;
                Close();
                Finish(stored.Number, stretch, isDropped: true);
                break;
            case Interrupted interruption when interruption.Run == _open?.Run:
                Close();
                break;
        }
    }

    public PlacedStretch[] TakeFinished()
    {
        var finished = _finished.ToArray();
        _finished.Clear();
        return finished;
    }

    private void Close()
    {
        if (_open is not null)
            Finish(_open.LastEvent, _open.ToStretch(), isDropped: false);
        _open = null;
    }

    private void Finish(long lastEvent, Stretch stretch, bool isDropped)
    {
        _finished.Add(new(new(_after, lastEvent), stretch, isDropped));
        _after = lastEvent;
    }

    private sealed class OpenStretch(long firstEvent, Measured first)
    {
        private readonly long _minute = Minutes.Of(first.Time);
        private readonly Quantity[] _quantities =
            [.. ResultColumns.None.With(first.Result).Quantities().Where(quantity => quantity.HasTrend)];
        private readonly OrderedDictionary<string, Statistic> _statistics = [];
        private Measured? _last;
        private TimeSpan _valid, _validBefore;

        public long FirstEvent => firstEvent;

        public long LastEvent { get; private set; }

        public string Run => first.Run;

        public bool IsContinuedBy(Measured next) =>
            next.Run == Run && next.Sequence == _last!.Sequence + 1 && Minutes.Of(next.Time) == _minute;

        public void Add(long number, Measured measured)
        {
            (LastEvent, _last) = (number, measured);
            if (measured.Result.Status is ResultStatus.Failure or ResultStatus.Check)
                return;

            var sinceMinute = measured.Time - Minutes.StartOf(_minute);
            var inMinute = measured.Span < sinceMinute ? measured.Span : sinceMinute;
            (_valid, _validBefore) = (_valid + inMinute, _validBefore + measured.Span - inMinute);
            foreach (var quantity in _quantities)
            {
                if (quantity.Of(measured.Result) is { } value && double.IsFinite(value))
                    _statistics[quantity.Name] = _statistics.GetValueOrDefault(quantity.Name)
                        .With(new(quantity.Name, 1, value, value, value));
            }
        }

        public Stretch ToStretch() => new(
            Run, firstEvent, first.Sequence, _last!.Sequence, first.Time - first.Span, _last.Time, first.Simulated,
            _valid, _validBefore, [.. _statistics.Values]);
    }
}
