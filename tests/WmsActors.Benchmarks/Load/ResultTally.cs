using System.Text.Json;

namespace WmsActors.Benchmarks.Load;

/// <summary>Counts what a node prints, which it does only after the commit. It is thread-safe.</summary>
internal sealed class ResultTally(int averageFrames)
{
    private readonly Lock _gate = new();
    private readonly Dictionary<string, (string Run, long Sequence)> _latest = [];
    private readonly List<double> _delaysMs = [];
    private long _framesUsed, _framesDropped, _notGood, _newRuns;

    public int PathsSeen
    {
        get
        {
            lock (_gate)
                return _latest.Count;
        }
    }

    public void Add(string line, DateTimeOffset arrival)
    {
        using var json = JsonDocument.Parse(line);
        var record = json.RootElement;
        var (path, run) = (record.GetProperty("path").GetString()!, record.GetProperty("run").GetString()!);
        var (sequence, used) = (record.GetProperty("sequence").GetInt64(), record.GetProperty("frames_used").GetInt32());
        lock (_gate)
        {
            var isKnown = _latest.TryGetValue(path, out var last);
            _newRuns += isKnown && last.Run != run ? 1 : 0;
            _framesDropped += (last.Run == run ? sequence - last.Sequence : 1) * averageFrames - used;
            _framesUsed += used;
            _notGood += record.GetProperty("status").ValueEquals("good") ? 0 : 1;
            _delaysMs.Add((arrival - record.GetProperty("time").GetDateTimeOffset()).TotalMilliseconds);
            _latest[path] = (run, sequence);
        }
    }

    /// <summary>What came since the last call.</summary>
    public string Take(TimeSpan elapsed)
    {
        lock (_gate)
        {
            _delaysMs.Sort();
            double Delay(double share) => _delaysMs.ElementAtOrDefault((int)(share * (_delaysMs.Count - 1)));
            var text = $"{_delaysMs.Count} results ({_notGood} not good, {_newRuns} new runs); {_framesUsed / elapsed.TotalSeconds:0} "
                + $"frames/s used, {_framesDropped} dropped; last sample to output {Delay(0.5):0} ms median, {Delay(0.99):0} ms "
                + $"at 99%, {Delay(1):0} ms at most";
            (_framesUsed, _framesDropped, _notGood, _newRuns) = (0, 0, 0, 0);
            _delaysMs.Clear();
            return text;
        }
    }
}
