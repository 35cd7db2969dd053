using System.IO.Compression;

namespace WmsActors.Formats.Captures.Arrays;

/// <summary>MATLAB's level 5 files, which versions 5 to 7 write: tagged elements, each variable compressed or not.</summary>
internal sealed class MatReader(ArrayCapture capture)
{
    public const int HeaderBytes = 128;

    private const int MaxDepth = 8;
    private const int MaxRank = 64;
    private const uint MatrixElement = 14;
    private const uint CompressedElement = 15;
    private const uint ComplexFlag = 0x800;

    /// <summary>1 for level 5, 2 for version 7.3, null for what is no MAT file.</summary>
    public static int? VersionOf(ReadOnlySpan<byte> header) => header.Length < HeaderBytes ? null : header[124..] switch
    {
        [0, var version, (byte)'I', (byte)'M'] => version,
        [var version, 0, (byte)'M', (byte)'I'] => version,
        _ => null,
    };

    public static void Read(ArrayCapture capture) => new MatReader(capture).ReadVariables();

    private void ReadVariables()
    {
        var bigEndian = capture.Source.Read(126, 1)[0] == 'M';
        var file = new ByteCursor(capture, capture.Source, HeaderBytes, capture.Source.Stream.Length, bigEndian);
        var variables = new List<ByteCursor>();
        while (file.Remaining > 0)
        {
            var (type, data) = Element(file);
            if (type == CompressedElement)
                variables.Add(Unpack(data));
            else
                variables.Add(type == MatrixElement
                    ? data
                    : throw file.Broken($"an element of type {type} stands where a variable should"));
            if (variables.Count > 2 * Capture.MaxChannels)
                throw capture.TooManyChannels();
        }

        foreach (var variable in variables)
            ReadArray(variable, name: null, depth: 0);
    }

    private ByteCursor Unpack(ByteCursor packed)
    {
        var scratch = capture.Scratch.Stream;
        var start = scratch.Position = scratch.Length;
        capture.Source.Stream.Position = packed.Position;
        using var zlib = new ZLibStream(capture.Source.Stream, CompressionMode.Decompress, leaveOpen: true);
        var buffer = new byte[1 << 16];
        Inflate(buffer.AsSpan(0, 8), required: true);
        var tag = new NumberType(NumberKind.Unsigned, 4, packed.BigEndian);
        var promised = (long)tag.Decode(buffer.AsSpan(4));
        if (tag.Decode(buffer) != MatrixElement || promised > packed.Remaining * ArrayCapture.MaxDeflateRatio)
            throw packed.Broken($"{packed.Remaining} compressed bytes cannot hold the {promised} that they promise");

        capture.CheckRoomToUnpack(promised);
        for (var left = promised; left > 0; left -= buffer.Length)
            scratch.Write(buffer, 0, Inflate(buffer.AsSpan(0, (int)Math.Min(left, buffer.Length)), required: true));

        // Only reading to the end makes zlib check its checksum.
        return Inflate(buffer.AsSpan(0, 8), required: false) < 8
            ? new(capture, capture.Scratch, start, start + promised, packed.BigEndian)
            : throw packed.Broken("a compressed variable is longer than it says");

        int Inflate(Span<byte> bytes, bool required)
        {
            try
            {
                return zlib.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: required);
            }
            catch (Exception exception) when (exception is InvalidDataException or IOException)
            {
                throw packed.Broken("a compressed variable cannot be unpacked");
            }
        }
    }

    private void ReadArray(ByteCursor array, string? name, int depth)
    {
        // An empty field or cell is an element without content.
        if (array.Remaining == 0)
            return;

        var flags = Element(array).Data.UInt32();
        var arrayClass = flags & 0xFF;
        var shape = arrayClass == 17 ? [] : Shape(Element(array).Data);
        var ownName = Element(array).Data;
        name ??= ownName.Text(ownName.Remaining);

        // A variable without a name holds the inner state of the file's objects.
        if (name is "")
            return;

        if (arrayClass is 1 or 2 && depth < MaxDepth)
            ReadMembers(array, name, StoredArray.BytesFor(shape, 1), arrayClass == 2 ? FieldNames(array) : null, depth + 1);
        else if (arrayClass is < 6 or > 15)
            capture.Skip(name, arrayClass switch
            {
                1 or 2 => "nested too deeply",
                4 => "text",
                5 => "a sparse matrix",
                _ => "an object",
            });
        else if ((flags & ComplexFlag) != 0)
            capture.Skip(name, "complex numbers");
        else
            capture.Add(name, Numbers(array, shape));
    }

    // The members of a struct array, or, without field names, of a cell array.
    private void ReadMembers(ByteCursor array, string name, double count, string[]? fields, int depth)
    {
        if (count * (fields?.Length ?? 1) > Capture.MaxChannels)
        {
            capture.Skip(name, $"more than {Capture.MaxChannels} members");
            return;
        }

        for (var i = 0; i < count && fields is not []; i++)
        {
            foreach (var member in fields?.Select(field => count == 1 ? $"{name}.{field}" : $"{name}({i + 1}).{field}")
                ?? [$"{name}{{{i + 1}}}"])
                ReadArray(Element(array).Data, member, depth);
        }
    }

    // MATLAB may store values in a narrower type than their class.
    private static StoredArray Numbers(ByteCursor array, long[] shape)
    {
        var (code, data) = Element(array);
        var (kind, bytes) = code switch
        {
            1 => (NumberKind.Signed, 1),
            2 => (NumberKind.Unsigned, 1),
            3 => (NumberKind.Signed, 2),
            4 => (NumberKind.Unsigned, 2),
            5 => (NumberKind.Signed, 4),
            6 => (NumberKind.Unsigned, 4),
            7 => (NumberKind.Float, 4),
            9 => (NumberKind.Float, 8),
            12 => (NumberKind.Signed, 8),
            13 => (NumberKind.Unsigned, 8),
            _ => throw array.Broken($"numbers cannot have type {code}"),
        };
        if (StoredArray.BytesFor(shape, bytes) != data.Remaining)
            throw data.Broken(
                $"an array of {string.Join('x', shape)} promises other than the {data.Remaining} bytes that it holds");
        return new(
            data.Source,
            data.Position,
            new(kind, bytes, data.BigEndian),
            StoredArray.Packed(shape, bytes, columnMajor: true))
        { FlattensByColumn = true };
    }

    private static long[] Shape(ByteCursor lengths) => lengths.Remaining <= 4 * MaxRank
        ? [.. Enumerable.Range(0, (int)lengths.Remaining / 4).Select(_ => (long)lengths.UInt32())]
        : throw lengths.Broken($"an array has more than {MaxRank} dimensions");

    private static string[] FieldNames(ByteCursor array)
    {
        var width = Element(array).Data.UInt32();
        var names = Element(array).Data;
        var count = width == 0 ? 0 : (int)Math.Min(names.Remaining / width, Capture.MaxChannels + 1);
        return [.. Enumerable.Range(0, count).Select(_ => names.Text(width).Split('\0')[0])];
    }

    private static (uint Type, ByteCursor Data) Element(ByteCursor parent)
    {
        // Up to four bytes of data are packed into the tag, their count in its upper half.
        var tag = parent.UInt32();
        if (tag >> 16 != 0)
            return (tag & 0xFFFF, parent.Part(4).Part(tag >> 16));

        var data = parent.Part(parent.UInt32());
        if (tag != CompressedElement)
            parent.Skip(Math.Min(-data.Remaining & 7, parent.Remaining));
        return (tag, data);
    }
}
