using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace WmsActors.Spectroscopy.Numerics;

/// <summary>A load that straddles two cache lines costs as much as two.</summary>
internal static class Alignment
{
    /// <summary>An array needs this many bytes more than it is to hold.</summary>
    public const int LineBytes = 64;

    /// <summary>The first index that starts a cache line. Should the collector move the array, only speed is lost.</summary>
    public static int FirstAligned<T>(T[] array) =>
        (int)(-Unsafe.ByteOffset(ref Unsafe.NullRef<T>(), ref MemoryMarshal.GetArrayDataReference(array)) & (LineBytes - 1))
        / Unsafe.SizeOf<T>();
}
