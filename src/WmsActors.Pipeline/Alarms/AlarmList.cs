using WmsActors.Pipeline.Journal;

namespace WmsActors.Pipeline.Alarms;

/// <summary>The latest occurrence of each alarm that a path has had, as its events tell it.</summary>
internal sealed record AlarmList(ImmutableArray<Alarm> All)
{
    public static AlarmList Empty { get; } = new(ImmutableArray<Alarm>.Empty);

    public Alarm? Find(string name)
    {
        foreach (var alarm in All)
        {
            if (alarm.Name == name)
                return alarm;
        }

        return null;
    }

    public bool IsActive(string name) => Find(name) is { IsActive: true };

    /// <summary>An alarm that is raised again must be acknowledged again.</summary>
    public AlarmList Apply(IAlarmEvent happened) => (happened, Find(happened.Alarm)) switch
    {
        (AlarmChanged { Active: true } raised, var old) =>
            Replace(old, new(raised.Alarm, raised.Condition, raised.Time) { Value = raised.Value }),
        (AlarmChanged cleared, { } old) => Replace(old, old with { ClearedAt = cleared.Time }),
        (AlarmAcknowledged seen, { } old) => Replace(old, old with { AcknowledgedAt = seen.Time, AcknowledgedBy = seen.By }),
        _ => this,
    };

    /// <summary>Each alarm as it is after each of these events.</summary>
    public ImmutableArray<Alarm> ChangesBy(IEnumerable<IPathEvent> events)
    {
        var list = this;
        return [.. events.OfType<IAlarmEvent>().Select(happened => (list = list.Apply(happened)).Find(happened.Alarm)!)];
    }

    private AlarmList Replace(Alarm? old, Alarm now) => new(old is null ? All.Add(now) : All.Replace(old, now));
}
