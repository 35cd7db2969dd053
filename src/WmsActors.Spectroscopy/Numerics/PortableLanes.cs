using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace WmsActors.Spectroscopy.Numerics;

/// <summary>The register that any processor has: 256 bits with AVX2, otherwise 128, in software if need be.</summary>
internal readonly struct PortableLanes<T>(Vector<T> lanes) : ILanes<PortableLanes<T>, T>
{
    private readonly Vector<T> _lanes = lanes;

    public static int Count => Vector<T>.Count;

    [MethodImpl(AggressiveInlining)]
    public static implicit operator PortableLanes<T>(T value) => new(Vector.Create(value));

    [MethodImpl(AggressiveInlining)]
    public static PortableLanes<T> operator +(PortableLanes<T> left, PortableLanes<T> right) => new(left._lanes + right._lanes);

    [MethodImpl(AggressiveInlining)]
    public static PortableLanes<T> operator -(PortableLanes<T> left, PortableLanes<T> right) => new(left._lanes - right._lanes);

    [MethodImpl(AggressiveInlining)]
    public static PortableLanes<T> operator *(PortableLanes<T> left, PortableLanes<T> right) => new(left._lanes * right._lanes);

    [MethodImpl(AggressiveInlining)]
    public static PortableLanes<T> operator /(PortableLanes<T> left, PortableLanes<T> right) => new(left._lanes / right._lanes);

    [MethodImpl(AggressiveInlining)]
    public static PortableLanes<T> Less(PortableLanes<T> left, PortableLanes<T> right) =>
        new(Vector.LessThan(left._lanes, right._lanes));

    [MethodImpl(AggressiveInlining)]
    public static PortableLanes<T> Select(PortableLanes<T> mask, PortableLanes<T> whereSet, PortableLanes<T> elsewhere) =>
        new(Vector.ConditionalSelect(mask._lanes, whereSet._lanes, elsewhere._lanes));

    [MethodImpl(AggressiveInlining)]
    public static bool Any(PortableLanes<T> mask) => mask._lanes.As<T, int>() != Vector<int>.Zero;

    [MethodImpl(AggressiveInlining)]
    public static PortableLanes<T> MultiplyAdd(PortableLanes<T> left, PortableLanes<T> right, PortableLanes<T> addend) =>
        new(typeof(T) == typeof(float)
            ? Vector.MultiplyAddEstimate(left.As<float>(), right.As<float>(), addend.As<float>()).As<float, T>()
            : Vector.MultiplyAddEstimate(left.As<double>(), right.As<double>(), addend.As<double>()).As<double, T>());

    [MethodImpl(AggressiveInlining)]
    public static PortableLanes<T> Min(PortableLanes<T> left, PortableLanes<T> right) =>
        new(Vector.MinNative(left._lanes, right._lanes));

    [MethodImpl(AggressiveInlining)]
    public static PortableLanes<T> Max(PortableLanes<T> left, PortableLanes<T> right) =>
        new(Vector.MaxNative(left._lanes, right._lanes));

    [MethodImpl(AggressiveInlining)]
    public static PortableLanes<T> Load(ref readonly T source, nint offset) => new(Vector.LoadUnsafe(in source, (nuint)offset));

    [MethodImpl(AggressiveInlining)]
    public static PortableLanes<T> LoadReversed(ref readonly T source, nint offset)
    {
        var loaded = Load(in source, offset).As<float>();
        var reversed = Count == Vector128<float>.Count
            ? Vector128.Shuffle(loaded.AsVector128(), Vector128.Create(3, 2, 1, 0)).AsVector()
            : Count == Vector256<float>.Count
                ? Vector256.Shuffle(loaded.AsVector256(), Vector256.Create(7, 6, 5, 4, 3, 2, 1, 0)).AsVector()
                : Vector512.Shuffle(loaded.AsVector512(), Vector512.CreateSequence(15, -1)).AsVector();
        return new(reversed.As<float, T>());
    }

    [MethodImpl(AggressiveInlining)]
    public (PortableLanes<T> Mantissa, PortableLanes<T> Exponent) Split()
    {
        var exponent = (As<int>() - Vector.Create(FloatBits.RootOfHalf)) >> FloatBits.MantissaBits;
        return (new((As<int>() - (exponent << FloatBits.MantissaBits)).As<int, T>()),
            new(Vector.ConvertToSingle(exponent).As<float, T>()));
    }

    [MethodImpl(AggressiveInlining)]
    public void Store(ref T destination, nint offset) => _lanes.StoreUnsafe(ref destination, (nuint)offset);

    [MethodImpl(AggressiveInlining)]
    public T Sum() => Vector.Sum(_lanes);

    [MethodImpl(AggressiveInlining)]
    private Vector<TOther> As<TOther>() => _lanes.As<T, TOther>();
}
