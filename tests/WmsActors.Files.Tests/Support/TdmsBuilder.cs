using System.Runtime.InteropServices;
using System.Text;

namespace WmsActors.Files.Tests.Support;

/// <summary>Writes TDMS files segment by segment.</summary>
internal sealed class TdmsBuilder(bool bigEndian = false)
{
    public const uint Int16 = 2;
    public const uint Int32 = 3;
    public const uint Double = 10;
    public const uint Complex = 0x10000D;

    private readonly List<byte> _file = [];

    public byte[] Bytes => [.. _file];

    public byte[] Data<T>(params T[] values)
        where T : unmanaged =>
        [.. MemoryMarshal.AsBytes(values.AsSpan()).ToArray().Chunk(Marshal.SizeOf<T>())
            .SelectMany(bytes => bigEndian ? bytes.Reverse() : bytes)];

    public byte[] Channel(string name, uint type, long values, params (string Name, object Value)[] properties) =>
        Item(name, [.. Data(20u, type, 1u), .. Data(values)], properties);

    public byte[] TextChannel(string name, long values, long bytes) =>
        Item(name, [.. Data(28u, 0x20u, 1u), .. Data(values, bytes)], []);

    public byte[] AsBefore(string name, params (string Name, object Value)[] properties) => Item(name, Data(0u), properties);

    public byte[] WithoutData(string name) => Item(name, Data(uint.MaxValue), []);

    /// <summary>16-bit DAQmx values at a byte offset in the rows of one of the buffers.</summary>
    public byte[] Daqmx(
        string name, long values, uint buffer, uint offset, uint[] rowBytes, params (string Name, object Value)[] properties) =>
            Item(
        name, [.. Data(0x1269u, uint.MaxValue, 1u), .. Data(values),
            .. Data(1u, 3u, buffer, offset, 0u, 0u, (uint)rowBytes.Length), .. Data(rowBytes)], properties);

    public byte[] DigitalLine(string name, long values, uint bit) =>
        Item(name, [.. Data(0x126Au, 5u, 1u), .. Data(values), .. Data(1u, 0u, 0u, bit), 0, .. Data(0u, 1u, 2u)], []);

    /// <param name="items">Null for a segment without metadata.</param>
    public TdmsBuilder Segment(
        byte[][]? items, byte[] data, bool interleaved = false, bool newList = true, long? statedBytes = null)
    {
        byte[] metadata = items is null ? [] : [.. Data(items.Length), .. items.SelectMany(item => item)];
        var flags = 0x08 | (items is null ? 0 : newList ? 0x06 : 0x02) | (interleaved ? 0x20 : 0) | (bigEndian ? 0x40 : 0);
        _file.AddRange(
            [.. "TDSm"u8, (byte)flags, 0, 0, 0, .. Data(4713),
                .. Data(statedBytes ?? metadata.Length + data.Length, metadata.Length), .. metadata, .. data]);
        return this;
    }

    private byte[] Item(string name, byte[] index, (string Name, object Value)[] properties) =>
        [.. Text($"/'rack'/'{name}'"), .. index, .. Data(properties.Length),
            .. properties.SelectMany(property => Text(property.Name).Concat(Value(property.Value)))];

    private byte[] Value(object value) => value switch
    {
        string text => [.. Data(0x20), .. Text(text)],
        int number => [.. Data(7, number)],
        DateTimeOffset time when (long)(time - new DateTimeOffset(1904, 1, 1, 0, 0, 0, default)).TotalSeconds is var seconds =>
            [.. Data(0x44), .. bigEndian ? Data(seconds, 0) : Data(0, seconds)],
        _ => [.. Data(Double), .. Data((double)value)],
    };

    private byte[] Text(string text) => [.. Data(Encoding.UTF8.GetByteCount(text)), .. Encoding.UTF8.GetBytes(text)];
}
