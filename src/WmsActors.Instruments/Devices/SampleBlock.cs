using System.Buffers;
using WmsActors.Signals;

namespace WmsActors.Instruments.Devices;

/// <summary>
/// One channel's samples of one frame, in a pooled buffer. It has one owner at a time, and the last disposes of it.
/// </summary>
public abstract class SampleBlock : IDisposable
{
    /// <summary>Rents a block for a digitiser's counts, which the caller writes to <paramref name="counts"/>.</summary>
    public static SampleBlock OfCounts(int length, SampleScale scale, out Span<short> counts)
    {
        var block = new CountBlock(length, scale);
        counts = block.Samples;
        return block;
    }

    /// <summary>Rents a block for voltages, which the caller writes to <paramref name="volts"/>.</summary>
    public static SampleBlock OfVolts(int length, out Span<float> volts)
    {
        var block = new VoltBlock(length);
        volts = block.Samples;
        return block;
    }

    public abstract void AddTo(FrameAverager averager);

    /// <summary>A copy of the samples, in volts.</summary>
    public abstract float[] ToVolts();

    public abstract void Dispose();

    private abstract class PooledBlock<T>(int length) : SampleBlock
    {
        // The shared pool keeps a few dozen buffers, and a node has hundreds in flight. The frame queues bound this one.
        private static readonly ArrayPool<T> Pool = ArrayPool<T>.Create(FrameLayout.MaxSamplesPerFrame, maxArraysPerBucket: 8192);

        private T[]? _buffer = Pool.Rent(length);

        public Span<T> Samples => (_buffer ?? throw new ObjectDisposedException(nameof(SampleBlock))).AsSpan(0, length);

        public override void Dispose()
        {
            if (Interlocked.Exchange(ref _buffer, null) is { } buffer)
                Pool.Return(buffer);
        }
    }

    private sealed class CountBlock(int length, SampleScale scale) : PooledBlock<short>(length)
    {
        public override void AddTo(FrameAverager averager) => averager.Add(Samples, scale);

        public override float[] ToVolts() =>
            Array.ConvertAll(Samples.ToArray(), count => (float)(count * scale.VoltsPerCount + scale.OffsetV));
    }

    private sealed class VoltBlock(int length) : PooledBlock<float>(length)
    {
        public override void AddTo(FrameAverager averager) => averager.Add(Samples);

        public override float[] ToVolts() => Samples.ToArray();
    }
}
