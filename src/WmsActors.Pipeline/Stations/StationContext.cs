using Microsoft.Extensions.Logging;
using WmsActors.Instruments.Devices;
using WmsActors.Pipeline.Journal;
using WmsActors.Pipeline.Monitoring;
using WmsActors.Pipeline.Serialization;
using WmsActors.Pipeline.Upkeep;
using WmsActors.Plant.Model;
using WmsActors.Signals;

namespace WmsActors.Pipeline.Stations;

/// <summary>What the actors of one station share, and what outlives their restarts.</summary>
internal sealed class StationContext
{
    /// <param name="measureFor">How long to measure before finishing; by default for ever.</param>
    public StationContext(StationPlan plan, NodeServices node, StationLease lease, TimeSpan? measureFor = null)
    {
        (Plan, Node, Lease, MeasureFor) = (plan, node, lease, measureFor);
        Rack = node.RackFor(plan, node.Time, lease.Require);
        Activity = new(plan.Name, Rack.Simulated, node.Activity);
        Demodulation = new(plan.Layout, [.. plan.Lasers.Select(laser => laser.Settings.Sweep)], plan.Orders);
        Frames = [.. plan.Paths.Select(_ => new WorkQueue<PathFrame>(FrameRoom.MostFrames(plan)))];
        Outlets = [.. plan.Paths.Select(path => new PathOutlet(path.Name, plan.JournalSettingsFor(path), node))];
        (Memory, Tuning) = (new(plan, Demodulation, node), new(plan));
    }

    public StationPlan Plan { get; }

    public NodeServices Node { get; }

    public StationLease Lease { get; }

    public TimeSpan? MeasureFor { get; }

    /// <summary>Whether the station leaves its rack alone except to record a background.</summary>
    public bool OnlyOnCommand { get; init; }

    /// <summary>Whether it may have run on another node, and tripped there.</summary>
    public bool IsMovable { get; init; }

    public bool MayStart => Lease.IsHeld && (!IsMovable || Node.Facts.IsCaughtUp);

    public StationMemory Memory { get; }

    public StationTuning Tuning { get; }

    public IRack Rack { get; }

    public StationActivity Activity { get; }

    public DemodulationPlan Demodulation { get; }

    /// <summary>For each path, the frames between the card and its demodulator.</summary>
    public ImmutableArray<WorkQueue<PathFrame>> Frames { get; }

    /// <summary>The etalon frame that waits to be read.</summary>
    public WorkQueue<PathFrame> EtalonFrames { get; } = new(capacity: 1);

    public ImmutableArray<PathOutlet> Outlets { get; }

    /// <summary>Set when the station has measured for its time, or its source has ended.</summary>
    public TaskCompletionSource Finished { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);

    /// <summary>Journals a step in the stream of every path.</summary>
    public void Note(RunStarted run, UpkeepStep step)
    {
        foreach (var outlet in Outlets)
            outlet.Note(run, step);
        Log(step.Laser is null ? $"station {Plan.Name}" : $"station {Plan.Name}, laser {step.Laser}", step);
    }

    public void Note(RunStarted run, int path, UpkeepStep step)
    {
        Outlets[path].Note(run, step);
        Log($"path {Plan.Paths[path].Name}", step);
    }

    /// <summary>Journals the trims that a run starts from.</summary>
    public void NoteTrims(RunStarted run)
    {
        foreach (var (index, laser) in Plan.Lasers.Index())
        {
            if (Memory.TrimK(index) is not 0 and var trimK)
                Note(run,
                    new(UpkeepStep.LockResumed, $"the trim is {trimK:+0.000;-0.000} K") { Laser = laser.Name, Value = trimK });
        }
    }

    private void Log(string subject, UpkeepStep step) => Node.Log.UpkeepDone(
        step.Code switch
        {
            UpkeepStep.LockTrimmed or UpkeepStep.LockResumed or UpkeepStep.LockHolding => LogLevel.Debug,
            UpkeepStep.DepthTracked => LogLevel.Debug,
            UpkeepStep.Reset or UpkeepStep.BackgroundStarted or UpkeepStep.BackgroundRecorded => LogLevel.Information,
            _ => LogLevel.Warning,
        },
        subject, step.Detail);
}

/// <summary>One stretch of frames from an armed card.</summary>
/// <param name="Run">The run that it is, or prepares.</param>
internal abstract record Acquisition(RunStarted Run, long FrameLimit);

/// <summary>Frames through purged paths, for a background.</summary>
internal sealed record BackgroundAcquisition(RunStarted Run, long FrameLimit) : Acquisition(Run, FrameLimit);

/// <summary>Frames before a run, of which the etalon reads the last.</summary>
internal sealed record EtalonAcquisition(RunStarted Run) : Acquisition(Run, FrameLimit: 2);

/// <summary>The frames of a run.</summary>
internal sealed record RunAcquisition(RunStarted Run, long FrameLimit) : Acquisition(Run, FrameLimit)
{
    public Backgrounds? Backgrounds { get; init; }
}

/// <param name="OfPath">In the station's order; null for a path whose recording failed.</param>
/// <param name="RecordedAt">A <see cref="TimeProvider.GetTimestamp"/> value.</param>
/// <param name="AgeThen">How old they counted as at that moment.</param>
internal sealed record Backgrounds(ImmutableArray<Background?> OfPath, long RecordedAt, TimeSpan AgeThen);

/// <summary>One path's share of a <see cref="Frame"/>. Whoever takes it from the queue disposes of its samples.</summary>
internal readonly record struct PathFrame(Acquisition Acquisition, long Number, long EndTimestamp, SampleBlock Samples);
