using System.Numerics;
using System.Runtime.CompilerServices;
using WmsActors.Spectroscopy.Numerics;

namespace WmsActors.Spectroscopy.Shapes;

/// <summary>The Faddeeva function w(z) = exp(-z²) erfc(-iz), whose real part is the Voigt shape.</summary>
public static class Faddeeva
{
    private const int Terms = 28;
    private const double FarRadiusSquared = 100;
    private const double InverseRootPi = 0.5641895835477563;

    private static readonly double Pole = Math.Sqrt(Terms / Math.Sqrt(2));
    private static readonly double[] Coefficients = ExpandInPole();

    /// <summary>w(z), to better than 1e-10 in the upper half plane.</summary>
    public static Complex W(Complex z)
    {
        if (z.Imaginary < 0)
            return 2 * Complex.Exp(-z * z) - W(-z);
        return z.Real * z.Real + z.Imaginary * z.Imaginary > FarRadiusSquared ? Far(z) : Near(z);
    }

    /// <summary>The same for several points at one height.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    internal static ComplexLanes<TLanes> W<TLanes>(TLanes real, double imaginary)
        where TLanes : struct, ILanes<TLanes, double>
    {
        if (imaginary < 0)
            return LaneByLane(real, imaginary);

        var z = new ComplexLanes<TLanes>(real, imaginary);
        var square = z * z;
        var far = (z * ((square + -7) * square + 8.25) * (((square + -7.5) * square + 11.25) * square + -1.875).Inverse())
            .TimesImaginary(InverseRootPi);
        var isNear = TLanes.Less(z.SquaredMagnitude, FarRadiusSquared);
        return TLanes.Any(isNear) ? ComplexLanes<TLanes>.Select(isNear, Near(real, imaginary), far) : far;
    }

    // Only a fit that has strayed to a negative width comes below the axis.
    private static ComplexLanes<TLanes> LaneByLane<TLanes>(TLanes real, double imaginary)
        where TLanes : struct, ILanes<TLanes, double>
    {
        Span<double> reals = stackalloc double[TLanes.Count], imaginaries = stackalloc double[TLanes.Count];
        real.Store(ref reals[0], 0);
        for (var lane = 0; lane < reals.Length; lane++)
        {
            var w = W(new Complex(reals[lane], imaginary));
            (reals[lane], imaginaries[lane]) = (w.Real, w.Imaginary);
        }

        return new(TLanes.Load(in reals[0], 0), TLanes.Load(in imaginaries[0], 0));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static ComplexLanes<TLanes> Near<TLanes>(TLanes real, double imaginary)
        where TLanes : struct, ILanes<TLanes, double>
    {
        var inverse = new ComplexLanes<TLanes>(Pole + imaginary, 0 - real).Inverse();
        var onDisc = new ComplexLanes<TLanes>(Pole - imaginary, real) * inverse;
        TLanes twiceReal = onDisc.Real * 2, lessNorm = 0 - onDisc.SquaredMagnitude, next = 0, afterNext = 0;
        var coefficients = Coefficients;
        for (var k = coefficients.Length - 1; k > 0; k--)
            (next, afterNext) =
                (TLanes.MultiplyAdd(twiceReal, next, TLanes.MultiplyAdd(lessNorm, afterNext, coefficients[k])), next);
        var series = onDisc * next + TLanes.MultiplyAdd(lessNorm, afterNext, coefficients[0]);
        return (series * inverse * 2 + InverseRootPi) * inverse;
    }

    // Without the overflow guards of complex division, which line shapes do not need.
    private static Complex Invert(Complex z) => Complex.Conjugate(z) * (1 / (z.Real * z.Real + z.Imaginary * z.Imaginary));

    // Weideman's rational series (SIAM J. Numer. Anal. 31, 1994).
    private static Complex Near(Complex z)
    {
        var inverse = Invert(new Complex(Pole + z.Imaginary, -z.Real));
        var onDisc = new Complex(Pole - z.Imaginary, z.Real) * inverse;

        // The coefficients are real, so the polynomial needs only a real two-term recurrence.
        double twiceReal = 2 * onDisc.Real, norm = onDisc.Real * onDisc.Real + onDisc.Imaginary * onDisc.Imaginary;
        double next = 0, afterNext = 0;
        for (var k = Terms - 1; k > 0; k--)
            (next, afterNext) = (Coefficients[k] - norm * afterNext + twiceReal * next, next);
        var series = next * onDisc + (Coefficients[0] - norm * afterNext);
        return (2 * series * inverse + InverseRootPi) * inverse;
    }

    // Laplace's continued fraction, five levels deep, multiplied out.
    private static Complex Far(Complex z)
    {
        var square = z * z;
        var numerator = z * ((square - 7) * square + 8.25);
        var denominator = ((square - 7.5) * square + 11.25) * square - 1.875;
        return new Complex(0, InverseRootPi) * numerator * Invert(denominator);
    }

    private static double[] ExpandInPole()
    {
        const int nodes = 2 * Terms;
        var coefficients = new double[Terms];
        for (var node = 1 - nodes; node < nodes; node++)
        {
            double angle = node * Math.PI / nodes, t = Pole * Math.Tan(angle / 2);
            var value = Math.Exp(-t * t) * (Pole * Pole + t * t) / (2 * nodes);
            for (var k = 0; k < Terms; k++)
                coefficients[k] += value * Math.Cos((k + 1) * angle);
        }

        return coefficients;
    }
}
