using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using WmsActors.Spectroscopy.Numerics;

namespace WmsActors.Signals.Demodulation;

/// <summary>
/// Complex FIR filters whose real part is even and whose imaginary part is odd, applied to evenly spaced windows.
/// </summary>
/// <remarks>
/// Folding each window about its middle halves the multiplications. Two filters meet three windows at a time, which gives
/// twelve independent sums for ten loads and fits the sixteen registers of AVX2.
/// </remarks>
internal sealed class FilterBank
{
    private const int WidestLanes = 16;

    private readonly float[] _taps;
    private readonly int _firstTap, _half, _length;

    /// <param name="filters">All of one odd length, of 31 or more. Only their first halves are read.</param>
    public FilterBank(IReadOnlyList<Complex[]> filters)
    {
        _length = filters[0].Length;
        _half = (_length / 2 / WidestLanes + 1) * WidestLanes;
        ArgumentOutOfRangeException.ThrowIfLessThan(_length, _half);
        _taps = GC.AllocateArray<float>(2 * _half * filters.Count + Alignment.LineBytes / sizeof(float), pinned: true);
        _firstTap = Alignment.FirstAligned(_taps);
        foreach (var (row, filter) in filters.Index())
        {
            var taps = TapsOf(row);
            for (var k = 0; k < _length / 2; k++)
                (taps[k], taps[_half + k]) = ((float)filter[k].Real, (float)filter[k].Imaginary);

            // The middle sample is folded onto itself.
            taps[_length / 2] = (float)(filter[_length / 2].Real / 2);
        }
    }

    /// <summary>Sets each output row to its filter's response to the windows that start at 0, step, 2·step and so on.</summary>
    /// <param name="firstRow">The filter of the first output row; the others follow it.</param>
    public void Apply(ReadOnlySpan<float> samples, int step, int firstRow, ReadOnlySpan<Complex[]> outputs)
    {
        if (Vector512.IsHardwareAccelerated)
            Apply<WideLanes<float>>(samples, step, firstRow, outputs);
        else
            Apply<PortableLanes<float>>(samples, step, firstRow, outputs);
    }

    // Where the rows or windows do not come out even, the last is done twice.
    internal void Apply<TLanes>(ReadOnlySpan<float> samples, int step, int firstRow, ReadOnlySpan<Complex[]> outputs)
        where TLanes : struct, ILanes<TLanes, float>
    {
        Span<Complex> sums = stackalloc Complex[6];
        for (var row = 0; row < outputs.Length; row += 2)
        {
            var other = Math.Min(row + 1, outputs.Length - 1);
            Complex[] left = outputs[row], right = outputs[other];
            for (int a = 0, last = left.Length - 1; a <= last; a += 3)
            {
                int b = Math.Min(a + 1, last), c = Math.Min(a + 2, last);
                Block<TLanes>(in TapsOf(firstRow + row)[0], in TapsOf(firstRow + other)[0],
                    in samples.Slice(a * step, _length)[0],
                    in samples.Slice(b * step, _length)[0], in samples.Slice(c * step, _length)[0], sums);
                (left[a], left[b], left[c], right[a], right[b], right[c]) =
                    (sums[0], sums[1], sums[2], sums[3], sums[4], sums[5]);
            }
        }
    }

    private Span<float> TapsOf(int row) => _taps.AsSpan(_firstTap + 2 * _half * row, 2 * _half);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Block<TLanes>(
        ref readonly float left, ref readonly float right, ref readonly float a, ref readonly float b, ref readonly float c,
        Span<Complex> sums)
        where TLanes : struct, ILanes<TLanes, float>
    {
        TLanes evenLeftA = 0, evenLeftB = 0, evenLeftC = 0, evenRightA = 0, evenRightB = 0, evenRightC = 0;
        TLanes oddLeftA = 0, oddLeftB = 0, oddLeftC = 0, oddRightA = 0, oddRightB = 0, oddRightC = 0;
        for (nint half = _half, early = 0, late = _length - TLanes.Count; early < half; early += TLanes.Count,
            late -= TLanes.Count)
        {
            TLanes evenLeft = TLanes.Load(in left, early), oddLeft = TLanes.Load(in left, half + early);
            TLanes evenRight = TLanes.Load(in right, early), oddRight = TLanes.Load(in right, half + early);

            TLanes before = TLanes.Load(in a, early), after = TLanes.LoadReversed(in a, late);
            TLanes sum = before + after, difference = before - after;
            evenLeftA = TLanes.MultiplyAdd(sum, evenLeft, evenLeftA);
            evenRightA = TLanes.MultiplyAdd(sum, evenRight, evenRightA);
            oddLeftA = TLanes.MultiplyAdd(difference, oddLeft, oddLeftA);
            oddRightA = TLanes.MultiplyAdd(difference, oddRight, oddRightA);

            (before, after) = (TLanes.Load(in b, early), TLanes.LoadReversed(in b, late));
            (sum, difference) = (before + after, before - after);
            evenLeftB = TLanes.MultiplyAdd(sum, evenLeft, evenLeftB);
            evenRightB = TLanes.MultiplyAdd(sum, evenRight, evenRightB);
            oddLeftB = TLanes.MultiplyAdd(difference, oddLeft, oddLeftB);
            oddRightB = TLanes.MultiplyAdd(difference, oddRight, oddRightB);

            (before, after) = (TLanes.Load(in c, early), TLanes.LoadReversed(in c, late));
            (sum, difference) = (before + after, before - after);
            evenLeftC = TLanes.MultiplyAdd(sum, evenLeft, evenLeftC);
            evenRightC = TLanes.MultiplyAdd(sum, evenRight, evenRightC);
            oddLeftC = TLanes.MultiplyAdd(difference, oddLeft, oddLeftC);
            oddRightC = TLanes.MultiplyAdd(difference, oddRight, oddRightC);
        }

        sums[0] = new(evenLeftA.Sum(), oddLeftA.Sum());
        sums[1] = new(evenLeftB.Sum(), oddLeftB.Sum());
        sums[2] = new(evenLeftC.Sum(), oddLeftC.Sum());
        sums[3] = new(evenRightA.Sum(), oddRightA.Sum());
        sums[4] = new(evenRightB.Sum(), oddRightB.Sum());
        sums[5] = new(evenRightC.Sum(), oddRightC.Sum());
    }
}
