namespace WmsActors.Plant.Model;

/// <summary>Files that stand in for a station's detectors.</summary>
/// <param name="File">The capture.</param>
public sealed record CapturePlan(string File)
{
    /// <summary>A capture of the same paths without absorption; without one, the lasers' own intensity is modelled.</summary>
    public string? Background { get; init; }

    /// <summary>The laser whose turn is the first to begin in the capture; by default that is found from the signal.</summary>
    public string? FirstLaser { get; init; }

    /// <summary>The sample, from 0, at which a frame starts; by default that is found from the signal.</summary>
    public long? StartSample { get; init; }

    /// <summary>Whether the plant file's sample rate holds even where a file states another.</summary>
    public bool IgnoreFileRate { get; init; }
}
