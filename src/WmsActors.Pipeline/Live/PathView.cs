using WmsActors.Formats.Results;
using WmsActors.Pipeline.Alarms;
using WmsActors.Spectroscopy.Observations;
using WmsActors.Spectroscopy.Retrieval;

namespace WmsActors.Pipeline.Live;

/// <summary>One path at one moment. All but its age is committed, and so is the same on every node.</summary>
/// <param name="Period">The time from one result to the next.</param>
/// <param name="PlannedPressureAtm">The plant file's pressure.</param>
public sealed record PathView(string Path, string Station, TimeSpan Period, double PlannedPressureAtm)
{
    // Longer than a hand-over between nodes, so that planned work does not trip a control loop.
    internal static readonly TimeSpan Allowance = TimeSpan.FromSeconds(5);

    /// <summary>Whether this node has heard from the path since it started. Until then the rest is empty.</summary>
    public bool IsKnown { get; init; }

    /// <summary>The newest committed result, also when it is stale. A late backlog does not replace it.</summary>
    public ResultRecord? Latest { get; init; }

    /// <summary>The place of <see cref="Latest"/> among all the path's measurements in the journal, from 1.</summary>
    public long Counter { get; init; }

    /// <summary>Since the last frame of <see cref="Latest"/>, on the monotonic clock.</summary>
    public TimeSpan? Age { get; init; }

    /// <summary>Why nothing follows <see cref="Latest"/>, if the station has said.</summary>
    public Interruption? Interruption { get; init; }

    /// <summary>The latest occurrence of every alarm that the path has had, also those that are normal again.</summary>
    public ImmutableArray<Alarm> KnownAlarms { get; init; } = [];

    /// <summary>The alarms that are active or unacknowledged.</summary>
    public IEnumerable<Alarm> Alarms => KnownAlarms.Where(alarm => alarm.State != AlarmState.Normal);

    /// <summary>Null while the plant file's pressure is in force.</summary>
    public double? LivePressureAtm { get; init; }

    /// <summary>The pressure for the next measurement.</summary>
    public double PressureAtm => LivePressureAtm ?? PlannedPressureAtm;

    public TimeSpan StaleAfter => 2 * Period + Allowance;

    /// <summary>Whether there is no result, it is older than <see cref="StaleAfter"/>, or its station has stopped.</summary>
    public bool IsStale => !(Age <= StaleAfter) || Interruption is { IsBrief: false };

    /// <summary>That of <see cref="Latest"/>, or failure when it is stale.</summary>
    public ResultStatus Status => IsStale ? ResultStatus.Failure : Latest!.Result.Status;

    /// <summary>The result, if it describes the process now: not stale, and neither failure nor check.</summary>
    public GasResult? ValidResult => Status.IsValid() ? Latest!.Result : null;
}

/// <param name="Cause">That of the gap that it begins, such as <c>device_fault</c>.</param>
/// <param name="Detail">A device's own message, or empty.</param>
public sealed record Interruption(DateTimeOffset Time, string Cause, string Detail)
{
    /// <summary>Whether the next result is expected at once.</summary>
    internal bool IsBrief => Cause is Journal.GapCauses.FramesDropped or Journal.GapCauses.Moved;
}

/// <summary>A result just committed.</summary>
/// <param name="IsLate">Whether it is from a backlog, and the path has a newer result already.</param>
public sealed record LiveResult(ResultRecord Record, bool IsLate)
{
    internal Aging Age { get; init; }
}

/// <summary>A measurement with all that its result was computed from.</summary>
/// <param name="Settings">With the pressure that was used.</param>
public sealed record LatestObservation(ResultRecord Record, Observation Observation, RetrievalSettings Settings);

/// <summary>What every outlet makes of a result in the same way.</summary>
public static class ResultReadings
{
    public static bool IsValid(this ResultStatus status) => status is not (ResultStatus.Failure or ResultStatus.Check);

    /// <summary>That of the weakest laser.</summary>
    public static double? Transmission(this GasResult result) => result.Lasers.Min(laser => laser.Transmission);
}
