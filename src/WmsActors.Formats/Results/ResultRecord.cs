using WmsActors.Spectroscopy.Retrieval;

namespace WmsActors.Formats.Results;

/// <summary>One measurement as users get it, from every command and protocol.</summary>
/// <param name="Time">When its last sample was taken; null for a capture that does not say.</param>
/// <param name="Run">The acquisition that it belongs to.</param>
/// <param name="Sequence">Its place in that run, from 1.</param>
/// <param name="Simulated">Whether simulated instruments made the signal.</param>
public sealed record ResultRecord(
    string Path,
    DateTimeOffset? Time,
    string Run,
    long Sequence,
    GasResult Result,
    int FramesUsed,
    int FramesRejected,
    bool Simulated);
