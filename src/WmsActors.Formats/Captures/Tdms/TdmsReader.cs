using System.Buffers.Binary;
using WmsActors.Formats.Captures.Arrays;

namespace WmsActors.Formats.Captures.Tdms;

/// <summary>NI's TDMS: a chain of segments, each with a lead-in, perhaps metadata, and perhaps data.</summary>
internal sealed class TdmsReader(ArrayCapture capture)
{
    private const int LeadInBytes = 28;

    // Bounds the index in memory. Alike segments in a row count once, so a steady recording of any length takes a few.
    private const int MaxIndexEntries = 1_000_000;
    private const int RememberedLayouts = 16;

    private readonly TdmsMetadata _metadata = new(capture);
    private readonly List<Segments> _index = [];
    private readonly List<ChunkLayout> _recentLayouts = [];
    private readonly long _fileBytes = capture.Source.Stream.Length;
    private int _layoutEntries;

    [Flags]
    private enum Contents : uint
    {
        Metadata = 0x02,
        NewObjectList = 0x04,
        RawData = 0x08,
        Interleaved = 0x20,
        BigEndian = 0x40,
    }

    public static void Read(ArrayCapture capture)
    {
        if (capture.Source.Read(0, 4).SequenceEqual("TDSh"u8))
            throw capture.Error("this is a TDMS index, which holds no samples. Name the .tdms file beside it.");

        var reader = new TdmsReader(capture);
        for (var position = 0L; position < reader._fileBytes;)
            position = reader.ReadSegment(position);
        reader.AddChannels();
    }

    // Gives the position of the next segment.
    private long ReadSegment(long start)
    {
        if (_fileBytes - start < LeadInBytes)
            return CutShort();

        var leadIn = capture.Source.Read(start, LeadInBytes);
        if (!leadIn.ContainsAnyExcept((byte)0))
            return CutShort();

        var contents = (Contents)BinaryPrimitives.ReadUInt32LittleEndian(leadIn[4..]);
        var tagged = leadIn.StartsWith("TDSm"u8);
        var rest = new ByteCursor(capture, capture.Source, start + 8, _fileBytes, contents.HasFlag(Contents.BigEndian));
        var (version, segmentBytes, metadataBytes) = (rest.UInt32(), rest.UInt64(), rest.UInt64());
        if (!tagged || version is not (4712 or 4713) || (start == 0 && !contents.HasFlag(Contents.Metadata)))
            throw rest.Broken("no TDMS segment starts where one should");

        var cutShort = segmentBytes > (ulong)rest.Remaining;
        if (cutShort && metadataBytes > (ulong)rest.Remaining)
            return CutShort();

        var segment = rest.Part(cutShort ? rest.Remaining : (long)segmentBytes);
        var described = segment.Part((long)metadataBytes);
        if (contents.HasFlag(Contents.Metadata))
            _metadata.Read(described, contents.HasFlag(Contents.NewObjectList));
        if (contents.HasFlag(Contents.RawData) && segment.Remaining > 0)
            AddData(segment, contents.HasFlag(Contents.Interleaved), cutShort);
        return cutShort ? CutShort() : rest.Position;
    }

    private long CutShort()
    {
        capture.Note("the file was cut short or never closed. It is read as far as it goes.");
        return _fileBytes;
    }

    private void AddData(ByteCursor data, bool interleaved, bool cutShort)
    {
        var layout = LayoutFor([.. _metadata.Current], interleaved, data);
        if (layout.Bytes == 0)
            throw data.Broken("a segment has data that belongs to no channel");
        if (!cutShort && layout.Bytes > _fileBytes)
            throw data.Broken($"a segment promises chunks of {layout.Bytes} bytes, more than the file holds");

        foreach (var channel in layout.Channels)
            channel.Count += layout.CountOf(channel, data.Remaining, cutShort);

        if (_index is [.., var last] && (last.Layout, last.DataBytes, last.CutShort) == (layout, data.Remaining, cutShort)
            && (last.Repeats == 1 || data.Position == last.DataOffset + last.Repeats * last.Spacing))
        {
            _index[^1] = last with { Repeats = last.Repeats + 1, Spacing = (data.Position - last.DataOffset) / last.Repeats };
        }
        else
        {
            _index.Add(new(layout, data.Position, data.Remaining, cutShort, Repeats: 1, Spacing: 0));
        }

        if (_index.Count + 3L * _layoutEntries > MaxIndexEntries)
            throw capture.Error(
                $"the file's index would pass the limit of {MaxIndexEntries} entries. Defragment the file with NI's tools.");
    }

    private ChunkLayout LayoutFor((TdmsObject, RawIndex)[] channels, bool interleaved, ByteCursor data)
    {
        if (_recentLayouts.FindLast(known => known.Is(channels, interleaved, data.BigEndian)) is { } found)
            return found;

        if (_recentLayouts.Count == RememberedLayouts)
            _recentLayouts.RemoveAt(0);
        _recentLayouts.Add(new(channels, interleaved, data));
        _layoutEntries += channels.Length;
        return _recentLayouts[^1];
    }

    private void AddChannels()
    {
        var parents = _metadata.Objects.Where(item => item.Names!.Length < 2).ToLookup(item => item.Names!.FirstOrDefault());
        foreach (var item in _metadata.Objects)
        {
            if (item.Names is not [var group, var name])
                continue;

            var scaling = new TdmsScaling(item, [item, .. parents[group], .. parents[null]], scalerId =>
                capture.Source.CursorOver(RunsOf(item, scalerId)));
            if ((TdmsTypes.OtherContent(item.Index?.Type ?? 0) ?? scaling.Problem) is { } reason)
            {
                capture.Skip($"{group}/{name}", reason);
                continue;
            }

            var offsetS = item.Number("wf_start_offset") is { } offset && Math.Abs(offset) < 1e9 ? offset : 0;
            var channel = new CaptureChannel(name)
            {
                Group = group,
                Count = item.Count,
                Interval = SampleInterval.Of(item.Number("wf_increment") ?? 0),
                Start = (item.Properties.GetValueOrDefault("wf_start_time") as DateTimeOffset?)?.AddSeconds(offsetS),
                Unit = item.Properties.GetValueOrDefault("unit_string") as string,
            };
            capture.Add(channel, scaling.Open);
        }
    }

    private IEnumerable<ValueRun> RunsOf(TdmsObject channel, uint? scalerId)
    {
        foreach (var segments in _index.Where(segments => segments.Layout.Has(channel)))
        {
            for (var i = 0; i < segments.Repeats; i++)
            {
                foreach (var run in segments.Layout.RunsOf(
                    channel, scalerId, segments.DataOffset + i * segments.Spacing, segments.DataBytes, segments.CutShort))
                    yield return run;
            }
        }
    }

    /// <summary>The data of alike segments that follow each other evenly.</summary>
    private readonly record struct Segments(
        ChunkLayout Layout, long DataOffset, long DataBytes, bool CutShort, int Repeats, long Spacing);
}
