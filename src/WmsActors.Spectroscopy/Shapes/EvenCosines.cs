namespace WmsActors.Spectroscopy.Shapes;

/// <summary>The weights that pick even harmonics out of one modulation period.</summary>
internal static class EvenCosines
{
    /// <summary>Sets entry k to ε_n (-1)^k cos(nθ) for order n = 2k, given cos θ. Needs two entries or more.</summary>
    public static void Fill(double cosine, Span<double> weights)
    {
        var step = 1 - 2 * cosine * cosine;
        (weights[0], weights[1]) = (2, 2 * step);
        for (var k = 2; k < weights.Length; k++)
            weights[k] = 2 * step * weights[k - 1] - weights[k - 2];
        weights[0] = 1;
    }
}
