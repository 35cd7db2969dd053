using WmsActors.Pipeline.Journal;

namespace WmsActors.Pipeline.Paths;

/// <summary>
/// The oldest entries that an outbox holds for a path, as stored. Sent again until they are <see cref="Delivered"/>.
/// </summary>
/// <param name="ThroughId">The outbox's number for the last of them.</param>
/// <param name="SettingsDigest">The settings that they were all observed under.</param>
internal sealed record Deliver(string Path, long ThroughId, ImmutableArray<ReadOnlyMemory<byte>> Entries, string SettingsDigest)
    : ISerialized
{
    /// <summary>Those settings; empty unless the path has asked for them.</summary>
    public ReadOnlyMemory<byte> Settings { get; init; }

    /// <summary>The run that the sender's station is in now, and which is therefore the path's newest.</summary>
    public string? LiveRun { get; init; }
}

/// <summary>The entries up to this one are in the journal.</summary>
internal sealed record Delivered(string Path, long ThroughId) : ISerialized;

/// <summary>Deliver again, with the settings.</summary>
internal sealed record SendSettings(string Path) : ISerialized;

/// <summary>These measurements are in the journal. Only on the path's own node do their observations hold profiles.</summary>
internal sealed record Committed(string Path, ImmutableArray<Measured> Measurements) : ISerialized;

/// <summary>Finish the write in hand and stop, because the path is moving to another node.</summary>
internal sealed record StopPath;
