using System.Numerics;
using System.Runtime.InteropServices;
using WmsActors.Signals;

namespace WmsActors.Formats.Captures;

/// <summary>Cuts a capture's channels into frames, in volts. A channel that ends before the others is filled with NaN.</summary>
/// <param name="gains">Volts for each unit of each channel; negative for an inverted detector.</param>
/// <param name="start">The sample at which the first frame starts.</param>
public sealed class FrameReader(SampleReader samples, IReadOnlyList<double> gains, FrameLayout layout, long start)
{
    private readonly float[][] _frame = [.. gains.Select(_ => new float[layout.SamplesPerFrame])];
    private long _blockStart;
    private int _blockLength;

    public SampleReader Samples => samples;

    /// <summary>The frames read so far.</summary>
    public long Frames { get; private set; }

    /// <summary>The sample after the last whole frame.</summary>
    public long EndOfFrame => Frames == 0 ? start : start + layout.FirstSampleOf(Frames - 1) + layout.SamplesPerFrame;

    /// <summary>The samples read so far; at the end, the capture's length.</summary>
    public long SamplesRead => _blockStart + _blockLength;

    /// <summary>One channel's part of the frame; the next read overwrites it.</summary>
    public ReadOnlySpan<float> this[int channel] => _frame[channel];

    /// <summary>False when no whole frame is left.</summary>
    public bool ReadFrame()
    {
        var first = start + layout.FirstSampleOf(Frames);
        for (var filled = 0; filled < layout.SamplesPerFrame;)
        {
            if (first + filled >= SamplesRead)
            {
                (_blockStart, _blockLength) = (SamplesRead, samples.ReadBlock());
                if (_blockLength == 0)
                    return false;
                continue;
            }

            var offset = (int)(first + filled - _blockStart);
            var count = Math.Min(_blockLength - offset, layout.SamplesPerFrame - filled);
            for (var channel = 0; channel < _frame.Length; channel++)
                Copy(
                    samples[channel][Math.Min(offset, samples[channel].Length)..],
                    gains[channel],
                    _frame[channel].AsSpan(filled, count));
            filled += count;
        }

        Frames++;
        return true;
    }

    private static void Copy(ReadOnlySpan<double> values, double gain, Span<float> volts)
    {
        var known = Math.Min(values.Length, volts.Length);
        var blocks = MemoryMarshal.Cast<float, Vector<float>>(volts[..known]);
        var halves = MemoryMarshal.Cast<double, Vector<double>>(values);
        for (var block = 0; block < blocks.Length; block++)
            blocks[block] = Vector.Narrow(gain * halves[2 * block], gain * halves[2 * block + 1]);
        for (var i = blocks.Length * Vector<float>.Count; i < known; i++)
            volts[i] = (float)(gain * values[i]);
        volts[known..].Fill(float.NaN);
    }
}
