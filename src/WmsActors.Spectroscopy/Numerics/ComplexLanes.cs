using System.Runtime.CompilerServices;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace WmsActors.Spectroscopy.Numerics;

/// <summary>One complex number in each lane.</summary>
internal readonly struct ComplexLanes<TLanes>(TLanes real, TLanes imaginary)
    where TLanes : struct, ILanes<TLanes, double>
{
    public readonly TLanes Real = real, Imaginary = imaginary;

    public TLanes SquaredMagnitude
    {
        [MethodImpl(AggressiveInlining)]
        get => TLanes.MultiplyAdd(Real, Real, Imaginary * Imaginary);
    }

    [MethodImpl(AggressiveInlining)]
    public static ComplexLanes<TLanes> operator +(ComplexLanes<TLanes> left, ComplexLanes<TLanes> right) =>
        new(left.Real + right.Real, left.Imaginary + right.Imaginary);

    [MethodImpl(AggressiveInlining)]
    public static ComplexLanes<TLanes> operator +(ComplexLanes<TLanes> left, TLanes right) =>
        new(left.Real + right, left.Imaginary);

    [MethodImpl(AggressiveInlining)]
    public static ComplexLanes<TLanes> operator *(ComplexLanes<TLanes> left, ComplexLanes<TLanes> right) => new(
        left.Real * right.Real - left.Imaginary * right.Imaginary, left.Real * right.Imaginary + left.Imaginary * right.Real);

    [MethodImpl(AggressiveInlining)]
    public static ComplexLanes<TLanes> operator *(ComplexLanes<TLanes> left, TLanes right) =>
        new(left.Real * right, left.Imaginary * right);

    [MethodImpl(AggressiveInlining)]
    public static ComplexLanes<TLanes> Select(TLanes mask, ComplexLanes<TLanes> whereSet, ComplexLanes<TLanes> elsewhere) =>
        new(TLanes.Select(mask, whereSet.Real, elsewhere.Real), TLanes.Select(mask, whereSet.Imaginary, elsewhere.Imaginary));

    /// <summary>The product with i·<paramref name="factor"/>.</summary>
    [MethodImpl(AggressiveInlining)]
    public ComplexLanes<TLanes> TimesImaginary(double factor) => new(Imaginary * -factor, Real * factor);

    /// <summary>Without the overflow guards of complex division, which line shapes do not need.</summary>
    [MethodImpl(AggressiveInlining)]
    public ComplexLanes<TLanes> Inverse()
    {
        var scale = 1 / SquaredMagnitude;
        return new(Real * scale, 0 - Imaginary * scale);
    }
}
