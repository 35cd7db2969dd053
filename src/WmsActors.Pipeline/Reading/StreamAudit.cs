using WmsActors.Pipeline.History;
using WmsActors.Pipeline.Journal;

namespace WmsActors.Pipeline.Reading;

/// <summary>Checks that one path's events, given in order, tell a whole story.</summary>
internal sealed class StreamAudit(Action<string> report)
{
    private readonly Dictionary<string, long> _lastSequenceOfRun = [];
    private readonly Dictionary<(string Run, long BeforeSequence), long> _gaps = [];
    private readonly List<(string Run, long Sequence)> _runBeginnings = [];
    private readonly List<EventRange> _absent = [];
    private long _lastNumber;

    public OperationAudit Operation { get; } = new(report);

    public long Measurements { get; private set; }

    public long Dropped { get; private set; }

    public int Runs => _lastSequenceOfRun.Count;

    public int Gaps => _gaps.Count;

    public void Add(StoredEvent stored)
    {
        if (stored.Number > _lastNumber + 1)
            _absent.Add(new(_lastNumber, stored.Number - 1));
        _lastNumber = stored.Number;
        Operation.Add(stored);

        switch (stored.Event)
        {
            case null:
                report(stored.DescribeDamage());
                break;
            case RunStarted start when !_lastSequenceOfRun.TryAdd(start.Run, 0):
                report($"event {stored.Number} starts run {start.Run} a second time");
                break;
            case GapRecorded gap:
                _gaps[(gap.Run, gap.BeforeSequence)] = gap.Missing;
                break;
            case Measured measured:
                ReportAbsent();
                Measurements++;
                Continue(stored.Number, measured.Run, measured.Sequence, measured.Sequence);
                break;
            case MeasurementsDropped { Stretch: var stretch }:
                AddDropped(stored.Number, stretch);
                break;
        }
    }

    public void Finish()
    {
        ReportAbsent();

        // A late backlog may turn out to be the first run, so it is only now known which one needs no gap.
        foreach (var (run, _) in _runBeginnings.Where(beginning => !_gaps.ContainsKey(beginning)).Skip(1))
            report($"no gap event covers the time between run {run} and the run before it");
    }

    private void AddDropped(long number, Stretch stretch)
    {
        // Retention may have overtaken this reader, which has then seen the stretch's beginning.
        var seen = _lastSequenceOfRun.GetValueOrDefault(stretch.Run);
        var first = seen >= stretch.FirstSequence && seen < stretch.LastSequence ? seen + 1 : stretch.FirstSequence;
        var count = stretch.LastSequence - first + 1;

        var absent = _absent.Sum(range => range.Within(new(stretch.FirstEvent - 1, number)).Length);
        if (absent > count - 1)
            report($"events {stretch.FirstEvent} to {number}: {absent} are missing, of which retention dropped {count - 1}");
        for (var i = 0; i < _absent.Count; i++)
            _absent[i] = _absent[i].Within(new(0, stretch.FirstEvent - 1));
        ReportAbsent();
        Dropped += count;
        Continue(number, stretch.Run, first, stretch.LastSequence);
    }

    private void Continue(long number, string run, long first, long last)
    {
        if (!_lastSequenceOfRun.TryGetValue(run, out var before))
            report($"event {number} belongs to run {run}, whose start is not in the journal");
        if (before == 0)
            _runBeginnings.Add((run, first));

        var missing = first - before - 1;
        if (missing < 0)
            report($"event {number}: measurement {first} of run {run} is repeated or out of order; it follows {before}");
        else if (missing > 0 && _gaps.GetValueOrDefault((run, first)) != missing)
            report($"run {run} lacks {Span("measurement", new(before, first - 1))}, and no gap event says so");
        _lastSequenceOfRun[run] = Math.Max(before, last);
    }

    private void ReportAbsent()
    {
        foreach (var range in _absent.Where(range => range.Length > 0))
            report($"the stream lacks {Span("event", range)}");
        _absent.Clear();
    }

    private static string Span(string noun, EventRange range) =>
        range.Length == 1 ? $"{noun} {range.Last}" : $"{noun}s {range.After + 1} to {range.Last}";
}
