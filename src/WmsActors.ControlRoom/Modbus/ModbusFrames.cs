using System.Buffers.Binary;
using WmsActors.Pipeline.Live;

namespace WmsActors.ControlRoom.Modbus;

/// <summary>Modbus TCP's frames: a header of transaction, protocol, length and unit, and then a function with its data.</summary>
internal static class ModbusFrames
{
    /// <summary>The bytes up to and including the length, which counts those after it.</summary>
    public const int PrefixSize = 6;

    public const int MaxSize = 260;

    private const int Function = 7;
    private const int Data = 8;
    private const int MaxRegisters = 125;
    private const byte ReadHoldingRegisters = 3, ReadInputRegisters = 4;
    private const byte IllegalFunction = 1, IllegalAddress = 2, IllegalValue = 3;

    /// <returns>The size of the whole frame; null if this is not Modbus, after which no frame's start can be found.</returns>
    public static int? SizeOf(ReadOnlySpan<byte> prefix) =>
        Word(prefix, 2) == 0 && PrefixSize + Word(prefix, 4) is var size and >= Data and <= MaxSize ? size : null;

    /// <returns>The size of the reply.</returns>
    public static int Answer(ReadOnlySpan<byte> request, Span<byte> reply, RegisterMap map, LiveBoard board)
    {
        request[..Data].CopyTo(reply);
        var count = request.Length == Data + 4 ? Word(request, Data + 2) : 0;

        // The specification's order of checks: function, quantity, address.
        byte? refusal = request[Function] is not (ReadHoldingRegisters or ReadInputRegisters) ? IllegalFunction
            : count is < 1 or > MaxRegisters ? IllegalValue
            : !map.TryRead(board, Word(request, Data), reply.Slice(Data + 1, 2 * count)) ? IllegalAddress
            : null;
        if (refusal is not null)
            reply[Function] |= 0x80;
        reply[Data] = refusal ?? (byte)(2 * count);

        var size = Data + 1 + (refusal is null ? 2 * count : 0);
        BinaryPrimitives.WriteUInt16BigEndian(reply[4..], (ushort)(size - PrefixSize));
        return size;
    }

    private static int Word(ReadOnlySpan<byte> frame, int at) => BinaryPrimitives.ReadUInt16BigEndian(frame[at..]);
}
