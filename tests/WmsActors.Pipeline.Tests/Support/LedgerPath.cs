using WmsActors.Pipeline.Alarms;
using WmsActors.Pipeline.Journal;
using WmsActors.Pipeline.Outbox;
using WmsActors.Pipeline.Paths;
using WmsActors.Spectroscopy.Retrieval;

namespace WmsActors.Pipeline.Tests.Support;

/// <summary>A path's events and state by its ledger alone, without actor or journal.</summary>
internal sealed class LedgerPath(AlarmRules? rules = null)
{
    public List<IPathEvent> Events { get; } = [];

    public PathState State { get; set; } = PathState.Empty;

    public PathSummary Summary => State.Summarise(Events.Count);

    /// <summary>Each as last recorded.</summary>
    public IEnumerable<GapRecorded> Gaps => Of<GapRecorded>().Reverse().DistinctBy(gap => (gap.Run, gap.BeforeSequence));

    public IEnumerable<T> Of<T>() => Events.OfType<T>();

    /// <param name="now">On the station's clock; by default no entry has had to wait.</param>
    public void Deliver(
        IEnumerable<OutboxEntry> entries, GasResult? result = null, PathSettings? settings = null, RunStarted? live = null,
        DateTimeOffset now = default)
    {
        var batch = new SolvedBatch(
            [.. entries.Select(entry => (entry, (GasResult?)(result ?? Examples.Good)))],
                settings ?? Examples.Settings, live?.Run);
        Add(PathLedger.EventsFor(batch with { Now = now }, State, Events.Count, rules));
    }

    public void Add(params IEnumerable<IPathEvent> events)
    {
        foreach (var happened in events.ToList())
        {
            Events.Add(happened);
            State = State.Apply(happened, Events.Count, rules);
        }
    }
}
