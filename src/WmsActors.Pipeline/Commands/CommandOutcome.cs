using WmsActors.Pipeline.Journal;

namespace WmsActors.Pipeline.Commands;

public enum Verdict
{
    Done,

    /// <summary>The station would not do it, or not for every path.</summary>
    Refused,

    /// <summary>No node that can be reached runs the station, or it did not answer.</summary>
    Unavailable,
}

/// <summary>What came of a command to a station.</summary>
/// <param name="Message">For the operator.</param>
public sealed record CommandOutcome(Verdict Verdict, string Message) : ISerialized
{
    /// <summary>For a background, each path that was recorded.</summary>
    public ImmutableArray<PathOutcome> Paths { get; init; } = [];
}

/// <param name="Problem">Why the path keeps the background that it had; null if it has a new one.</param>
public sealed record PathOutcome(string Name, string? Problem);

/// <summary>How to record a background.</summary>
public sealed record BackgroundRequest
{
    public static readonly TimeSpan LongestDuration = TimeSpan.FromMinutes(10);

    /// <summary>The paths that are purged; by default all of the station's.</summary>
    public ImmutableArray<string> Paths { get; init; } = [];

    /// <summary>How long to average; by default as long as four results take, and at least 2 s.</summary>
    public TimeSpan? Duration { get; init; }

    /// <summary>Whether to keep a recording although it holds absorption.</summary>
    public bool Force { get; init; }
}

/// <summary>Why a station's lasers are off until it is reset.</summary>
/// <param name="Reason">The reason code of its failure.</param>
/// <param name="Detail">What the controller said.</param>
public sealed record Trip(DateTimeOffset Time, string Reason, string Detail);
