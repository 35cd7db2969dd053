namespace WmsActors.Formats.Captures.Arrays;

/// <summary>Fills a span with a channel's next values, and gives their count; that is less than asked only at the end.</summary>
internal delegate int ValueCursor(Span<double> values);

/// <summary>Values that lie evenly spaced in a file. Every binary format comes down to lists of these.</summary>
internal readonly record struct ValueRun(long Offset, long Count, long Stride, NumberType Type);

internal static class ValueRuns
{
    // Further apart than this, reading what lies between values costs more than seeking.
    private const int MaxDenseStride = 1 << 16;

    public static ValueCursor CursorOver(this ByteSource source, IEnumerable<ValueRun> runs)
    {
        var remaining = runs.GetEnumerator();
        ValueRun run = default;
        return values =>
        {
            var filled = 0;
            while (filled < values.Length)
            {
                if (run.Count == 0)
                {
                    if (!remaining.MoveNext())
                        break;
                    run = remaining.Current;
                    continue;
                }

                var count = (int)Math.Min(
                    Math.Min(run.Count, values.Length - filled),
                    run.Stride > MaxDenseStride ? 1 : ByteSource.MaxReadBytes / run.Stride);
                var stride = count == 1 ? 0 : (int)run.Stride;
                run.Type.Decode(
                    source.Read(run.Offset, (count - 1) * stride + run.Type.Bytes), stride, values.Slice(filled, count));
                run = run with { Offset = run.Offset + count * run.Stride, Count = run.Count - count };
                filled += count;
            }

            return filled;
        };
    }
}
