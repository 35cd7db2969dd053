namespace WmsActors.Instruments.Simulation;

/// <summary>
/// The SplitMix64 generator (Steele, Lea and Flood). It costs nothing to seed, so each frame has a stream of its own, and
/// a simulation does not depend on which frames were dropped or on the order of threads.
/// </summary>
internal struct SplitMix
{
    private ulong _state;

    public SplitMix(params ReadOnlySpan<long> keys)
    {
        foreach (var key in keys)
            _state = Next() ^ unchecked((ulong)key);
    }

    public ulong Next()
    {
        var bits = _state += 0x9E3779B97F4A7C15;
        bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9;
        bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EB;
        return bits ^ (bits >> 31);
    }

    /// <summary>Uniform from 0 up to 1.</summary>
    public double NextFraction() => (Next() >> 11) / (double)(1UL << 53);
}
