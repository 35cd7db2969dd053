using System.IO.Compression;
using System.Runtime.InteropServices;
using System.Text;
using PureHDF;

namespace WmsActors.Files.Tests.Support;

/// <summary>Writes small .npy and MAT files.</summary>
internal static class ArrayFiles
{
    public static byte[] Raw<T>(params T[] values)
        where T : unmanaged => MemoryMarshal.AsBytes(values.AsSpan()).ToArray();

    public static byte[] Npy(string type, string shape, byte[] data, bool fortran = false)
    {
        var header = Encoding.ASCII.GetBytes($"{{'descr': {type}, 'fortran_order': {fortran}, 'shape': ({shape}), }}\n");
        return [0x93, .. "NUMPY"u8, 1, 0, .. Raw((ushort)header.Length), .. header, .. data];
    }

    public static byte[] Mat(params byte[][] variables) => [.. MatHeader(1), .. variables.SelectMany(variable => variable)];

    public static byte[] Doubles(string name, int[] shape, params double[] values) =>
        Variable(name, 6, shape, Element(9, Raw(values)));

    public static byte[] Variable(string name, int classAndFlags, int[] shape, params byte[][] content) => Element(
        14, [.. Element(6, Raw(classAndFlags, 0)), .. Element(5, Raw(shape)), .. Element(1, Encoding.ASCII.GetBytes(name)),
            .. content.SelectMany(part => part)]);

    public static byte[] Struct(string name, params (string Name, byte[] Value)[] fields) => Variable(
        name, 2, [1, 1],
        [Element(
            5,
            Raw(16)), Element(1, Encoding.ASCII.GetBytes(string.Concat(fields.Select(field => field.Name.PadRight(16, '\0'))))),
            .. fields.Select(field => field.Value)]);

    public static byte[] Element(int type, byte[] data) => data.Length is > 0 and <= 4
        ? [.. Raw((short)type, (short)data.Length), .. data, .. new byte[4 - data.Length]]
        : [.. Raw(type, data.Length), .. data, .. new byte[-data.Length & 7]];

    public static byte[] Compressed(byte[] variable)
    {
        using var packed = new MemoryStream();
        using (var zlib = new ZLibStream(packed, CompressionLevel.Fastest, leaveOpen: true))
            zlib.Write(variable);
        return [.. Raw(15, (int)packed.Length), .. packed.ToArray()];
    }

    /// <summary>HDF5 behind MATLAB's header.</summary>
    public static byte[] Mat73(H5File content)
    {
        using var file = new MemoryStream();
        content.Write(file, new H5WriteOptions(Filters: [PureHDF.Filters.DeflateFilter.Id]) { UserBlockSize = 512 });
        return [.. MatHeader(2), .. file.ToArray()[128..]];
    }

    private static byte[] MatHeader(byte version) =>
        [.. Encoding.ASCII.GetBytes("MATLAB MAT-file".PadRight(124)), 0, version, .. "IM"u8];
}
