using WmsActors.Formats;
using WmsActors.Formats.Captures;
using WmsActors.Formats.Text;
using WmsActors.Plant.Model;
using WmsActors.Signals;

namespace WmsActors.Instruments.Recordings;

/// <summary>A station's capture and background, checked and lined up with its frames. Not thread-safe.</summary>
public sealed class RecordedStation : IDisposable
{
    private readonly StationPlan _station;
    private readonly Action<string> _note;
    private readonly List<Capture> _files = [];
    private readonly Recording _capture;
    private readonly Recording? _background;
    private readonly long _start;
    private readonly int _backgroundTurns;

    /// <param name="note">Takes what the user should know of the files, as it is found.</param>
    /// <exception cref="InputException">A file is missing, broken or too short, or does not suit the station.</exception>
    public RecordedStation(StationPlan station, CapturePlan source, Action<string> note)
    {
        (_station, _note) = (station, note);
        Plan = new(station.Layout, [.. station.Lasers.Select(laser => laser.Settings.Sweep)], station.Orders);
        IsSimulated = File.Exists(TruthFileOf(source.File));
        try
        {
            var samples = Open(source.File);
            _background = source.Background is null
                ? null
                : new(Open(source.Background), station, source.IgnoreFileRate, twin: null, note);
            _capture = new(samples, station, source.IgnoreFileRate, _background, note);
            (_start, _backgroundTurns) = Align(source);
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public DemodulationPlan Plan { get; }

    /// <summary>Whether <c>wms simulate</c> wrote the capture, as the truth beside it shows.</summary>
    public bool IsSimulated { get; }

    public bool HasBackground => _background is not null;

    /// <summary>Where <c>wms simulate</c> puts the gas that it simulated. The capture itself stays a plain table.</summary>
    public static string TruthFileOf(string capture) => Path.ChangeExtension(capture, ".truth.csv");

    /// <summary>The capture's frames, a channel for each path. The same reader comes each time, one frame further on.</summary>
    public IEnumerable<FrameReader> Frames() => FramesOf(_capture, _start);

    /// <summary>The background's frames, a channel for each path; none without a background.</summary>
    public IEnumerable<float[][]> BackgroundFrames() => _background is null ? [] : FramesOf(_background, _background.TurnStart)
        .Select(frame =>
            _station.Paths.Select((_, path) => LaserOrder.Rotated(frame[path], _station.Layout, _backgroundTurns)).ToArray());

    /// <summary>Each path's background, averaged over all its frames; nulls without a background.</summary>
    /// <exception cref="InputException">The file gives no path a usable background.</exception>
    public Background?[] AverageBackgrounds()
    {
        if (_background is null)
            return new Background?[_station.Paths.Length];

        var averagers = _station.Paths.Select(path => new FrameAverager(Plan, path.SaturationV)).ToArray();
        foreach (var frame in BackgroundFrames())
        {
            for (var path = 0; path < averagers.Length; path++)
                averagers[path].Add(frame[path]);
        }

        var backgrounds = Array.ConvertAll(averagers, averager => averager.TakeBackground());
        var problems = _station.Paths.Zip(backgrounds).Where(pair => pair.Second.Problem is not null)
            .Select(pair =>
                $"{_background.Capture.Name}: this is no background for {Wording.Quoted(pair.First.Name)}: "
                + $"{pair.Second.Problem}.").ToList();
        if (problems.Count == backgrounds.Length)
            throw new InputException($"{problems[0]} Check the plant file's timing, record it again, or leave it out.");
        problems.ForEach(_note);
        return backgrounds;
    }

    /// <summary>When a frame's last sample was taken, if the capture says.</summary>
    public DateTimeOffset? TimeOf(FrameReader frame) =>
        _capture.StartTime?.AddSeconds(frame.EndOfFrame / _station.Layout.SampleRateHz);

    public void Dispose() => _files.ForEach(file => file.Dispose());

    private Capture Open(string path)
    {
        _files.Add(CaptureFile.Open(path));
        return _files[^1];
    }

    private (long Start, int BackgroundTurns) Align(CapturePlan source)
    {
        var lasers = _station.Lasers.Select(laser => laser.Name).ToList();
        if (source.FirstLaser is { } name && !lasers.Contains(name))
            throw new InputException(
                $"the station has no laser {Wording.Quoted(name)}. The first laser must be {Wording.OneOf(lasers)}.");

        var turnStart = source.StartSample ?? _capture.TurnStart;
        int? known = source.FirstLaser is { } first
            ? (lasers.Count - lasers.IndexOf(first)) % lasers.Count
            : source.StartSample is null ? null : 0;
        var turns = lasers.Count == 1 ? default : new LaserOrder(_station, Plan, _capture, turnStart, _background).Find(known);
        var frameStart = turnStart + LaserOrder.SamplesIn(_station.Layout, turns.Capture);
        if (frameStart > 0 && source.StartSample is null)
            _note($"{source.File}: the capture starts in mid-frame. The first whole frame starts at sample {frameStart}.");
        if (turns.Background > 0 || _background?.TurnStart > 0)
            _note($"{source.Background}: the background starts in mid-frame, and has been lined up.");
        return (frameStart, turns.Background);
    }

    private IEnumerable<FrameReader> FramesOf(Recording recording, long firstSample)
    {
        var frames = recording.FirstFrame(firstSample);
        do
            yield return frames;
        while (frames.ReadFrame());

        recording.CheckRate(frames);
        foreach (var remark in recording.Capture.Notes)
            _note(remark);
        if (frames.SamplesRead - frames.EndOfFrame is > 1 and var rest)
            _note($"{recording.Capture.Name}: the last {rest} samples are less than a frame, and are left out.");
    }
}
