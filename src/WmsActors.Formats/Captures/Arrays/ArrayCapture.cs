namespace WmsActors.Formats.Captures.Arrays;

/// <summary>A capture whose channels can each be read on their own. The readers of the binary formats fill it in.</summary>
internal sealed class ArrayCapture(Stream file, string name) : Capture(file, name)
{
    /// <summary>The most that is unpacked to a temporary file, for formats that cannot be read in place.</summary>
    public const long MaxUnpackedBytes = 8L << 30;

    /// <summary>The most that zlib can shrink anything.</summary>
    public const int MaxDeflateRatio = 1032;

    private const int FewestValuesOfAnUnnamedAxis = 16;
    private const int MaxScatteredValues = 1 << 20;
    private const int PreviewValues = 1 << 14;

    private readonly List<Func<ValueCursor>> _cursors = [];
    private readonly HashSet<int> _leadingColumns = [];
    private ByteSource? _scratch;

    public ByteSource Source { get; } = new(file, name);

    /// <summary>Where unpacked data goes. Write it all before reading any, at the stream's end.</summary>
    public ByteSource Scratch => _scratch ??= new(InputFile.Scratch(), Name);

    public void Add(CaptureChannel channel, Func<ValueCursor> open, bool mayBeUnnamedAxis = false)
    {
        if (mayBeUnnamedAxis)
            _leadingColumns.Add(_cursors.Count);
        Add(channel);
        _cursors.Add(open);
    }

    /// <summary>A matrix gives a channel for each row or column along its shorter side; any other array gives one.</summary>
    public void Add(string arrayName, StoredArray array)
    {
        var axes = array.Axes.Where(axis => axis.Length != 1).ToArray();
        if (array.Count > 0 && axes is [var rows, var columns])
        {
            var (across, along) = rows.Length < columns.Length ? (rows, columns) : (columns, rows);
            for (var i = 0; i < across.Length; i++)
            {
                ValueRun[] run = [new(array.Offset + i * across.Stride, along.Length, along.Stride, array.Type)];
                Add(
                    new($"{arrayName}[{i}]") { Count = along.Length },
                    () => array.Source.CursorOver(run),
                    mayBeUnnamedAxis: i == 0);
            }
        }
        else if (axes.Length > 2 && array.Count > MaxScatteredValues && !array.FlattensByColumn
            && axes[0].Stride < axes[^1].Stride)
        {
            Skip(arrayName, $"a Fortran-ordered array of {axes.Length} dimensions and more than {MaxScatteredValues} values");
        }
        else
        {
            Add(new(arrayName) { Count = array.Count, Unit = Labels.UnitIn(arrayName) }, () =>
                array.Source.CursorOver(array.Flattened()));
        }
    }

    public void CheckRoomToUnpack(double bytes)
    {
        if (Scratch.Stream.Length + bytes > MaxUnpackedBytes)
            throw Error(
                $"unpacked, the file is larger than the limit of {MaxUnpackedBytes >> 30} GiB. Save it as .npy or TDMS, "
                + "which are read in place.");
    }

    /// <summary>Marks the channels that are the time or index of others, and gives those others their interval.</summary>
    public void FindTimeAxes()
    {
        for (var index = 0; index < Channels.Count; index++)
        {
            var axis = Channels[index];
            var shortName = axis.Name[(axis.Name.LastIndexOf('.') + 1)..];
            var named = Labels.MeansTime(shortName);
            if (!named && !Labels.SuggestsAxis(shortName)
                && !(_leadingColumns.Contains(index) && axis.Count >= FewestValuesOfAnUnnamedAxis))
                continue;

            var timed = Enumerable.Range(0, Channels.Count)
                .Where(other =>
                    other != index && Channels[other].Count == axis.Count && Channels[other].Group == axis.Group).ToArray();
            if (timed is [] || Follow(index, mustBeEven: !named) is not { } time)
                continue;

            Replace(index, axis with { IsAxis = true });
            foreach (var other in timed.Where(other => Channels[other].Interval is null))
                Replace(other, Channels[other] with { Interval = time.Interval });
        }
    }

    public override SampleReader Read(IReadOnlyList<int> channelIndexes) =>
        new Reader([.. channelIndexes.Select(index => Channels[index])], [.. channelIndexes.Select(index => _cursors[index]())]);

    private protected override void Close()
    {
        _scratch?.Stream.Dispose();
        base.Close();
    }

    // Null for what is no axis. An index, or a clock's ticks of unknown length, is an axis that gives no interval.
    private TimeTrack? Follow(int index, bool mustBeEven)
    {
        var (cursor, values) = (_cursors[index](), new double[Math.Min(PreviewValues, Channels[index].Count ?? 0)]);
        var count = cursor(values);
        if (!(mustBeEven ? TimeTrack.RisesEvenly(values) : TimeTrack.Rises(values)))
            return null;

        var secondsPerUnit = Labels.SecondsPer(Channels[index].Unit);
        var track = new TimeTrack(secondsPerUnit);
        if (secondsPerUnit is null && values.All(double.IsInteger))
            return track;

        for (long place = 0; count > 0; count = cursor(values))
        {
            foreach (var value in values.AsSpan(0, count))
                track.Add(value, place++);
        }

        if (track.RestartPlace is not null && mustBeEven)
            return null;
        if ((track.RestartPlace ?? track.GapPlace) is { } jump)
            Note($"the time jumps at sample {jump}. The samples are read as if none were missing.");
        return track;
    }

    private sealed class Reader(CaptureChannel[] channels, ValueCursor[] cursors) : SampleReader(channels.Length)
    {
        private readonly double _total = channels.Sum(channel => (double)(channel.Count ?? 0));
        private long _read;

        public override double Progress => _total == 0 ? 1 : _read / _total;

        public override SampleInterval? IntervalOf(int channel) => channels[channel].Interval;

        private protected override void Fill(double[][] block)
        {
            for (var channel = 0; channel < block.Length; channel++)
                _read += Counts[channel] = cursors[channel](block[channel]);
        }
    }
}
