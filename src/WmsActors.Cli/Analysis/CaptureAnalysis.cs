using WmsActors.Cli.Plots;
using WmsActors.Formats;
using WmsActors.Formats.Results;
using WmsActors.Formats.Text;
using WmsActors.Instruments.Recordings;
using WmsActors.Plant.Model;
using WmsActors.Signals;
using WmsActors.Spectroscopy.Retrieval;

namespace WmsActors.Cli.Analysis;

/// <summary>
/// Takes a capture's frames through the same demodulation and retrieval as a running plant, without actors or a journal.
/// </summary>
internal sealed class CaptureAnalysis(StationPlan station, RecordedStation recording, string run, Action<string> note)
{
    private readonly IPathAnalysis[] _paths = station.Method == RetrievalMethod.Fit2f1f
        ? ByWaveform(station, recording)
        : [.. station.Paths.Zip(recording.AverageBackgrounds(), (path, background) =>
            new ObservationAnalysis(new FrameAverager(recording.Plan, path.SaturationV), background))];
    private readonly RetrievalSettings[] _settings = [.. station.Paths.Select(station.SettingsFor)];
    private float[]? _plottedFrame;

    /// <summary>The path whose first result is drawn, if any.</summary>
    public int? PlottedPath { get; init; }

    /// <summary>That drawing, once there is a result.</summary>
    public Figure? Plot { get; private set; }

    /// <summary>One result for each path and <c>average_frames</c> frames, as the capture is read.</summary>
    public IEnumerable<ResultRecord> Results(Action<double> progress) =>
        InOrder.Run(Retrievals(progress), ahead: 4 * Environment.ProcessorCount + _paths.Length);

    private IEnumerable<Func<ResultRecord>> Retrievals(Action<double> progress)
    {
        var (sequence, frames) = (0L, 0);
        DateTimeOffset? time = null;
        foreach (var frame in recording.Frames())
        {
            for (var path = 0; path < _paths.Length; path++)
                _paths[path].Add(frame[path]);
            _plottedFrame ??= PlottedPath is { } plotted ? frame[plotted].ToArray() : null;
            frames = (frames + 1) % station.AverageFrames;
            time = recording.TimeOf(frame);
            foreach (var retrieval in frames == 0 ? Take(++sequence, time) : [])
                yield return retrieval;
            progress(frame.Samples.Progress);
        }

        // Fewer frames make a noisier result, which is better than none but does not belong in a series.
        if (frames > 0)
        {
            note($"average_frames is {station.AverageFrames}, and the capture "
                + (sequence == 0
                    ? $"has only {Wording.Count(frames, "frame")}."
                    : $"ends in {Wording.Count(frames, "more frame")}, left out."));
            foreach (var retrieval in sequence == 0 ? Take(1, time) : [])
                yield return retrieval;
        }
    }

    private static IPathAnalysis[] ByWaveform(StationPlan station, RecordedStation recording)
    {
        if (!recording.HasBackground)
            throw new InputException(
                "fit-2f1f simulates the signal from a background. Give --background, or choose another method.");

        // For its checks: a file that is no background is refused here.
        recording.AverageBackgrounds();
        WaveformRetrieval[] paths = [.. station.Paths.Select(path => new WaveformRetrieval(recording.Plan, path.SaturationV))];
        foreach (var frame in recording.BackgroundFrames())
            Parallel.For(0, paths.Length, path => paths[path].AddBackground(frame[path]));
        return [.. paths.Select(path => new WaveformAnalysis(path))];
    }

    private IEnumerable<Func<ResultRecord>> Take(long sequence, DateTimeOffset? time) => _paths.Select((analysis, path) =>
    {
        var (name, (solve, observation)) = (station.Paths[path].Name, analysis.Take(_settings[path]));
        if (path == PlottedPath)
            Plot ??= AnalysisPlot.Of(name, _plottedFrame!, station.Layout, observation, _settings[path]);
        return new Func<ResultRecord>(() => new(
            name, time, run, sequence, solve(), observation.FramesUsed, observation.FramesRejected, recording.IsSimulated));
    });
}
