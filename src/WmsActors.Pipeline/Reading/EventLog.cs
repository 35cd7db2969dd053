using System.Runtime.CompilerServices;
using WmsActors.Formats.Tables;
using WmsActors.Pipeline.Journal;
using WmsActors.Pipeline.Upkeep;
using WmsActors.Spectroscopy.Retrieval;

namespace WmsActors.Pipeline.Reading;

/// <summary>Something other than a measurement that happened to a path. What does not apply to its kind is null.</summary>
/// <param name="Kind">Its manifest: run, settings, status, interrupted, gap, upkeep, alarm, acknowledged or pressure.</param>
public sealed record EventRecord(string Path, DateTimeOffset Time, string Kind)
{
    /// <summary>Outside programs are written against these names.</summary>
    public static ImmutableArray<Column<EventRecord>> Columns { get; } =
    [
        new("path", one => one.Path),
        new("time", one => one.Time),
        new("event", one => one.Kind),
        new("run", one => one.Run),
        new("sequence", one => one.Sequence),
        new("until", one => one.Until),
        new("cause", one => one.Cause),
        new("missing", one => one.Missing),
        new("status", one => one.Status?.Name()),
        new("reasons", one => one.Reasons),
        new("alarm", one => one.Alarm),
        new("active", one => one.Active),
        new("detail", one => one.Detail),
        new("value", one => one.Value),
        new("pressure_atm", one => one.PressureAtm),
        new("by", one => one.By),
        new("step", one => one.Step),
        new("laser", one => one.Laser),
    ];

    public string? Run { get; init; }

    /// <summary>The first measurement with a status, the last before an interruption, or the first after a gap.</summary>
    public long? Sequence { get; init; }

    /// <summary>When a gap ended.</summary>
    public DateTimeOffset? Until { get; init; }

    public string? Cause { get; init; }

    /// <summary>How many sequence numbers a gap leaves out of its run.</summary>
    public long? Missing { get; init; }

    public ResultStatus? Status { get; init; }

    public IReadOnlyList<string>? Reasons { get; init; }

    public string? Alarm { get; init; }

    public bool? Active { get; init; }

    /// <summary>For people: where a run was, what changed in the settings, what a device said, or an alarm's condition.</summary>
    public string? Detail { get; init; }

    /// <summary>The value that raised or cleared an alarm; for upkeep, a trim in K or a depth in cm⁻¹.</summary>
    public double? Value { get; init; }

    /// <summary>The pressure that was set; null also when it was set back to the plant file's.</summary>
    public double? PressureAtm { get; init; }

    /// <summary>Who acknowledged an alarm, set the pressure, or commanded the station.</summary>
    public string? By { get; init; }

    /// <summary>The step of upkeep, such as <c>lock_trimmed</c>.</summary>
    public string? Step { get; init; }

    public string? Laser { get; init; }
}

/// <summary>A path's runs, gaps, changes of status, settings and pressure, and alarms.</summary>
public static class EventLog
{
    /// <summary>
    /// In the order of the journal. A gap counts if any of it is in the window, and comes only as last corrected.
    /// </summary>
    public static IAsyncEnumerable<EventRecord> EventLogAsync(
        this JournalReader reader, string path, TimeWindow window, DamageReport damage, CancellationToken cancellation) =>
        reader.EventLogAsync(path, window, damage, newest: null, cancellation);

    /// <param name="newest">Reads only this many from the end, which costs the same however long the path has run.</param>
    public static async IAsyncEnumerable<EventRecord> EventLogAsync(
        this JournalReader reader, string path, TimeWindow window, DamageReport damage, int? newest,
        [EnumeratorCancellation] CancellationToken cancellation)
    {
        await using var session = await reader.ConnectAsync(cancellation);
        var extent = await session.ExtentAsync(path);
        PathSettings? settings = null;
        if (newest is { } count)
        {
            extent = extent with { After = await session.FromEndAsync(path, extent, JournalSession.NoMeasurements, count) };
            var change = await session.FromEndAsync(path, new(0, extent.After), JournalSession.OnlySettings, skip: 0);
            await foreach (var stored in session.EventsAsync(path, new(change - 1, change)))
                settings = (stored.Event as SettingsChanged)?.Settings;
        }

        var lastWord = new Dictionary<(string, long), long>();
        await foreach (var stored in session.EventsAsync(path, extent, $"{JournalSession.NoMeasurements} AND manifest = 'gap'"))
        {
            if (stored.Event is GapRecorded gap)
                lastWord[(gap.Run, gap.BeforeSequence)] = stored.Number;
        }

        await foreach (var stored in session.EventsAsync(path, extent, JournalSession.NoMeasurements))
        {
            if (stored.Event is null)
                damage.Add(path, stored.DescribeDamage());
            if (stored.Event is GapRecorded gap && lastWord[(gap.Run, gap.BeforeSequence)] != stored.Number)
                continue;
            if (Describe(path, stored.Event, settings) is { } record && window.Touches(record.Time, record.Until ?? record.Time))
                yield return record;
            settings = (stored.Event as SettingsChanged)?.Settings ?? settings;
        }
    }

    private static EventRecord? Describe(string path, IPathEvent? happened, PathSettings? settings) => happened switch
    {
        RunStarted start => new(path, start.Time, "run")
        {
            Run = start.Run,
            Detail = $"station {start.Station} on node {start.Node}{(start.Simulated ? ", simulated" : "")}",
        },
        SettingsChanged change =>
            new(path, change.Time, "settings") { Detail = SettingsComparison.Describe(settings, change.Settings) },
        StatusChanged change => new(path, change.Time, "status")
        {
            Run = change.Run,
            Sequence = change.Sequence,
            Status = change.Status,
            Reasons = change.Reasons,
        },
        Interrupted interruption => new(path, interruption.Time, "interrupted")
        {
            Run = interruption.Run,
            Sequence = interruption.AfterSequence,
            Cause = interruption.Cause,
            Detail = interruption.Detail is "" ? null : interruption.Detail,
        },
        UpkeepDone { Step: var step } done => new(path, done.Time, "upkeep")
        {
            Run = done.Run,
            Step = step.Code,
            Laser = step.Laser,
            Value = step.Value,
            By = step.By,
            Detail = step.Detail,
        },
        GapRecorded gap => new(path, gap.From, "gap")
        {
            Run = gap.Run,
            Sequence = gap.BeforeSequence,
            Until = gap.To,
            Cause = gap.Cause,
            Missing = gap.Missing,
        },
        AlarmChanged change => new(path, change.Time, "alarm")
        {
            Alarm = change.Alarm,
            Active = change.Active,
            Value = change.Value,
            Detail = change.Condition is "" ? null : change.Condition,
        },
        AlarmAcknowledged seen => new(path, seen.Time, "acknowledged") { Alarm = seen.Alarm, By = seen.By },
        PressureSet set => new(path, set.Time, "pressure")
        {
            PressureAtm = set.PressureAtm,
            By = set.By,
            Detail = set.PressureAtm is null ? "back to the plant file's pressure" : null,
        },
        _ => null,
    };
}
