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
    private readonly Background?[] _backgrounds = recording.AverageBackgrounds();
    private readonly FrameAverager[] _averagers =
        [.. station.Paths.Select(path => new FrameAverager(recording.Plan, path.SaturationV))];
    private readonly RetrievalSettings[] _settings = [.. station.Paths.Select(station.SettingsFor)];

    /// <summary>One result for each path and <c>average_frames</c> frames, as the capture is read.</summary>
    public IEnumerable<ResultRecord> Results(Action<double> progress)
    {
        var sequence = 0L;
        DateTimeOffset? time = null;
        foreach (var frame in recording.Frames())
        {
            Parallel.For(0, _averagers.Length, path => _averagers[path].Add(frame[path]));
            time = recording.TimeOf(frame);
            foreach (var record in _averagers[0].FrameCount == station.AverageFrames ? Solve(++sequence, time) : [])
                yield return record;
            progress(frame.Samples.Progress);
        }

        // Fewer frames make a noisier result, which is better than none but does not belong in a series.
        if (_averagers[0].FrameCount is > 0 and var left)
        {
            note($"average_frames is {station.AverageFrames}, and the capture "
                + (sequence == 0
                    ? $"has only {Wording.Count(left, "frame")}."
                    : $"ends in {Wording.Count(left, "more frame")}, left out."));
            foreach (var record in sequence == 0 ? Solve(1, time) : [])
                yield return record;
        }
    }

    private ResultRecord[] Solve(long sequence, DateTimeOffset? time)
    {
        var records = new ResultRecord[_averagers.Length];
        Parallel.For(0, records.Length, path =>
        {
            var observation = _averagers[path].TakeObservation(_backgrounds[path]);
            records[path] = new(
                station.Paths[path].Name, time, run, sequence, GasRetrieval.Solve(observation, _settings[path]),
                observation.FramesUsed, observation.FramesRejected, recording.IsSimulated);
        });
        return records;
    }
}
