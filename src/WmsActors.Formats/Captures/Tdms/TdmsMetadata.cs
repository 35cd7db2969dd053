using WmsActors.Formats.Captures.Arrays;
using WmsActors.Formats.Text;

namespace WmsActors.Formats.Captures.Tdms;

/// <summary>The objects of a TDMS file. Each segment's metadata changes what the segments before it left.</summary>
internal sealed class TdmsMetadata(Capture capture)
{
    private const uint NoData = 0xFFFFFFFF;
    private const uint SameAsBefore = 0;
    private const uint DaqmxFormatScalers = 0x1269;
    private const uint DaqmxDigitalScalers = 0x126A;
    private const int MaxScalers = 64;
    private const int MaxProperties = 200_000;
    private const int MaxPropertyTextBytes = 256;
    private const long MaxValuesInAChunk = 1L << 40;

    private static readonly DateTimeOffset Epoch = new(1904, 1, 1, 0, 0, 0, TimeSpan.Zero);

    private readonly OrderedDictionary<string, TdmsObject> _objects = [];
    private readonly OrderedDictionary<TdmsObject, bool> _hasData = [];
    private int _properties;

    public IEnumerable<TdmsObject> Objects => _objects.Values;

    /// <summary>The channels that have values in the current segment, in the order of their data.</summary>
    public IEnumerable<(TdmsObject Channel, RawIndex Index)> Current =>
        _hasData.Where(entry => entry.Value && entry.Key.Index!.Values > 0).Select(entry => (entry.Key, entry.Key.Index!));

    public void Read(ByteCursor metadata, bool startsNewList)
    {
        if (startsNewList)
            _hasData.Clear();
        for (var remaining = metadata.UInt32(); remaining > 0; remaining--)
        {
            var item = ObjectAt(metadata);
            var header = metadata.UInt32();
            _hasData[item] = header != NoData;
            if (header == SameAsBefore && item.Index is null)
                throw metadata.Broken($"{Wording.Quoted(item.Path)} refers to an earlier index, and has none");
            if (header is not (NoData or SameAsBefore))
                item.Index = ReadIndex(metadata, header, item);
            for (var count = metadata.UInt32(); count > 0; count--)
                ReadProperty(metadata, item);
        }
    }

    private TdmsObject ObjectAt(ByteCursor metadata)
    {
        var path = metadata.Text(metadata.UInt32());
        if (_objects.TryGetValue(path, out var known))
            return known;
        if (_objects.Count > 2 * Capture.MaxChannels)
            throw capture.TooManyChannels();

        var added = _objects[path] = new(path);
        return added.Names is null
            ? throw metadata.Broken($"{Wording.Quoted(path)} is not the path of a group or a channel")
            : added;
    }

    private static RawIndex ReadIndex(ByteCursor metadata, uint header, TdmsObject item)
    {
        var (type, dimensions, values) = (metadata.UInt32(), metadata.UInt32(), metadata.UInt64());
        if (dimensions != 1 || values > MaxValuesInAChunk || (type == TdmsTypes.Void && values > 0))
            throw metadata.Broken(
                $"{Wording.Quoted(item.Path)} promises {values} values of type {type} in {dimensions} dimensions");
        if (item.Index is { Type: not TdmsTypes.Void } earlier && earlier.Type != type)
            throw metadata.Broken($"{Wording.Quoted(item.Path)} changes its type");

        if (header is DaqmxFormatScalers or DaqmxDigitalScalers)
            return ReadDaqmxIndex(metadata, new(type, (long)values, 0), header == DaqmxDigitalScalers);
        var bytes = type == TdmsTypes.Text
            ? (long)Math.Min(metadata.UInt64(), MaxValuesInAChunk)
            : (long)values * (TdmsTypes.BytesOf(type)
                ?? throw metadata.Broken($"{Wording.Quoted(item.Path)} has the unknown type {type}"));
        return new(type, (long)values, bytes);
    }

    private static RawIndex ReadDaqmxIndex(ByteCursor metadata, RawIndex index, bool digital)
    {
        var scalers = ReadList(metadata, () =>
        {
            var (type, buffer, offset) = (TdmsTypes.DaqmxNumberOf(metadata.UInt32()), (int)metadata.UInt32(), metadata.UInt32());
            metadata.Skip(digital ? 1 : 4);
            return digital
                ? new DaqmxScaler(metadata.UInt32(), new(NumberKind.Bit, 1, BitIndex: (int)(offset % 8)), buffer, offset / 8)
                : new DaqmxScaler(metadata.UInt32(), type, buffer, offset);
        });
        var rowBytes = ReadList(metadata, () => (long)metadata.UInt32());
        return scalers.All(scaler =>
            (uint)scaler.Buffer < rowBytes.Length && scaler.ByteOffset + (scaler.Type?.Bytes ?? 1) <= rowBytes[scaler.Buffer])
            ? index with { Scalers = scalers, RowBytes = rowBytes }
            : throw metadata.Broken("a DAQmx value lies outside its buffer");
    }

    private static ImmutableArray<T> ReadList<T>(ByteCursor metadata, Func<T> read) =>
        metadata.UInt32() is var count and > 0 and <= MaxScalers
        ? [.. Enumerable.Range(0, (int)count).Select(_ => read())]
        : throw metadata.Broken($"a DAQmx channel must have 1 to {MaxScalers} scalers and buffers");

    private void ReadProperty(ByteCursor metadata, TdmsObject item)
    {
        var name = metadata.Text(metadata.UInt32());
        var value = ReadValue(metadata, metadata.UInt32());
        var needed = name is "unit_string" or "NI_Number_Of_Scales" || name.StartsWith("wf_", StringComparison.Ordinal)
            || name.StartsWith("NI_Scal", StringComparison.Ordinal);
        if (value is null || !needed || name.Length > MaxPropertyTextBytes)
            return;

        if (!item.Properties.ContainsKey(name) && ++_properties > MaxProperties)
            throw capture.Error($"the file has more scaling properties than the limit of {MaxProperties}.");
        item.Properties[name] = value;
    }

    private static object? ReadValue(ByteCursor metadata, uint type)
    {
        if (TdmsTypes.NumberOf(type) is { } number)
            return (number with { BigEndian = metadata.BigEndian }).Decode(metadata.Bytes(number.Bytes));
        if (type == TdmsTypes.TimeStamp)
        {
            var (first, second) = (metadata.UInt64(), metadata.UInt64());
            var (seconds, fraction) = metadata.BigEndian ? (first, second) : (second, first);

            // Writers without a clock leave the time near the epoch.
            return seconds is > 2_000_000_000 and < 10_000_000_000
                ? Epoch.AddTicks(
                    (long)seconds * TimeSpan.TicksPerSecond
                        + (long)Math.Round(Math.ScaleB(fraction, -64) * TimeSpan.TicksPerSecond))
                : null;
        }

        var value = metadata.Part(type == TdmsTypes.Text
            ? metadata.UInt32()
            : TdmsTypes.BytesOf(type) ?? throw metadata.Broken($"a property has the unknown type {type}"));
        return type == TdmsTypes.Text && value.Remaining <= MaxPropertyTextBytes ? value.Text(value.Remaining) : null;
    }
}
