namespace WmsActors.Spectroscopy.Numerics;

/// <summary>
/// A vector register, so that a kernel is written once and compiled for <see cref="WideLanes{T}"/> and
/// <see cref="PortableLanes{T}"/>. Loads and stores are unchecked: a kernel checks its spans before its loop.
/// </summary>
/// <typeparam name="TSelf">The register.</typeparam>
/// <typeparam name="T"><see cref="float"/> or <see cref="double"/>.</typeparam>
internal interface ILanes<TSelf, T>
    where TSelf : struct, ILanes<TSelf, T>
{
    static abstract int Count { get; }

    static abstract implicit operator TSelf(T value);

    static abstract TSelf operator +(TSelf left, TSelf right);

    static abstract TSelf operator -(TSelf left, TSelf right);

    static abstract TSelf operator *(TSelf left, TSelf right);

    static abstract TSelf operator /(TSelf left, TSelf right);

    /// <summary>A mask for <see cref="Select"/> and <see cref="Any"/>.</summary>
    static abstract TSelf Less(TSelf left, TSelf right);

    static abstract TSelf Select(TSelf mask, TSelf whereSet, TSelf elsewhere);

    static abstract bool Any(TSelf mask);

    static abstract TSelf MultiplyAdd(TSelf left, TSelf right, TSelf addend);

    /// <summary>Either argument, if one is NaN.</summary>
    static abstract TSelf Min(TSelf left, TSelf right);

    /// <inheritdoc cref="Min"/>
    static abstract TSelf Max(TSelf left, TSelf right);

    static abstract TSelf Load(ref readonly T source, nint offset);

    /// <summary>Of floats only: the same values as <see cref="Load"/>, last first.</summary>
    static abstract TSelf LoadReversed(ref readonly T source, nint offset);

    /// <summary>Of positive, normal floats only: mantissa · 2^exponent, with the mantissa from √½ up to √2.</summary>
    (TSelf Mantissa, TSelf Exponent) Split();

    void Store(ref T destination, nint offset);

    T Sum();
}

/// <summary>The layout of a float, for <see cref="ILanes{TSelf, T}.Split"/>.</summary>
internal static class FloatBits
{
    public const int MantissaBits = 23, RootOfHalf = 0x3F3504F3;
}
