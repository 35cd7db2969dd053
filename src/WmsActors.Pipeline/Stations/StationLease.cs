using WmsActors.Instruments.Devices;

namespace WmsActors.Pipeline.Stations;

/// <summary>
/// Until when this node may drive a station that could move to another. It runs on the monotonic clock, which goes on
/// while a process is frozen, so a node that wakes finds it lapsed before hearing from anyone.
/// </summary>
internal sealed class StationLease(TimeProvider time)
{
    private long _until = long.MinValue;
    private volatile bool _isRevoked;

    public bool IsHeld => Covers(time.GetTimestamp());

    /// <summary>For a station that no other node can run.</summary>
    public static StationLease Permanent(TimeProvider time) => new(time) { _until = long.MaxValue };

    public bool Covers(long timestamp) => !_isRevoked && timestamp <= Volatile.Read(ref _until);

    /// <summary>Drivers call this before every write, since one call to a driver may last far longer than a lease.</summary>
    public void Require()
    {
        if (!IsHeld)
            throw new FencedException();
    }

    public void Extend(long from, TimeSpan duration) =>
        Volatile.Write(ref _until, Math.Max(_until, from + (long)(duration.TotalSeconds * time.TimestampFrequency)));

    public void Revoke() => _isRevoked = true;
}

internal sealed class FencedException() : DeviceException("this node has not heard from a majority of the cluster");
