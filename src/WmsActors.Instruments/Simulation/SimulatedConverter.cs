using MathNet.Numerics.Distributions;
using WmsActors.Plant.Model;
using WmsActors.Signals;

namespace WmsActors.Instruments.Simulation;

/// <summary>
/// The simulated card's converter: offset, white noise, a limited range and few bits. It is pure, seeded and thread-safe.
/// </summary>
public sealed class SimulatedConverter(StationSimulation settings)
{
    // Equally likely values of a unit normal, out to 4.3 σ: a draw is one look-up.
    private static readonly float[] NormalQuantiles =
        [.. Enumerable.Range(0, 1 << 16).Select(rank => (float)Normal.InvCDF(0, 1, (rank + 0.5) / (1 << 16)))];

    public SampleScale Scale { get; } = new(settings.RangeV / (1 << (settings.Bits - 1)), 0);

    public void Digitize(ReadOnlySpan<float> volts, int path, long frame, bool purged, Span<short> counts)
    {
        var random = new SplitMix(settings.Seed, path, frame, purged ? 1 : 0);
        float gain = (float)(1 / Scale.VoltsPerCount), offset = (float)settings.OffsetV, noise = (float)settings.NoiseV;
        var top = (1 << (settings.Bits - 1)) - 1;
        ulong bits = 0;
        for (var sample = 0; sample < volts.Length; sample++)
        {
            bits = sample % 4 == 0 ? random.Next() : bits >> 16;
            var level = MathF.Round((volts[sample] + offset + noise * NormalQuantiles[(ushort)bits]) * gain);
            counts[sample] = (short)Math.Clamp((int)level, -top - 1, top);
        }
    }
}
