using System.Buffers.Binary;
using System.Text;

namespace WmsActors.Formats.Captures.Arrays;

/// <summary>
/// Walks through one stretch of a binary file. A length that reaches past the stretch is refused before it is used.
/// </summary>
internal sealed class ByteCursor(Capture capture, ByteSource source, long position, long end, bool bigEndian)
{
    private const int MaxTextBytes = 4096;

    public ByteSource Source => source;

    public bool BigEndian => bigEndian;

    public long Position { get; private set; } = position;

    public long Remaining => end - Position;

    public uint UInt32() =>
        bigEndian ? BinaryPrimitives.ReadUInt32BigEndian(Bytes(4)) : BinaryPrimitives.ReadUInt32LittleEndian(Bytes(4));

    public ulong UInt64() =>
        bigEndian ? BinaryPrimitives.ReadUInt64BigEndian(Bytes(8)) : BinaryPrimitives.ReadUInt64LittleEndian(Bytes(8));

    public ReadOnlySpan<byte> Bytes(int count) => source.Read(Skip(count), count);

    public string Text(long byteCount)
    {
        var start = Skip(byteCount);
        return byteCount <= MaxTextBytes
            ? Encoding.UTF8.GetString(source.Read(start, (int)byteCount))
            : throw Broken($"a name has {byteCount} bytes, and the limit is {MaxTextBytes}");
    }

    /// <summary>The next bytes as a stretch of their own.</summary>
    public ByteCursor Part(long byteCount) => new(capture, source, Skip(byteCount), Position, bigEndian);

    /// <summary>Moves on, and gives the position before.</summary>
    public long Skip(long byteCount)
    {
        if (byteCount < 0 || byteCount > Remaining)
            throw Broken($"a length field promises {byteCount} bytes where {Remaining} are left");
        Position += byteCount;
        return Position - byteCount;
    }

    public InputException Broken(string problem) =>
        capture.Error($"the file is damaged or cut short near byte {Position}: {problem}.");
}
