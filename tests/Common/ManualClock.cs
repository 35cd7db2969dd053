#pragma warning disable IDE0130 // Linked into every test project.
namespace WmsActors.Testing;

/// <summary>A wall clock and a monotonic one that move only when told to. Timers keep real time.</summary>
internal sealed class ManualClock(DateTimeOffset start) : TimeProvider
{
    private long _elapsedTicks, _steppedTicks;

    public override long TimestampFrequency => TimeSpan.TicksPerSecond;

    public override long GetTimestamp() => Interlocked.Read(ref _elapsedTicks);

    public override DateTimeOffset GetUtcNow() => start.AddTicks(GetTimestamp() + Interlocked.Read(ref _steppedTicks));

    public void Pass(double seconds) => Interlocked.Add(ref _elapsedTicks, TimeSpan.FromSeconds(seconds).Ticks);

    /// <summary>Sets the wall clock forward or back.</summary>
    public void Step(double seconds) => Interlocked.Add(ref _steppedTicks, TimeSpan.FromSeconds(seconds).Ticks);
}
