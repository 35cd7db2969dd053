using System.Numerics;

namespace WmsActors.Signals.Demodulation;

/// <summary>Arithmetic on complex amplitudes.</summary>
internal static class Phasors
{
    /// <summary>Σ left · conj(right), whose angle is how far the left leads.</summary>
    public static Complex Correlate(ReadOnlySpan<Complex> left, ReadOnlySpan<Complex> right)
    {
        var sum = Complex.Zero;
        for (var i = 0; i < left.Length; i++)
            sum += left[i] * Complex.Conjugate(right[i]);
        return sum;
    }

    /// <summary>The same angle at unit length; no turn for zero.</summary>
    public static Complex Unit(Complex value) => value.Magnitude is > 0 and var length ? value / length : Complex.One;

    public static Complex Turn(double radians)
    {
        var (sine, cosine) = Math.SinCos(radians);
        return new(cosine, sine);
    }

    public static Complex Power(Complex value, int exponent)
    {
        var power = Complex.One;
        for (var i = 0; i < exponent; i++)
            power *= value;
        return power;
    }
}
