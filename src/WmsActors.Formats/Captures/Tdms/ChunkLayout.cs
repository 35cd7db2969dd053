using WmsActors.Formats.Captures.Arrays;

namespace WmsActors.Formats.Captures.Tdms;

/// <summary>
/// Where each channel's values lie in a segment's data, which is any number of equal chunks and perhaps a short one.
/// </summary>
internal sealed class ChunkLayout
{
    private readonly (TdmsObject Channel, RawIndex Index)[] _channels;
    private readonly Dictionary<TdmsObject, (RawIndex Index, long Offset)> _places = [];
    private readonly bool _flaggedInterleaved;
    private readonly bool _bigEndian;
    private readonly bool _hasText;

    // Set for interleaved and for DAQmx data.
    private readonly long? _rowBytes;
    private readonly long[]? _bufferOffsets;

    public ChunkLayout((TdmsObject Channel, RawIndex Index)[] channels, bool interleaved, ByteCursor segment)
    {
        (_channels, _flaggedInterleaved, _bigEndian) = (channels, interleaved, segment.BigEndian);
        _hasText = channels.Any(entry => entry.Index.Type == TdmsTypes.Text);
        if (channels.Any(entry => !entry.Index.Scalers.IsEmpty))
        {
            (_bufferOffsets, Bytes) = DaqmxBuffers(segment);
            _places = channels.ToDictionary(entry => entry.Channel, entry => (entry.Index, 0L));
            return;
        }

        // A lone text channel may be flagged as interleaved, and is not.
        interleaved &= channels.Length > 1;
        if (interleaved && (_hasText || channels.Any(entry => entry.Index.Values != channels[0].Index.Values)))
            throw segment.Broken("interleaved channels must be numbers, and equally many");

        var offset = 0L;
        foreach (var (channel, index) in channels)
        {
            _places[channel] = (index, offset);
            offset += interleaved ? index.Bytes / index.Values : index.Bytes;
            Bytes += index.Bytes;
        }

        _rowBytes = interleaved ? offset : null;
    }

    /// <summary>The size of one chunk.</summary>
    public long Bytes { get; }

    public IEnumerable<TdmsObject> Channels => _places.Keys;

    public bool Has(TdmsObject channel) => _places.ContainsKey(channel);

    public bool Is((TdmsObject Channel, RawIndex Index)[] others, bool interleaved, bool isBigEndian) =>
        (_flaggedInterleaved, _bigEndian) == (interleaved, isBigEndian) && _channels.SequenceEqual(others);

    public long CountOf(TdmsObject channel, long dataBytes, bool cutShort)
    {
        var index = _places[channel].Index;
        return dataBytes / Bytes * index.Values
            + ShortChunk(channel, index.Scalers.FirstOrDefault(), dataBytes % Bytes, cutShort).Count;
    }

    /// <param name="scalerId">Which of a DAQmx channel's raw inputs; null for its first.</param>
    public IEnumerable<ValueRun> RunsOf(TdmsObject channel, uint? scalerId, long dataOffset, long dataBytes, bool cutShort)
    {
        var place = _places[channel];
        var scaler = place.Index.Scalers.FirstOrDefault(one => one.Id == scalerId, place.Index.Scalers.FirstOrDefault());
        var type = (scaler.Type ?? TdmsTypes.NumberOf(place.Index.Type) ?? NumberType.Double) with { BigEndian = _bigEndian };
        var (offset, stride) = _bufferOffsets is null
            ? (place.Offset, _rowBytes ?? type.Bytes)
            : (_bufferOffsets[scaler.Buffer] + scaler.ByteOffset, place.Index.RowBytes[scaler.Buffer]);

        var chunks = dataBytes / Bytes;
        if (place.Index.Values * stride == Bytes)
            yield return new(dataOffset + offset, chunks * place.Index.Values, stride, type);
        else if (place.Index.Values == 1)
            yield return new(dataOffset + offset, chunks, Bytes, type);
        else
        {
            for (var chunk = 0L; chunk < chunks; chunk++)
                yield return new(dataOffset + chunk * Bytes + offset, place.Index.Values, stride, type);
        }

        var rest = ShortChunk(channel, scaler, dataBytes % Bytes, cutShort);
        yield return new(dataOffset + chunks * Bytes + (rest.Offset ?? offset), rest.Count, stride, type);
    }

    // The offset is null where it is the same as in a whole chunk.
    private (long? Offset, long Count) ShortChunk(TdmsObject channel, DaqmxScaler scaler, long bytes, bool cutShort)
    {
        var (index, offset) = _places[channel];
        if (bytes == 0 || _hasText)
            return (null, 0);
        if (_bufferOffsets is not null)
            return (null, Math.Clamp((bytes - _bufferOffsets[scaler.Buffer]) / index.RowBytes[scaler.Buffer], 0, index.Values));
        if (_rowBytes is { } row)
            return (null, bytes / row);
        if (cutShort)
            return (null, Math.Clamp((bytes - offset) / (index.Bytes / index.Values), 0, index.Values));

        // In a closed segment every channel is short in proportion, and they are packed back to back.
        long Share(RawIndex of) => (long)((Int128)of.Values * bytes / Bytes);
        return (_channels.TakeWhile(entry => entry.Channel != channel)
            .Sum(entry => Share(entry.Index) * (entry.Index.Bytes / entry.Index.Values)), Share(index));
    }

    private (long[] Offsets, long Bytes) DaqmxBuffers(ByteCursor segment)
    {
        var widths = _channels[0].Index.RowBytes;
        if (_channels.Any(entry => entry.Index.Scalers.IsEmpty || !entry.Index.RowBytes.SequenceEqual(widths)))
            throw segment.Broken("a segment mixes DAQmx data with data of another layout");

        var found = new long[widths.Length];
        var offset = 0L;
        for (var buffer = 0; buffer < widths.Length; buffer++)
        {
            var rows =
                _channels.Max(entry => entry.Index.Scalers.Any(scaler => scaler.Buffer == buffer) ? entry.Index.Values : 0);
            if ((double)rows * widths[buffer] > 1L << 50)
                throw segment.Broken($"a DAQmx buffer promises {rows} rows of {widths[buffer]} bytes");
            found[buffer] = offset;
            offset += rows * widths[buffer];
        }

        return (found, offset);
    }
}
