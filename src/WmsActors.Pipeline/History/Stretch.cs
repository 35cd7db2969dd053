using WmsActors.Pipeline.Journal;

namespace WmsActors.Pipeline.History;

/// <summary>
/// The summary of measurements that follow one another in a path's stream and in one run, and end in one minute.
/// </summary>
/// <remarks>
/// A minute is usually one stretch. It is several after a gap, a restart, a late backlog or a step of the clock.
/// </remarks>
/// <param name="FirstEvent">The journal sequence number of its first measurement.</param>
/// <param name="From">When its first measurement began.</param>
/// <param name="To">When its last measurement ended.</param>
/// <param name="Valid">How much of its minute the valid measurements cover.</param>
/// <param name="ValidBefore">How far they reach back before that minute.</param>
internal sealed record Stretch(
    string Run,
    long FirstEvent,
    long FirstSequence,
    long LastSequence,
    DateTimeOffset From,
    DateTimeOffset To,
    bool Simulated,
    TimeSpan Valid,
    TimeSpan ValidBefore,
    ImmutableArray<Statistic> Statistics)
{
    public long Minute => Minutes.Of(To);

    public long Count => LastSequence - FirstSequence + 1;
}

/// <summary>The valid values of one quantity over some time.</summary>
/// <param name="Name">As the column of <c>wms export</c>, such as <c>temperature_k</c>.</param>
public readonly record struct Statistic(string Name, long Count, double Min, double Sum, double Max)
{
    // The sum's rounding could put the mean of equal values beside them.
    public double Mean => Math.Min(Math.Max(Sum / Count, Min), Max);

    internal Statistic With(Statistic other) =>
        Count == 0 ? other : new(Name, Count + other.Count, Math.Min(Min, other.Min), Sum + other.Sum, Math.Max(Max, other.Max));
}

/// <summary>Stands where the last measurement of a stretch stood, once retention has dropped them all.</summary>
internal sealed record MeasurementsDropped(Stretch Stretch) : IPathEvent;

/// <summary>A stretch, and its part of the stream: from the end of the stretch before to its own last measurement.</summary>
internal sealed record PlacedStretch(EventRange Range, Stretch Stretch, bool IsDropped);

/// <summary>Minutes since 1970 in UTC.</summary>
internal static class Minutes
{
    private static readonly long Epoch = DateTimeOffset.UnixEpoch.UtcTicks / TimeSpan.TicksPerMinute;

    public static long Of(DateTimeOffset time) => time.UtcTicks / TimeSpan.TicksPerMinute - Epoch;

    public static DateTimeOffset StartOf(long minute) => new((minute + Epoch) * TimeSpan.TicksPerMinute, TimeSpan.Zero);
}
