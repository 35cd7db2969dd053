namespace WmsActors.Rack.Tests.Support;

/// <summary>The real clock, which a test can put forward. Timers are not hurried by that.</summary>
internal sealed class SkippingTime : TimeProvider
{
    private long _skipped;

    public void Skip(double seconds) => Interlocked.Add(ref _skipped, (long)(seconds * TimestampFrequency));

    public override long GetTimestamp() => base.GetTimestamp() + Interlocked.Read(ref _skipped);
}
