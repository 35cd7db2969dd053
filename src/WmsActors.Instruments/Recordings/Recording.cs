using WmsActors.Formats;
using WmsActors.Formats.Captures;
using WmsActors.Formats.Text;
using WmsActors.Plant.Model;
using WmsActors.Signals;

namespace WmsActors.Instruments.Recordings;

/// <summary>
/// One capture file as a station sees it: a channel for each path, the right way up, and where the lasers' turns begin.
/// </summary>
internal sealed class Recording
{
    private const int FramesSearched = 16;
    private const long MaxSamplesInMemory = 1L << 27;

    private readonly StationPlan _station;
    private readonly bool _ignoreFileRate;
    private readonly int[] _channels;
    private readonly bool?[] _inverted;

    /// <param name="twin">The other file of the same detectors, which tells their polarity where this one shows no light.</param>
    public Recording(Capture capture, StationPlan station, bool ignoreFileRate, Recording? twin, Action<string> note)
    {
        (Capture, _station, _ignoreFileRate) = (capture, station, ignoreFileRate);
        if ((long)station.Paths.Length * station.Layout.SamplesPerFrame > MaxSamplesInMemory)
            throw new InputException(
                $"one frame of all of the station's paths has more samples than the limit of {MaxSamplesInMemory}. "
                + "Take fewer paths at a time.");

        _channels = ChannelMap.For(capture, station, note);
        _inverted = new bool?[_channels.Length];
        CheckRate(_channels.Select(channel => capture.Channels[channel].Interval));
        FindAlignment();
        foreach (var path in Enumerable.Range(0, _inverted.Length))
            _inverted[path] ??= twin?._inverted[path];

        if (station.Paths.Where((_, path) => _inverted[path] == true).Select(path => Wording.Quoted(path.Name))
            .ToArray() is [_, ..] names)
            note($"{capture.Name}: more light gives a lower voltage on {Wording.AllOf(names)}, so the signal is inverted.");
        if (LitPaths.Count == 0 && station.Layout.DarkMs > 0)
            note($"{capture.Name}: no dark gaps were found where the plant file puts them. Either there is no light, "
                + "or the timing differs.");
    }

    public Capture Capture { get; }

    /// <summary>The first sample at which some laser's turn begins.</summary>
    public int TurnStart { get; private set; }

    /// <summary>The paths whose light showed the timing in the first frame that did.</summary>
    public List<int> LitPaths { get; } = [];

    /// <summary>How many frames come before that one.</summary>
    public long DarkFrames { get; private set; }

    public DateTimeOffset? StartTime => Capture.Channels[_channels[0]].Start;

    /// <summary>Reads the first frame from a sample on, and gives the reader for the rest.</summary>
    /// <exception cref="InputException">There is no whole frame.</exception>
    public FrameReader FirstFrame(long start)
    {
        double[] gains =
            [.. _channels.Select((channel, path) => Capture.Channels[channel].VoltsPerUnit * (_inverted[path] == true ? -1 : 1))];
        var frames = new FrameReader(Capture.Read(_channels), gains, _station.Layout, start);
        if (frames.ReadFrame())
            return frames;

        CheckRate(frames);
        var from = start > 0 ? $" from sample {start}, where the first whole one starts" : "";
        throw new InputException(
            $"{Capture.Name}: the capture is too short: it has {Wording.Count(frames.SamplesRead, "sample")}, "
            + $"and one frame takes {_station.Layout.SamplesPerFrame}{from}. Record for longer, "
            + "or check the plant file's timing.");
    }

    /// <summary>
    /// Checks the rate over all that has been read, which rounded time stamps may tell better than the first rows did.
    /// </summary>
    public void CheckRate(FrameReader frames) =>
        CheckRate(Enumerable.Range(0, _channels.Length).Select(frames.Samples.IntervalOf));

    private void CheckRate(IEnumerable<SampleInterval?> intervals)
    {
        if (!_ignoreFileRate
            && intervals.FirstOrDefault(interval => interval?.Contradicts(_station.Layout.SampleRateHz) == true) is { } wrong)
        {
            throw new InputException(
                $"{Capture.Name}: the file's sample rate is {Math.Round(1 / wrong.Seconds, 3):0.###} Hz, "
                + $"but the plant file has sample_rate_hz = {_station.Layout.SampleRateHz}. Mend the plant file or, "
                + "if the file's times are wrong, use --ignore-file-rate (ignore_file_rate in [station.capture]).");
        }
    }

    private void FindAlignment()
    {
        var frames = FirstFrame(0);
        var found = new bool?[_channels.Length];
        do
        {
            var alignments = Enumerable.Range(0, _channels.Length)
                .Select(path =>
                    (Path: path, Alignment: found[path] is null ? FrameAlignment.Find(_station.Layout, frames[path]) : null))
                .Where(one => one.Alignment is not null).Select(one => (one.Path, Alignment: one.Alignment!.Value)).ToList();
            foreach (var (path, alignment) in alignments)
                found[path] = alignment.Inverted;

            if (LitPaths.Count == 0 && alignments.Count > 0)
            {
                LitPaths.AddRange(alignments.Select(one => one.Path));
                TurnStart = alignments.Select(one => one.Alignment.TurnStart).Order().ElementAt((alignments.Count - 1) / 2);
                DarkFrames = frames.Frames - 1;
            }
        }
        while (found.Contains(null) && frames.Frames < FramesSearched && frames.ReadFrame());

        found.CopyTo(_inverted, 0);
    }
}
