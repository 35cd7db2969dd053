using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace WmsActors.Formats.Captures.Arrays;

internal enum NumberKind
{
    Signed,
    Unsigned,
    Float,

    /// <summary>One bit of a byte, as on a digital line.</summary>
    Bit,
}

/// <summary>How a real number is stored.</summary>
/// <param name="Bytes">1, 2, 4 or 8; for a float 2, 4, 8, or 10 for x87's extended format.</param>
internal readonly record struct NumberType(NumberKind Kind, int Bytes, bool BigEndian = false, int BitIndex = 0)
{
    public static NumberType Double { get; } = new(NumberKind.Float, 8, !BitConverter.IsLittleEndian);

    /// <summary>Decodes values that start <paramref name="stride"/> bytes apart.</summary>
    public void Decode(ReadOnlySpan<byte> bytes, int stride, Span<double> values)
    {
        switch (Kind, Bytes)
        {
            case (NumberKind.Signed, 1): Decode<sbyte>(bytes, stride, values); break;
            case (NumberKind.Signed, 2): Decode<short>(bytes, stride, values); break;
            case (NumberKind.Signed, 4): Decode<int>(bytes, stride, values); break;
            case (NumberKind.Signed, 8): Decode<long>(bytes, stride, values); break;
            case (NumberKind.Unsigned, 1): Decode<byte>(bytes, stride, values); break;
            case (NumberKind.Unsigned, 2): Decode<ushort>(bytes, stride, values); break;
            case (NumberKind.Unsigned, 4): Decode<uint>(bytes, stride, values); break;
            case (NumberKind.Unsigned, 8): Decode<ulong>(bytes, stride, values); break;
            case (NumberKind.Float, 2): Decode<Half>(bytes, stride, values); break;
            case (NumberKind.Float, 4): Decode<float>(bytes, stride, values); break;
            case (NumberKind.Float, 8): Decode<double>(bytes, stride, values); break;
            default:
                for (var i = 0; i < values.Length; i++)
                    values[i] = Kind == NumberKind.Bit
                        ? (bytes[i * stride] >> BitIndex) & 1
                        : Extended(bytes.Slice(i * stride, 10));
                break;
        }
    }

    public double Decode(ReadOnlySpan<byte> bytes)
    {
        var value = 0.0;
        Decode(bytes, Bytes, new Span<double>(ref value));
        return value;
    }

    private void Decode<T>(ReadOnlySpan<byte> bytes, int stride, Span<double> values)
        where T : unmanaged, System.Numerics.INumberBase<T>
    {
        var swap = BigEndian == BitConverter.IsLittleEndian;
        if (!swap && stride == Unsafe.SizeOf<T>())
        {
            TensorPrimitives.ConvertTruncating(MemoryMarshal.Cast<byte, T>(bytes)[..values.Length], values);
            return;
        }

        for (var i = 0; i < values.Length; i++)
        {
            var value = MemoryMarshal.Read<T>(bytes.Slice(i * stride, Unsafe.SizeOf<T>()));
            values[i] = double.CreateTruncating(swap ? Swapped(value) : value);
        }
    }

    private static T Swapped<T>(T value)
        where T : unmanaged
    {
        MemoryMarshal.AsBytes(new Span<T>(ref value)).Reverse();
        return value;
    }

    // A 64-bit mantissa with its leading bit written out, then the sign and an exponent biased by 16383.
    private double Extended(ReadOnlySpan<byte> stored)
    {
        Span<byte> bytes = [.. stored];
        if (BigEndian)
            bytes.Reverse();
        var mantissa = System.Buffers.Binary.BinaryPrimitives.ReadUInt64LittleEndian(bytes);
        var exponent = bytes[8] | ((bytes[9] & 0x7F) << 8);
        var size = exponent == 0x7FFF && mantissa << 1 != 0 ? double.NaN : Math.ScaleB(mantissa, exponent - 16383 - 63);
        return bytes[9] < 0x80 ? size : -size;
    }
}
