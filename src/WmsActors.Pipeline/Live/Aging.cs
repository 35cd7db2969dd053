namespace WmsActors.Pipeline.Live;

/// <summary>An age that was known at one moment, and grows with the monotonic clock.</summary>
/// <param name="At">A <see cref="TimeProvider.GetTimestamp"/> value.</param>
internal readonly record struct Aging(TimeSpan Then, long At)
{
    public static Aging From(TimeSpan age, TimeProvider time) => new(age, time.GetTimestamp());

    public TimeSpan Now(TimeProvider time) => Then + time.GetElapsedTime(At);
}
