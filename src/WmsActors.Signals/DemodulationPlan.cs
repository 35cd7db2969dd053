using WmsActors.Signals.Demodulation;
using WmsActors.Spectroscopy.Observations;

namespace WmsActors.Signals;

/// <summary>The filters for one station's frames. It is immutable, and all the station's paths share one.</summary>
public sealed class DemodulationPlan
{
    /// <summary>The most orders that an observation holds.</summary>
    public const int MaxOrders = 8;

    /// <summary>Designs the filters.</summary>
    /// <param name="layout">The frame's timing.</param>
    /// <param name="lasers">The lasers, in firing order.</param>
    /// <param name="orders">The even orders to keep.</param>
    /// <exception cref="ArgumentException">The timing or the orders cannot be demodulated.</exception>
    public DemodulationPlan(FrameLayout layout, IReadOnlyList<LaserSweep> lasers, IReadOnlyList<int> orders)
    {
        Layout = layout;
        Orders = [.. orders.Distinct().Order()];
        if (Problem(lasers) is { } problem)
            throw new ArgumentException(problem);
        LockIns = [.. lasers.Select(laser => new LockIn(layout, laser, Orders))];
    }

    /// <summary>The frame's timing.</summary>
    public FrameLayout Layout { get; }

    /// <summary>The even orders kept, rising.</summary>
    public ImmutableArray<int> Orders { get; }

    internal ImmutableArray<LockIn> LockIns { get; }

    /// <summary>Where the settled scans of a laser start in a frame.</summary>
    internal IEnumerable<int> ScanStarts(int laser) =>
        Enumerable.Range(Layout.SettlingScans, Layout.ScansPerLaser - Layout.SettlingScans)
        .Select(scan => (int)Layout.SampleAt(laser * Layout.TurnS + scan / Layout.ScanHz));

    /// <summary>
    /// The settled part of the dark gap after a laser's turn: the detector needs time to fall, and timing may be a little off.
    /// </summary>
    internal Range DarkGap(int laser)
    {
        double end = (laser + 1) * Layout.TurnS, length = Layout.DarkMs / 1000;
        return (int)Layout.SampleAt(end - 0.8 * length)..(int)Layout.SampleAt(end - 0.05 * length);
    }

    private string? Problem(IReadOnlyList<LaserSweep> lasers)
    {
        if (!(Layout.SampleRateHz > 0 && Layout.ScanHz > 0 && Layout.DarkMs >= 0))
            return "Rates must be positive, and the dark gap not negative.";
        if (lasers.Count == 0 || lasers.Count != Layout.LaserCount)
            return $"The layout has {Layout.LaserCount} lasers, but {lasers.Count} sweeps were given.";
        if (lasers.Any(laser => !(laser.ScanDepthPerCm > 0 && laser.ModulationDepthPerCm > 0)))
            return "Scan and modulation depths must be positive.";
        if (Layout.SettlingScans < 0 || Layout.SettlingScans >= Layout.ScansPerLaser)
            return "Each laser needs a scan after its settling scans.";
        if (!(Layout.ModulationHz >= FrameLayout.MinPeriodsPerScan * Layout.ScanHz))
            return $"A scan needs {FrameLayout.MinPeriodsPerScan} or more modulation periods.";
        if (!(Layout.FrameS * Layout.SampleRateHz <= FrameLayout.MaxSamplesPerFrame))
            return $"A frame may have at most {FrameLayout.MaxSamplesPerFrame} samples.";
        if (Orders.Length is 0 or > MaxOrders || Orders.Any(order => order < 2 || order % 2 != 0))
            return $"Give one to {MaxOrders} even orders, from 2 up.";
        return Orders[^1] > Layout.HighestOrder ? $"Order {Orders[^1]} is above the Nyquist frequency." : null;
    }
}
