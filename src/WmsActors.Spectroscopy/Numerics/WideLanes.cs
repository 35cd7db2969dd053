using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace WmsActors.Spectroscopy.Numerics;

/// <summary>A 512-bit register, for processors that have AVX-512.</summary>
internal readonly struct WideLanes<T>(Vector512<T> lanes) : ILanes<WideLanes<T>, T>
{
    private readonly Vector512<T> _lanes = lanes;

    public static int Count => Vector512<T>.Count;

    [MethodImpl(AggressiveInlining)]
    public static implicit operator WideLanes<T>(T value) => new(Vector512.Create(value));

    [MethodImpl(AggressiveInlining)]
    public static WideLanes<T> operator +(WideLanes<T> left, WideLanes<T> right) => new(left._lanes + right._lanes);

    [MethodImpl(AggressiveInlining)]
    public static WideLanes<T> operator -(WideLanes<T> left, WideLanes<T> right) => new(left._lanes - right._lanes);

    [MethodImpl(AggressiveInlining)]
    public static WideLanes<T> operator *(WideLanes<T> left, WideLanes<T> right) => new(left._lanes * right._lanes);

    [MethodImpl(AggressiveInlining)]
    public static WideLanes<T> operator /(WideLanes<T> left, WideLanes<T> right) => new(left._lanes / right._lanes);

    [MethodImpl(AggressiveInlining)]
    public static WideLanes<T> Less(WideLanes<T> left, WideLanes<T> right) =>
        new(Vector512.LessThan(left._lanes, right._lanes));

    [MethodImpl(AggressiveInlining)]
    public static WideLanes<T> Select(WideLanes<T> mask, WideLanes<T> whereSet, WideLanes<T> elsewhere) =>
        new(Vector512.ConditionalSelect(mask._lanes, whereSet._lanes, elsewhere._lanes));

    [MethodImpl(AggressiveInlining)]
    public static bool Any(WideLanes<T> mask) => mask._lanes.As<T, int>() != Vector512<int>.Zero;

    [MethodImpl(AggressiveInlining)]
    public static WideLanes<T> MultiplyAdd(WideLanes<T> left, WideLanes<T> right, WideLanes<T> addend) =>
        new(typeof(T) == typeof(float)
            ? Vector512.MultiplyAddEstimate(left.As<float>(), right.As<float>(), addend.As<float>()).As<float, T>()
            : Vector512.MultiplyAddEstimate(left.As<double>(), right.As<double>(), addend.As<double>()).As<double, T>());

    [MethodImpl(AggressiveInlining)]
    public static WideLanes<T> Min(WideLanes<T> left, WideLanes<T> right) =>
        new(Vector512.MinNative(left._lanes, right._lanes));

    [MethodImpl(AggressiveInlining)]
    public static WideLanes<T> Max(WideLanes<T> left, WideLanes<T> right) =>
        new(Vector512.MaxNative(left._lanes, right._lanes));

    [MethodImpl(AggressiveInlining)]
    public static WideLanes<T> Load(ref readonly T source, nint offset) => new(Vector512.LoadUnsafe(in source, (nuint)offset));

    [MethodImpl(AggressiveInlining)]
    public static WideLanes<T> LoadReversed(ref readonly T source, nint offset) => new(Vector512.Shuffle(
        Load(in source, offset).As<float>(), Vector512.Create(15, 14, 13, 12, 11, 10, 9, 8, 7, 6, 5, 4, 3, 2, 1, 0))
            .As<float, T>());

    [MethodImpl(AggressiveInlining)]
    public (WideLanes<T> Mantissa, WideLanes<T> Exponent) Split()
    {
        var exponent = (As<int>() - Vector512.Create(FloatBits.RootOfHalf)) >> FloatBits.MantissaBits;
        return (new((As<int>() - (exponent << FloatBits.MantissaBits)).As<int, T>()),
            new(Vector512.ConvertToSingle(exponent).As<float, T>()));
    }

    [MethodImpl(AggressiveInlining)]
    public void Store(ref T destination, nint offset) => _lanes.StoreUnsafe(ref destination, (nuint)offset);

    [MethodImpl(AggressiveInlining)]
    public T Sum() => Vector512.Sum(_lanes);

    [MethodImpl(AggressiveInlining)]
    private Vector512<TOther> As<TOther>() => _lanes.As<T, TOther>();
}
