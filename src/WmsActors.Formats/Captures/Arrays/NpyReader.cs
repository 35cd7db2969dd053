using System.Buffers.Binary;
using System.Globalization;
using System.Text.RegularExpressions;
using WmsActors.Formats.Text;

namespace WmsActors.Formats.Captures.Arrays;

/// <summary>NumPy's .npy, versions 1 to 3: a Python dictionary that describes one array, and then its bytes.</summary>
internal static partial class NpyReader
{
    private const int MaxHeaderBytes = 1 << 18;
    private const int MaxRank = 64;

    public static void Read(ArrayCapture capture)
    {
        var file = new ByteCursor(capture, capture.Source, 6, capture.Source.Stream.Length, bigEndian: false);
        var headerBytes = file.Bytes(2)[0] switch
        {
            1 => BinaryPrimitives.ReadUInt16LittleEndian(file.Bytes(2)),
            2 or 3 => file.UInt32(),
            var version => throw capture.Error($"version {version} of the .npy format is not known."),
        };
        var headerStart = file.Skip(headerBytes);
        if (headerBytes > MaxHeaderBytes)
            throw file.Broken($"its header has {headerBytes} bytes, and the limit is {MaxHeaderBytes}");

        var header = TextFile.Decode(capture.Source.Read(headerStart, (int)headerBytes)).Replace('"', '\'');
        var (order, shapeText, types) = (Order().Match(header), Shape().Match(header), Types().Match(header));
        if (!order.Success || !shapeText.Success || !types.Success)
            throw capture.Error("the .npy header is damaged, or describes nested records. Save a plain array of numbers.");

        var shape = Lengths(shapeText.Groups["lengths"].Value);
        var fields = FieldsOf(types, capture);
        var recordBytes = fields.Sum(field => field.Bytes);
        var promised = StoredArray.BytesFor(shape, recordBytes);
        if (shape.Length > MaxRank || !(promised <= file.Remaining))
            throw capture.Error(
                $"the file is damaged or cut short: its header promises {promised:0} bytes of data, "
                + $"and it holds {file.Remaining}.");
        if (promised < file.Remaining)
            capture.Note($"the {file.Remaining - promised:0} bytes after the array are not read.");

        var axes = StoredArray.Packed(shape, recordBytes, columnMajor: order.Groups["fortran"].Success);
        var offset = file.Position;
        foreach (var field in fields)
        {
            if (field.Type is { } type)
                capture.Add(
                    field.Name,
                    new StoredArray(
                        capture.Source, offset, type, [.. axes, .. StoredArray.Packed(field.Shape, type.Bytes, false)]));
            else if (field.Name is not "")
                capture.Skip(field.Name, field.Meaning);
            offset += field.Bytes;
        }
    }

    private static Field[] FieldsOf(Match types, Capture capture) => types.Groups["plain"].Success
        ? [FieldOf("array", types.Groups["plain"].Value, [], capture)]
        : [.. types.Groups["name"].Captures.Select((name, i) =>
            FieldOf(
                name.Value,
                types.Groups["type"].Captures[i].Value,
                Lengths(types.Groups["lengths"].Captures[i].Value),
                capture))];

    private static Field FieldOf(string name, string typeText, long[] shape, Capture capture)
    {
        if (typeText is "|O")
            throw capture.Error("the array holds pickled Python objects, which are never loaded. Save a plain array of numbers.");
        if (TypeCode().Match(typeText) is not { Success: true } code)
            throw capture.Error($"the NumPy type {Wording.Quoted(typeText)} is not known.");

        var (kind, size) = (code.Groups["kind"].Value[0], int.Parse(code.Groups["size"].Value, CultureInfo.InvariantCulture));
        var bytes = StoredArray.BytesFor(shape, kind == 'U' ? 4L * size : size);
        if (!(bytes <= int.MaxValue))
            throw capture.Error($"the field {Wording.Quoted(name)} promises {bytes:0} bytes in each record.");

        NumberKind? numberKind = (kind, size) switch
        {
            ('i', 1 or 2 or 4 or 8) => NumberKind.Signed,
            ('u', 1 or 2 or 4 or 8) or ('b', 1) => NumberKind.Unsigned,
            ('f', 2 or 4 or 8) => NumberKind.Float,
            _ => null,
        };
        var meaning = kind switch
        {
            'c' => "complex numbers",
            'S' or 'U' => "text",
            'M' or 'm' => "times",
            _ => $"NumPy's type {typeText}",
        };
        return new(
            name, numberKind is null ? null : new(numberKind.Value, size, typeText[0] == '>'), shape, (long)bytes, meaning);
    }

    private static long[] Lengths(string text) =>
        [.. Digits().Matches(text).Select(digits =>
            long.TryParse(digits.Value, CultureInfo.InvariantCulture, out var length) ? length : long.MaxValue)];

    [GeneratedRegex(@"'fortran_order'\s*:\s*(?:(?<fortran>True)|False)")]
    private static partial Regex Order();

    [GeneratedRegex(@"'shape'\s*:\s*\((?<lengths>[0-9L, ]*)\)")]
    private static partial Regex Shape();

    [GeneratedRegex(@"'descr'\s*:\s*(?:'(?<plain>[^']*)'|"
        + @"\[(?>\s*\('(?<name>[^']*)',\s*'(?<type>[^']*)'(?<lengths>(?:,\s*\([0-9, ]*\))?)\),?)+\s*\])")]
    private static partial Regex Types();

    [GeneratedRegex(@"^[<>|=]?(?<kind>[A-Za-z])(?<size>[0-9]{1,8})(?:\[\w+\])?$")]
    private static partial Regex TypeCode();

    [GeneratedRegex("[0-9]+")]
    private static partial Regex Digits();

    private sealed record Field(string Name, NumberType? Type, long[] Shape, long Bytes, string Meaning);
}
