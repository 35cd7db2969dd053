using System.Runtime.InteropServices;
using PureHDF;
using PureHDF.Selections;

namespace WmsActors.Formats.Captures.Arrays;

/// <summary>MATLAB's version 7.3, and other HDF5 files. Datasets are unpacked slab by slab to the scratch file.</summary>
internal sealed class Hdf5Reader(ArrayCapture capture, GuardedStream file, bool isMatlab)
{
    private const int MaxDepth = 8;
    private const int SlabValues = 1 << 20;
    private const int MaxChunkBytes = 64 << 20;

    private readonly List<(string Name, StoredArray Array)> _arrays = [];
    private int _objects;

    public static void Read(ArrayCapture capture, bool isMatlab) =>
        new Hdf5Reader(capture, new(capture.Source.Stream), isMatlab).ReadFile();

    private void ReadFile()
    {
        try
        {
            file.Position = 0;
            using var root = H5File.Open(file, leaveOpen: true);
            ReadGroup(root, "", depth: 0);
        }
        catch (Exception exception) when (exception is not InputException)
        {
            // The library has no exception of its own for a damaged file.
            throw new InputException(
                $"{capture.Name}: the HDF5 data is damaged, cut short, or of a kind that is not read here ({exception.Message})",
                exception);
        }

        foreach (var (name, array) in _arrays)
            capture.Add(name, array);
    }

    private void ReadGroup(IH5Group group, string prefix, int depth)
    {
        // MATLAB keeps the contents of cells and objects in groups such as #refs#.
        foreach (var child in group.Children().Where(child => !(isMatlab && child.Name.StartsWith('#'))))
        {
            var name = prefix + child.Name;
            if (++_objects > 2 * Capture.MaxChannels)
                throw capture.TooManyChannels();

            if (child is IH5Dataset dataset)
                ReadDataset(dataset, name);
            else if (child is IH5Group inner && depth < MaxDepth && !inner.AttributeExists("MATLAB_sparse"))
                ReadGroup(inner, name + ".", depth + 1);
            else
                capture.Skip(name, "a sparse matrix, a link, or nested too deeply");
        }
    }

    private void ReadDataset(IH5Dataset dataset, string name)
    {
        var matlabClass = dataset.AttributeExists("MATLAB_class") ? dataset.Attribute("MATLAB_class").Read<string>() : "double";
        var type = TypeOf(dataset.Type);
        if (matlabClass is "char" || dataset.Type.Class is H5DataTypeClass.String or H5DataTypeClass.VariableLength)
            capture.Skip(name, "text");
        else if (dataset.Type.Class is H5DataTypeClass.Compound)
            capture.Skip(name, isMatlab ? "complex numbers" : "records");
        else if (type is null || dataset.AttributeExists("MATLAB_object_decode")
            || dataset.Layout.Class is H5DataLayoutClass.VirtualStorage)
            capture.Skip(name, "a cell array, a struct array or an object");
        else if (dataset.AttributeExists("MATLAB_empty") || dataset.Space.Type is H5DataspaceType.Null)
            _arrays.Add((name, new(capture.Source, 0, type.Value, [(0, 1)])));
        else
            Unpack(dataset, name, type.Value);
    }

    private void Unpack(IH5Dataset dataset, string name, NumberType type)
    {
        long[] shape = [.. dataset.Space.Dimensions.Select(length => (long)Math.Min(length, long.MaxValue))];
        var bytes = StoredArray.BytesFor(shape, type.Bytes);
        var chunk = dataset.Layout.Class is H5DataLayoutClass.Chunked ? dataset.Layout.Chunks : null;
        if (!(bytes + capture.Scratch.Stream.Length <= (double)file.Length * ArrayCapture.MaxDeflateRatio)
            || (chunk is null && bytes > file.Length))
            throw capture.Error(
                $"the file is damaged or cut short: '{name}' promises {bytes:0} bytes, more than the file can hold.");
        if (chunk?.Aggregate((double)type.Bytes, (size, length) => size * length) > MaxChunkBytes)
            throw capture.Error($"'{name}' is stored in chunks larger than the limit of {MaxChunkBytes >> 20} MiB.");
        capture.CheckRoomToUnpack(bytes);

        var start = capture.Scratch.Stream.Length;
        var axes = StoredArray.Packed(shape, type.Bytes, columnMajor: false);
        if (shape is [])
            Write(start, Values(dataset, type, selection: null));
        else if (bytes / type.Bytes / shape.Max() > SlabValues)
            throw capture.TooManyChannels();
        else if (bytes > 0)
            UnpackSlabs(dataset, type, axes, chunk, start);

        // MATLAB lists the axes in the opposite order.
        _arrays.Add((name, new(capture.Scratch, start, type, isMatlab ? [.. Enumerable.Reverse(axes)] : axes)
        {
            FlattensByColumn = isMatlab,
        }));
    }

    // Slabs are cut along the longest axis, at the edges of chunks so that each is decompressed once.
    private void UnpackSlabs(IH5Dataset dataset, NumberType type, (long Length, long Stride)[] axes, ulong[]? chunk, long start)
    {
        var cut = Array.IndexOf(axes, axes.MaxBy(axis => axis.Length));
        var (length, stride) = axes[cut];
        var pieces = axes.Take(cut).Aggregate(1L, (count, axis) => count * axis.Length);
        var thickness = SlabValues / (pieces * stride / type.Bytes);
        if (chunk is not null && (long)chunk[cut] is > 0 and var edge && edge <= 8 * thickness)
            thickness = Math.Max(edge, thickness - thickness % edge);

        var (starts, sizes) = (new ulong[axes.Length], dataset.Space.Dimensions.ToArray());
        for (long first = 0; first < length; first += thickness)
        {
            (starts[cut], sizes[cut]) = ((ulong)first, (ulong)Math.Min(thickness, length - first));
            var slab = Values(dataset, type, new HyperslabSelection(axes.Length, starts, sizes));
            var pieceBytes = (int)(slab.Length / pieces);
            for (var piece = 0; piece < pieces; piece++)
                Write(start + (piece * length + first) * stride, slab.Slice(piece * pieceBytes, pieceBytes));
            file.Renew();
        }
    }

    private void Write(long offset, ReadOnlySpan<byte> bytes)
    {
        capture.Scratch.Stream.Position = offset;
        capture.Scratch.Stream.Write(bytes);
    }

    // Signedness plays no part in copying the bytes.
    private static ReadOnlySpan<byte> Values(IH5Dataset dataset, NumberType type, Selection? selection) => type.Bytes switch
    {
        1 => dataset.Read<byte[]>(selection),
        2 => MemoryMarshal.AsBytes<ushort>(dataset.Read<ushort[]>(selection)),
        4 => MemoryMarshal.AsBytes<uint>(dataset.Read<uint[]>(selection)),
        _ => MemoryMarshal.AsBytes<ulong>(dataset.Read<ulong[]>(selection)),
    };

    private static NumberType? TypeOf(IH5DataType type) => (type.Class, type.Size) switch
    {
        (H5DataTypeClass.FloatingPoint, 2 or 4 or 8) => NumberType.Double with { Bytes = type.Size },
        (H5DataTypeClass.FixedPoint, 1 or 2 or 4 or 8) =>
            NumberType.Double with
            {
                Bytes = type.Size,
                Kind = type.FixedPoint.IsSigned ? NumberKind.Signed : NumberKind.Unsigned,
            },
        _ => null,
    };
}
