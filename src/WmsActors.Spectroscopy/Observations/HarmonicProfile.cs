namespace WmsActors.Spectroscopy.Observations;

/// <summary>One even harmonic along the scan, signed so that its central peak is positive.</summary>
/// <remarks>The points are 16-bit, as the journal stores them, so that live and replayed results are the same.</remarks>
/// <param name="Order">The harmonic's order: 2, 4, ….</param>
/// <param name="Peak">The central peak, averaged over the crossings of the line.</param>
/// <param name="Scale">Absorbance for one count.</param>
/// <param name="Counts">One value for each point of the <see cref="ProfileGrid"/>.</param>
public sealed record HarmonicProfile(int Order, float Peak, float Scale, ImmutableArray<short> Counts)
{
    /// <summary>The harmonic at a point of the grid, in units of absorbance.</summary>
    public double this[int point] => (double)Scale * Counts[point];

    /// <summary>Rounds a profile to 16 bits of its largest value.</summary>
    public static HarmonicProfile Quantize(int order, double peak, ReadOnlySpan<double> values)
    {
        var largest = 0.0;
        foreach (var value in values)
            largest = Math.Max(largest, Math.Abs(value));

        var scale = (float)(largest / (short.MaxValue - 1));
        var counts = ImmutableArray.CreateBuilder<short>(values.Length);
        foreach (var value in values)
            counts.Add(float.IsNormal(scale) ? (short)Math.Round(value / scale) : (short)0);
        return new(order, (float)peak, scale, counts.MoveToImmutable());
    }
}
