namespace WmsActors.Formats.Captures;

/// <summary>
/// Reads some channels of a capture side by side, a block at a time, in memory that does not grow with the file.
/// </summary>
public abstract class SampleReader
{
    private const int ValuesPerBlock = 1 << 18;
    private const long MissingBits = 0x7FF8_0000_0000_0BAD;

    private readonly double[][] _blocks;

    private protected SampleReader(int channelCount)
    {
        BlockLength = Math.Min(ValuesPerBlock / Math.Max(1, channelCount), 1 << 13);
        _blocks = [.. Enumerable.Range(0, channelCount).Select(_ => new double[BlockLength])];
        Counts = new int[channelCount];
    }

    /// <summary>The share of the data that has been read.</summary>
    public abstract double Progress { get; }

    /// <summary>
    /// The recording that the block belongs to, from 0, in a file that holds several which do not follow in time.
    /// </summary>
    public int Recording { get; private protected set; }

    /// <summary>An empty cell: a NaN that keeps the samples after it in their places.</summary>
    internal static double Missing { get; } = BitConverter.Int64BitsToDouble(MissingBits);

    private protected int BlockLength { get; }

    private protected int[] Counts { get; }

    /// <summary>One channel's part of the block. It is shorter than the others' only where the channel ends.</summary>
    public ReadOnlySpan<double> this[int channel] => _blocks[channel].AsSpan(0, Counts[channel]);

    /// <summary>Whether the value stands for an empty cell, not for a NaN in the file.</summary>
    public static bool IsMissing(double value) => BitConverter.DoubleToInt64Bits(value) == MissingBits;

    /// <summary>Moves to the next block and gives its length; 0 at the end.</summary>
    /// <exception cref="InputException">The file is broken here.</exception>
    public int ReadBlock()
    {
        Fill(_blocks);
        return Counts.DefaultIfEmpty().Max();
    }

    /// <summary>The interval, over all that has been read so far.</summary>
    public abstract SampleInterval? IntervalOf(int channel);

    private protected abstract void Fill(double[][] block);
}
