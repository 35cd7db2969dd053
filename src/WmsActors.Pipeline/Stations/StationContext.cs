using WmsActors.Instruments.Devices;
using WmsActors.Pipeline.Journal;
using WmsActors.Plant.Model;
using WmsActors.Signals;

namespace WmsActors.Pipeline.Stations;

/// <summary>What the actors of one station share, and what outlives their restarts.</summary>
internal sealed class StationContext
{
    // How far a demodulator may fall behind before its frames are dropped.
    private const double FrameQueueS = 3;

    /// <param name="measureFor">How long to measure before finishing; by default for ever.</param>
    public StationContext(StationPlan plan, NodeServices node, StationLease lease, TimeSpan? measureFor = null)
    {
        (Plan, Node, Lease, MeasureFor) = (plan, node, lease, measureFor);
        Rack = node.RackFor(plan, node.Time);
        Demodulation = new(plan.Layout, [.. plan.Lasers.Select(laser => laser.Settings.Sweep)], plan.Orders);
        var capacity = Math.Max(2, (int)(FrameQueueS / plan.Layout.FrameS));
        Frames = [.. plan.Paths.Select(_ => new WorkQueue<PathFrame>(capacity))];
    }

    public StationPlan Plan { get; }

    public NodeServices Node { get; }

    public StationLease Lease { get; }

    public TimeSpan? MeasureFor { get; }

    public IRack Rack { get; }

    public DemodulationPlan Demodulation { get; }

    /// <summary>For each path, the frames between the card and its demodulator.</summary>
    public ImmutableArray<WorkQueue<PathFrame>> Frames { get; }

    /// <summary>Set when the station has measured for its time, or its source has ended.</summary>
    public TaskCompletionSource Finished { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);
}

/// <summary>One stretch of frames from an armed card.</summary>
internal abstract record Acquisition(long FrameLimit);

/// <summary>Frames through purged paths, for a background.</summary>
internal sealed record BackgroundAcquisition(long FrameLimit) : Acquisition(FrameLimit);

/// <summary>The frames of a run.</summary>
internal sealed record RunAcquisition(RunStarted Run, long FrameLimit) : Acquisition(FrameLimit)
{
    public Backgrounds? Backgrounds { get; init; }
}

/// <param name="OfPath">In the station's order; null for a path whose recording failed.</param>
/// <param name="RecordedAt">A <see cref="TimeProvider.GetTimestamp"/> value.</param>
/// <param name="AgeThen">How old they counted as at that moment.</param>
internal sealed record Backgrounds(ImmutableArray<Background?> OfPath, long RecordedAt, TimeSpan AgeThen);

/// <summary>One path's share of a <see cref="Frame"/>. Whoever takes it from the queue disposes of its samples.</summary>
internal sealed record PathFrame(Acquisition Acquisition, long Number, long EndTimestamp, SampleBlock Samples);
