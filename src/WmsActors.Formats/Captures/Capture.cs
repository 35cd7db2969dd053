namespace WmsActors.Formats.Captures;

/// <summary>An open file of samples, in any format that <see cref="CaptureFile"/> knows. Not thread-safe.</summary>
public abstract class Capture : IDisposable
{
    public const int MaxChannels = 4096;

    private const int MaxNotes = 20;

    private readonly List<CaptureChannel> _channels = [];
    private readonly List<SkippedChannel> _skipped = [];
    private readonly List<string> _notes = [];

    private protected Capture(Stream file, string name) => (File, Name) = (file, name);

    /// <summary>The file's path, for messages.</summary>
    public string Name { get; }

    public IReadOnlyList<CaptureChannel> Channels => _channels;

    /// <summary>What the file holds besides: time columns, text, complex numbers.</summary>
    public IReadOnlyList<SkippedChannel> Skipped => _skipped;

    /// <summary>What the user should know, such as that the file was cut short. Reading may add to it.</summary>
    public IReadOnlyList<string> Notes => _notes;

    private protected Stream File { get; }

    /// <summary>Streams some of <see cref="Channels"/> from their start. A new reader ends the one before.</summary>
    public abstract SampleReader Read(IReadOnlyList<int> channelIndexes);

    public void Dispose()
    {
        Close();
        GC.SuppressFinalize(this);
    }

    internal InputException Error(string problem) => new($"{Name}: {problem}");

    internal void Note(string note)
    {
        if (_notes.Count < MaxNotes && !_notes.Contains($"{Name}: {note}"))
            _notes.Add($"{Name}: {note}");
    }

    internal void Skip(string name, string reason)
    {
        if (_skipped.Count == MaxChannels)
            throw TooManyChannels();
        _skipped.Add(new(name, reason));
    }

    internal InputException TooManyChannels() =>
        Error($"the file has more channels than the limit of {MaxChannels}. Save only those needed.");

    private protected void Add(CaptureChannel channel)
    {
        if (_channels.Count == MaxChannels)
            throw TooManyChannels();
        _channels.Add(channel);
    }

    private protected void Replace(int index, CaptureChannel channel) => _channels[index] = channel;

    private protected virtual void Close() => File.Dispose();
}

/// <summary>A series of real numbers in a capture.</summary>
public sealed record CaptureChannel(string Name)
{
    /// <summary>The TDMS group, within which alone the name is unique.</summary>
    public string? Group { get; init; }

    /// <summary>Null for text, whose rows are counted only as they are read.</summary>
    public long? Count { get; init; }

    /// <summary>
    /// For text with a time column, from the first rows only; <see cref="SampleReader.IntervalOf"/> has the whole span.
    /// </summary>
    public SampleInterval? Interval { get; init; }

    /// <summary>When the first sample was taken, where the file says so in UTC.</summary>
    public DateTimeOffset? Start { get; init; }

    public string? Unit { get; init; }

    /// <summary>Whether this is the time or the index of other channels, and so no detector's signal.</summary>
    public bool IsAxis { get; init; }

    public string FullName => Group is null ? Name : $"{Group}/{Name}";

    /// <summary>1 unless the unit is a fraction of a volt.</summary>
    public double VoltsPerUnit => Labels.VoltsPer(Unit) ?? 1;

    /// <summary>Whether a user may mean this channel by that name: in any case, with or without its group and unit.</summary>
    public bool AnswersTo(string name) =>
        new[] { Name, FullName, Labels.WithoutUnit(Name) }.Contains(name.Trim(), StringComparer.OrdinalIgnoreCase);
}

public sealed record SkippedChannel(string Name, string Reason);
