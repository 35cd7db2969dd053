using System.Runtime.CompilerServices;

namespace WmsActors.Spectroscopy.Numerics;

/// <summary>Polynomial interpolation on an even grid.</summary>
internal static class Lagrange
{
    /// <summary>The points that <see cref="SixWeights"/> spans.</summary>
    public const int Six = 6;

    /// <summary>The weights of the six points around a place, and the first of those points.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int SixWeights(double place, Span<double> weights)
    {
        var floor = Math.Floor(place);
        var c = place - floor;
        double a = c + 2, b = c + 1, d = c - 1, e = c - 2, f = c - 3;
        double ab = a * b, cd = c * d, ef = e * f;
        weights[5] = ab * cd * e * (1.0 / 120);
        weights[4] = ab * cd * f * (-1.0 / 24);
        weights[3] = ab * c * ef * (1.0 / 12);
        weights[2] = ab * d * ef * (-1.0 / 12);
        weights[1] = a * cd * ef * (1.0 / 24);
        weights[0] = b * cd * ef * (-1.0 / 120);
        return (int)floor - 2;
    }

    /// <summary>The value at a place, from up to <paramref name="reach"/> points on each side; fewer near the ends.</summary>
    public static double At(ReadOnlySpan<double> values, double place, int reach)
    {
        place = Math.Clamp(place, 0, values.Length - 1);
        var floor = (int)place;
        if (place - floor < 1e-12)
            return values[floor];

        // The barycentric form, whose weights on an even grid are alternating binomial coefficients.
        reach = Math.Min(reach, Math.Min(floor + 1, values.Length - 1 - floor));
        double weight = 1, sum = 0, norm = 0;
        for (var k = 0; k < 2 * reach; k++)
        {
            var point = floor + 1 - reach + k;
            var term = weight / (place - point);
            sum += term * values[point];
            norm += term;
            weight *= -(2.0 * reach - 1 - k) / (k + 1);
        }

        return sum / norm;
    }
}
