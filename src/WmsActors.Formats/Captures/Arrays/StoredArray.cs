namespace WmsActors.Formats.Captures.Arrays;

/// <summary>An array of any rank in a file.</summary>
/// <param name="Axes">Each axis's length and its stride in bytes. For a matrix, rows come first.</param>
internal sealed record StoredArray(ByteSource Source, long Offset, NumberType Type, (long Length, long Stride)[] Axes)
{
    /// <summary>Whether flattening runs along the first axis first, as in MATLAB, and not the last, as in NumPy.</summary>
    public bool FlattensByColumn { get; init; }

    public long Count => Axes.Aggregate(1L, (count, axis) => count * axis.Length);

    /// <summary>The axes of an array without gaps, whose elements are <paramref name="elementBytes"/> apart.</summary>
    public static (long Length, long Stride)[] Packed(IReadOnlyList<long> shape, long elementBytes, bool columnMajor)
    {
        var axes = new (long, long)[shape.Count];
        for (var i = 0; i < shape.Count; i++)
        {
            var axis = columnMajor ? i : shape.Count - 1 - i;
            axes[axis] = (shape[axis], elementBytes);
            elementBytes *= shape[axis];
        }

        return axes;
    }

    /// <summary>The bytes that a shape needs, as a double so that a hostile shape cannot overflow.</summary>
    public static double BytesFor(IEnumerable<long> shape, long elementBytes) =>
        shape.Aggregate((double)elementBytes, (bytes, length) => length == 0 ? 0 : bytes * length);

    public IEnumerable<ValueRun> Flattened()
    {
        var axes = Axes.Where(axis => axis.Length != 1).DefaultIfEmpty((Length: 1, Stride: Type.Bytes)).ToArray();
        if (!FlattensByColumn)
            Array.Reverse(axes);
        for (long run = 0, runs = Count == 0 ? 0 : Count / axes[0].Length; run < runs; run++)
        {
            var (offset, rest) = (Offset, run);
            foreach (var (length, stride) in axes.Skip(1))
                (offset, rest) = (offset + rest % length * stride, rest / length);
            yield return new(offset, axes[0].Length, axes[0].Stride, Type);
        }
    }
}
