using WmsActors.Pipeline.History;

namespace WmsActors.Pipeline.Reading;

/// <summary>From a moment, inclusive, to another, exclusive. The default is all time.</summary>
public readonly record struct TimeWindow(DateTimeOffset? From, DateTimeOffset? To)
{
    internal long FirstMinute => Minutes.Of(From ?? DateTimeOffset.MinValue);

    internal long LastMinute =>
        To is { UtcTicks: > 0 } to ? Minutes.Of(to.ToUniversalTime().AddTicks(-1)) : Minutes.Of(To ?? DateTimeOffset.MaxValue);

    internal bool Contains(DateTimeOffset time) => Touches(time, time);

    internal bool Touches(DateTimeOffset start, DateTimeOffset end) => !(end < From || start >= To);
}
