using System.Collections.Frozen;
using Microsoft.Extensions.Logging;
using WmsActors.Formats.Results;
using WmsActors.Pipeline.Alarms;
using WmsActors.Pipeline.Paths;
using WmsActors.Plant.Model;

namespace WmsActors.Pipeline.Live;

/// <summary>What is committed for each path of the plant, as this node last heard it. Every outlet reads it.</summary>
/// <remarks>One actor writes. Readers take no lock, and get each path whole.</remarks>
public sealed class LiveBoard
{
    // A journal that was restored from a backup has fewer events than were seen. Anything else that has fewer is a straggler.
    private static readonly TimeSpan StragglersEndAfter = TimeSpan.FromSeconds(10);

    private readonly TimeProvider _time;
    private readonly ILogger _log;
    private readonly ImmutableArray<Row> _rows;
    private readonly FrozenDictionary<string, Row> _rowOfPath;
    private readonly Subscribers<LiveResult> _results = new();
    private readonly Subscribers<PathAlarm> _alarms = new();

    internal LiveBoard(PlantPlan plant, TimeProvider time, ILogger log)
    {
        (Plant, _time, _log) = (plant, time, log);
        _rows = [.. plant.Stations.SelectMany(station => station.Paths.Select(
            path => new Row(new(new(path.Name, station.Name, station.ResultPeriod(), path.PressureAtm), null, default))))];
        _rowOfPath = _rows.ToFrozenDictionary(row => row.Shown.View.Path);
    }

    public PlantPlan Plant { get; }

    /// <summary>Every path now, in the order of the plant file.</summary>
    public ImmutableArray<PathView> Paths() => ImmutableArray.CreateRange(_rows, ViewOf);

    /// <summary>One path now; null if the plant has none of that name.</summary>
    public PathView? Find(string path) => _rowOfPath.TryGetValue(path, out var row) ? ViewOf(row) : null;

    /// <summary>The whole plant's results, each after its commit.</summary>
    public Subscription<LiveResult> SubscribeToResults(int capacity) => _results.Subscribe(capacity);

    /// <summary>Whether a result may still pass for the present: it is not late, nor old enough to be stale.</summary>
    public bool IsCurrent(LiveResult result) => !result.IsLate && result.Age.Now(_time)
        <= (_rowOfPath.GetValueOrDefault(result.Record.Path)?.Shown.View.StaleAfter ?? PathView.Allowance);

    /// <summary>Each alarm after each change, and each that is listed when this node first hears of its path.</summary>
    public Subscription<PathAlarm> SubscribeToAlarms(int capacity) => _alarms.Subscribe(capacity);

    internal PathSummary? SummaryOf(string path) => _rowOfPath.GetValueOrDefault(path)?.Shown.Summary;

    /// <param name="records">Those of the message's measurements.</param>
    /// <returns>Whether the path has a new latest result.</returns>
    internal bool Show(Committed committed, ImmutableArray<ResultRecord> records)
    {
        var isNewer = _rowOfPath.TryGetValue(committed.Path, out var row) && Update(row, committed);
        foreach (var (index, record) in records.Index())
        {
            var measured = committed.Measurements[index];
            var beforeLatest = committed.Summary.Latest?.Measured.Time - measured.Time ?? TimeSpan.Zero;
            _results.Add(new(record, measured.IsLate) { Age = Aging.From(committed.Age + beforeLatest, _time) });
        }

        return isNewer;
    }

    internal void End()
    {
        _results.End();
        _alarms.End();
    }

    private PathView ViewOf(Row row)
    {
        var shown = row.Shown;
        return shown.View.Latest is null ? shown.View : shown.View with { Age = shown.Age.Now(_time) };
    }

    private bool Update(Row row, Committed committed)
    {
        var ((view, before, age), summary) = (row.Shown, committed.Summary);
        if (summary.LastEvent < before?.LastEvent && _time.GetElapsedTime(row.HeardAt) < StragglersEndAfter)
            return false;
        row.HeardAt = _time.GetTimestamp();
        if (summary.LastEvent == before?.LastEvent)
            return false;

        if (summary.Measurements - committed.Measurements.Length - before?.Measurements is > 0 and var missed)
            _results.Miss(missed);

        // A result keeps the age that it came with, whatever the clock of a node that takes its path over.
        var isNewer = summary.Latest?.Event != before?.Latest?.Event;
        row.Shown = new(
            view with
            {
                IsKnown = true,
                Latest = isNewer ? summary.Latest?.Measured.ToRecord(committed.Path) : view.Latest,
                Counter = summary.Latest?.Counter ?? 0,
                Interruption = summary.Interruption is { } why ? new(why.Time, why.Cause, why.Detail) : null,
                KnownAlarms = summary.Alarms,
                LivePressureAtm = summary.PressureAtm,
            },
            summary,
            isNewer ? Aging.From(committed.Age, _time) : age);

        Announce(committed, view);
        return isNewer;
    }

    private void Announce(Committed committed, PathView before)
    {
        foreach (var alarm in committed.AlarmChanges)
            Announce(committed.Path, alarm);

        // Changes whose message was lost, or that happened before this node started.
        foreach (var alarm in committed.Summary.Alarms)
        {
            if (before.KnownAlarms.Contains(alarm) || committed.AlarmChanges.Contains(alarm))
                continue;
            if (before.IsKnown)
                _alarms.Miss(1);
            if (before.IsKnown || alarm.State != AlarmState.Normal)
                Announce(committed.Path, alarm);
        }

        // A control system may set it every second, so only its start and end are worth a line.
        if (committed.Summary.PressureAtm is { } pressureAtm && before.LivePressureAtm is null)
            _log.PressureLive(committed.Path, pressureAtm, before.PlannedPressureAtm);
        else if (committed.Summary.PressureAtm is null && before.LivePressureAtm is not null)
            _log.PressurePlanned(committed.Path, before.PlannedPressureAtm);
    }

    private void Announce(string path, Alarm alarm)
    {
        _alarms.Add(new(path, alarm));
        _log.AlarmChanged(path, alarm);
    }

    private sealed record Shown(PathView View, PathSummary? Summary, Aging Age);

    private sealed class Row(Shown first)
    {
        private volatile Shown _shown = first;

        public Shown Shown
        {
            get => _shown;
            set => _shown = value;
        }

        public long HeardAt { get; set; }
    }
}
