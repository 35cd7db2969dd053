using System.Buffers;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace WmsActors.Spectroscopy.Numerics;

/// <summary>
/// A pooled table whose rows are padded to whole vectors. A fit keeps a value and all its derivatives in one row, so
/// that a linear step such as a filter passes over all of them at once.
/// </summary>
internal sealed class RowTable : IDisposable
{
    private readonly double[] _cells;
    private readonly int _first;

    /// <summary>Its cells hold anything until they are set or cleared.</summary>
    public RowTable(int rows, int columns)
    {
        var lanes = Vector512.IsHardwareAccelerated ? WideLanes<double>.Count : PortableLanes<double>.Count;
        (Rows, Stride) = (rows, (columns + lanes - 1) / lanes * lanes);
        _cells = ArrayPool<double>.Shared.Rent(Rows * Stride + Alignment.LineBytes / sizeof(double));
        _first = Alignment.FirstAligned(_cells);
    }

    public int Rows { get; }

    public int Stride { get; }

    public Span<double> Cells => _cells.AsSpan(_first, Rows * Stride);

    public Span<double> this[int row] => _cells.AsSpan(_first + row * Stride, Stride);

    /// <summary>Sets <paramref name="sum"/>, which is whole vectors long, to the weighted sum of consecutive rows.</summary>
    public void Combine(int firstRow, ReadOnlySpan<double> weights, Span<double> sum, int firstColumn = 0) =>
        Combine(Cells[(firstRow * Stride + firstColumn)..], weights.Length, weights, weightStride: 1, sum);

    /// <summary>Sets each row i of <paramref name="products"/> to the inner products of column i with every column.</summary>
    public void MultiplyColumns(RowTable products)
    {
        for (var i = 0; i < products.Rows; i++)
            Combine(Cells, Rows, Cells[i..], Stride, products[i]);
    }

    public void Dispose() => ArrayPool<double>.Shared.Return(_cells);

    // Three vectors of columns at a time, even and odd rows apart: six sums hide the latency of the multiply-add. Each
    // column is summed in the same order at any width.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    internal static void Combine<TLanes>(
        ReadOnlySpan<double> rows, int count, nint stride, ReadOnlySpan<double> weights, nint weightStride, Span<double> sum)
        where TLanes : struct, ILanes<TLanes, double>
    {
        if (sum.Length % TLanes.Count != 0
            || (count > 0 && ((count - 1) * stride + sum.Length > rows.Length || (count - 1) * weightStride >= weights.Length)))
            throw new ArgumentException("The rows and weights do not cover the sum.", nameof(sum));

        ref var weight = ref MemoryMarshal.GetReference(weights);
        for (int first = 0, last = sum.Length - TLanes.Count; first <= last; first += 3 * TLanes.Count)
        {
            int second = Math.Min(first + TLanes.Count, last), third = Math.Min(second + TLanes.Count, last);
            ref readonly double a = ref rows[first], b = ref rows[second], c = ref rows[third];
            TLanes evenA = 0, evenB = 0, evenC = 0, oddA = 0, oddB = 0, oddC = 0;
            for (nint cell = 0, end = count * stride, at = 0; cell < end; cell += stride, at += weightStride)
            {
                TLanes share = Unsafe.Add(ref weight, at);
                evenA = TLanes.MultiplyAdd(share, TLanes.Load(in a, cell), evenA);
                evenB = TLanes.MultiplyAdd(share, TLanes.Load(in b, cell), evenB);
                evenC = TLanes.MultiplyAdd(share, TLanes.Load(in c, cell), evenC);
                if ((cell += stride) == end)
                    break;

                share = Unsafe.Add(ref weight, at += weightStride);
                oddA = TLanes.MultiplyAdd(share, TLanes.Load(in a, cell), oddA);
                oddB = TLanes.MultiplyAdd(share, TLanes.Load(in b, cell), oddB);
                oddC = TLanes.MultiplyAdd(share, TLanes.Load(in c, cell), oddC);
            }

            (evenA + oddA).Store(ref sum[first], 0);
            (evenB + oddB).Store(ref sum[second], 0);
            (evenC + oddC).Store(ref sum[third], 0);
        }
    }

    private void Combine(ReadOnlySpan<double> rows, int count, ReadOnlySpan<double> weights, int weightStride, Span<double> sum)
    {
        if (Vector512.IsHardwareAccelerated)
            Combine<WideLanes<double>>(rows, count, Stride, weights, weightStride, sum);
        else
            Combine<PortableLanes<double>>(rows, count, Stride, weights, weightStride, sum);
    }
}
