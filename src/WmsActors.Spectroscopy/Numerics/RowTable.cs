using System.Buffers;
using System.Numerics;
using System.Runtime.InteropServices;

namespace WmsActors.Spectroscopy.Numerics;

/// <summary>
/// A pooled table whose rows are padded to whole vectors. A fit keeps a value and all its derivatives in one row, so
/// that a linear step such as a filter passes over all of them at once.
/// </summary>
internal sealed class RowTable : IDisposable
{
    private readonly double[] _cells;

    public RowTable(int rows, int columns)
    {
        var lanes = Vector<double>.Count;
        (Rows, Stride) = (rows, (columns + lanes - 1) / lanes * lanes);
        _cells = ArrayPool<double>.Shared.Rent(Rows * Stride);
        Clear();
    }

    public int Rows { get; }

    public int Stride { get; }

    public Span<double> this[int row] => _cells.AsSpan(row * Stride, Stride);

    public void Clear() => _cells.AsSpan(0, Rows * Stride).Clear();

    /// <summary>Sets <paramref name="sum"/> to the weighted sum of consecutive rows.</summary>
    public void Combine(int firstRow, ReadOnlySpan<double> weights, Span<double> sum)
    {
        var rows = MemoryMarshal.Cast<double, Vector<double>>(_cells.AsSpan(firstRow * Stride, weights.Length * Stride));
        var sums = MemoryMarshal.Cast<double, Vector<double>>(sum);
        var width = Stride / Vector<double>.Count;
        var block = 0;

        // Three independent sums hide the latency of the multiply-add.
        for (; block + 3 <= width; block += 3)
        {
            Vector<double> first = default, second = default, third = default;
            for (int k = 0, at = block; k < weights.Length; k++, at += width)
            {
                var weight = new Vector<double>(weights[k]);
                first = Vector.FusedMultiplyAdd(weight, rows[at], first);
                second = Vector.FusedMultiplyAdd(weight, rows[at + 1], second);
                third = Vector.FusedMultiplyAdd(weight, rows[at + 2], third);
            }

            (sums[block], sums[block + 1], sums[block + 2]) = (first, second, third);
        }

        for (; block < width; block++)
        {
            Vector<double> total = default;
            for (int k = 0, at = block; k < weights.Length; k++, at += width)
                total = Vector.FusedMultiplyAdd(new Vector<double>(weights[k]), rows[at], total);
            sums[block] = total;
        }
    }

    /// <summary>Sets each row i of <paramref name="products"/> to the inner products of column i with every column.</summary>
    public void MultiplyColumns(RowTable products)
    {
        Span<double> column = Rows <= 1024 ? stackalloc double[Rows] : new double[Rows];
        for (var i = 0; i < products.Rows; i++)
        {
            for (var row = 0; row < Rows; row++)
                column[row] = _cells[row * Stride + i];
            Combine(0, column, products[i]);
        }
    }

    public void Dispose() => ArrayPool<double>.Shared.Return(_cells);
}
