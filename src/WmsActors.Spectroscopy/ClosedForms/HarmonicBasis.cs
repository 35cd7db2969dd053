namespace WmsActors.Spectroscopy.ClosedForms;

/// <summary>
/// The central harmonics of a Lorentzian and a Gaussian line: the columns P(m) and Q(m) of the paper's matrix M.
/// </summary>
public static class HarmonicBasis
{
    /// <summary>The highest order served.</summary>
    public const int MaxOrder = 32;

    private static readonly double RootPiLn2 = Math.Sqrt(Math.PI * Math.Log(2));

    /// <summary>
    /// Sets <paramref name="lorentz"/> to p_n(m) (equation 18) and <paramref name="gauss"/> to q_n(m) (equation 19).
    /// </summary>
    /// <param name="modulationIndex">m, above 0.</param>
    /// <param name="orders">Even orders from 0 to <see cref="MaxOrder"/>.</param>
    /// <param name="lorentz">One value an order.</param>
    /// <param name="gauss">One value an order.</param>
    public static void Evaluate(double modulationIndex, ReadOnlySpan<int> orders, Span<double> lorentz, Span<double> gauss)
    {
        var highest = 0;
        foreach (var order in orders)
            highest = Math.Max(highest, order / 2);

        var square = modulationIndex * modulationIndex;
        var root = Math.Sqrt(1 + square);
        Span<double> powers = stackalloc double[MaxOrder / 2 + 1], bessels = stackalloc double[MaxOrder / 2 + 1];
        powers[0] = 1 / root;
        for (var k = 1; k <= highest; k++)
            powers[k] = powers[k - 1] * square / ((root + 1) * (root + 1));
        ScaledBesselI(square * Math.Log(2) / 2, bessels[..(highest + 1)]);

        for (var i = 0; i < orders.Length; i++)
        {
            var halfEpsilon = orders[i] == 0 ? 0.5 : 1;
            lorentz[i] = halfEpsilon * powers[orders[i] / 2];
            gauss[i] = halfEpsilon * RootPiLn2 * bessels[orders[i] / 2];
        }
    }

    /// <summary>The condition number of MᵀM (section 2.4).</summary>
    public static double ConditionNumber(double modulationIndex, ReadOnlySpan<int> orders)
    {
        Span<double> p = stackalloc double[orders.Length], q = stackalloc double[orders.Length];
        Evaluate(modulationIndex, orders, p, q);
        double pp = Dot(p, p), pq = Dot(p, q), qq = Dot(q, q);
        var larger = (pp + qq) / 2 + Math.Sqrt((pp - qq) * (pp - qq) / 4 + pq * pq);
        return larger * larger / (pp * qq - pq * pq);
    }

    internal static double Dot(ReadOnlySpan<double> left, ReadOnlySpan<double> right)
    {
        var sum = 0.0;
        for (var i = 0; i < left.Length; i++)
            sum += left[i] * right[i];
        return sum;
    }

    // exp(-z) I_k(z) for all k at once: the ratios I_k / I_(k-1) recur stably downward, and I_0 + 2 Σ I_k = exp(z).
    private static void ScaledBesselI(double z, Span<double> values)
    {
        double ratio = 0, tail = 0;
        for (var k = values.Length + 8 + (int)(7 * Math.Sqrt(z)); k > 0; k--)
        {
            ratio = z / (2 * k + z * ratio);
            tail = ratio * (1 + tail);
            if (k < values.Length)
                values[k] = ratio;
        }

        values[0] = 1 / (1 + 2 * tail);
        for (var k = 1; k < values.Length; k++)
            values[k] *= values[k - 1];
    }
}
