namespace WmsActors.Pipeline.Alarms;

/// <summary>The states of ISA-18.2, without those of shelving and suppression.</summary>
public enum AlarmState
{
    /// <summary>Cleared and acknowledged, and so no longer listed.</summary>
    Normal,

    /// <summary>Active, and nobody has acknowledged it.</summary>
    Unacknowledged,

    /// <summary>Active and acknowledged.</summary>
    Acknowledged,

    /// <summary>Cleared before anybody acknowledged it.</summary>
    ClearedUnacknowledged,
}

/// <summary>The latest occurrence of one of a path's alarms.</summary>
/// <param name="Name">As in the plant file, or <c>outbox_full</c> or <c>disk_full</c>.</param>
/// <param name="Condition">For people, such as "temperature_k above 1600".</param>
public sealed record Alarm(string Name, string Condition, DateTimeOffset RaisedAt)
{
    /// <summary>The value that raised it, if it has a limit.</summary>
    public double? Value { get; init; }

    public DateTimeOffset? ClearedAt { get; init; }

    public DateTimeOffset? AcknowledgedAt { get; init; }

    public string? AcknowledgedBy { get; init; }

    public bool IsActive => ClearedAt is null;

    public bool IsAcknowledged => AcknowledgedAt is not null;

    public AlarmState State => (IsActive, IsAcknowledged) switch
    {
        (true, false) => AlarmState.Unacknowledged,
        (true, true) => AlarmState.Acknowledged,
        (false, false) => AlarmState.ClearedUnacknowledged,
        (false, true) => AlarmState.Normal,
    };
}

/// <summary>An alarm with its path, as outlets give it.</summary>
public sealed record PathAlarm(string Path, Alarm Alarm);
