namespace WmsActors.Pipeline.Journal;

/// <summary>An event as read back, or why it cannot be.</summary>
/// <param name="Number">Its journal sequence number, which counts all of a path's events from 1.</param>
internal readonly record struct StoredEvent(long Number, IPathEvent? Event, string? Damage = null)
{
    public static StoredEvent Of(long number, ISerialized payload) => payload switch
    {
        Measured { Result: var result } when !Enum.IsDefined(result.Status) || !Enum.IsDefined(result.Method) =>
            new(number, null, "its status or method is unknown"),
        StatusChanged change when !Enum.IsDefined(change.Status) => new(number, null, "its status is unknown"),
        SettingsChanged change when !Enum.IsDefined(change.Settings.Retrieval.Method) =>
            new(number, null, "its method is unknown"),
        IPathEvent happened => new(number, happened),
        _ => new(number, null, "it is not an event of a path"),
    };

    public string DescribeDamage() => $"event {Number} cannot be decoded: {Damage}";
}

/// <summary>Stands in for a damaged event, which would otherwise keep its path from ever recovering.</summary>
internal sealed record Undecodable(string Reason);

/// <summary>
/// The events of one path that are numbered above <paramref name="After"/>, up to and including <paramref name="Last"/>.
/// </summary>
internal readonly record struct EventRange(long After, long Last)
{
    public static EventRange All { get; } = new(0, long.MaxValue);

    public long Length => Math.Max(0, Last - After);

    public EventRange Within(EventRange other) => new(Math.Max(After, other.After), Math.Min(Last, other.Last));

    /// <summary>The same events as the fewest ranges, in rising order.</summary>
    public static List<EventRange> Merge(IEnumerable<EventRange> ranges)
    {
        var merged = new List<EventRange>();
        foreach (var range in ranges.Where(range => range.Length > 0).OrderBy(range => range.After))
        {
            if (merged is [.., var last] && range.After <= last.Last)
                merged[^1] = last with { Last = Math.Max(last.Last, range.Last) };
            else
                merged.Add(range);
        }

        return merged;
    }
}
