using WmsActors.Pipeline.Journal;

namespace WmsActors.Pipeline.Facts;

/// <summary>
/// One thing that a station must remember wherever it runs next, such as a trip. Of two copies, the higher version holds.
/// </summary>
/// <param name="Version">Microseconds since 1970, or one more than the version that it replaced if that is higher.</param>
/// <param name="Body">A <c>FactBody</c> message.</param>
internal sealed record StationFact(string Station, string Name, long Version, ReadOnlyMemory<byte> Body) : ISerialized;

/// <summary>The versions that the sender holds. The receiver sends it each fact of which it has a newer one.</summary>
/// <param name="Facts">Without their bodies.</param>
/// <param name="IsAnswer">Whether this follows the facts that the receiver's own list called for.</param>
internal sealed record FactsHeld(ImmutableArray<StationFact> Facts, bool IsAnswer) : ISerialized;
