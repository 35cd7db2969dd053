using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace WmsActors.Signals;

/// <summary>What a digitiser's counts mean: volts = counts × gain + offset.</summary>
/// <param name="VoltsPerCount">The gain.</param>
/// <param name="OffsetV">The voltage of count 0.</param>
public readonly record struct SampleScale(double VoltsPerCount, double OffsetV)
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    internal void ToVolts(ReadOnlySpan<short> counts, Span<float> volts)
    {
        float gain = (float)VoltsPerCount, offset = (float)OffsetV;
        var blocks = MemoryMarshal.Cast<short, Vector<short>>(counts);
        var halves = MemoryMarshal.Cast<float, Vector<float>>(volts);
        for (var block = 0; block < blocks.Length; block++)
        {
            Vector.Widen(blocks[block], out var low, out var high);
            halves[2 * block] = Vector.ConvertToSingle(low) * gain + new Vector<float>(offset);
            halves[2 * block + 1] = Vector.ConvertToSingle(high) * gain + new Vector<float>(offset);
        }

        for (var sample = blocks.Length * Vector<short>.Count; sample < counts.Length; sample++)
            volts[sample] = counts[sample] * gain + offset;
    }
}
