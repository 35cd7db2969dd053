using System.Buffers;
using MQTTnet;
using WmsActors.Pipeline.Alarms;
using WmsActors.Pipeline.Live;

namespace WmsActors.ControlRoom.Mqtt;

/// <summary>Decides what is to be published next. It keeps a batch until the broker has confirmed all of it.</summary>
internal sealed class MqttQueue(LiveBoard board, MqttMessages messages, TimeProvider time, int resultCapacity) : IDisposable
{
    // The messages that await confirmation at once. Even on loopback, TCP can hold a broker's last confirmations for 40 ms.
    private const int BatchSize = 1024;

    private const int AlarmCapacity = 16_384;

    private static readonly TimeSpan HealthInterval = TimeSpan.FromMilliseconds(500);

    private readonly Subscription<LiveResult> _results = board.SubscribeToResults(resultCapacity);
    private readonly Subscription<PathAlarm> _alarms = board.SubscribeToAlarms(AlarmCapacity);
    private readonly List<MqttApplicationMessage> _batch = [];
    private readonly List<LiveResult> _batchResults = [];
    private readonly HashSet<string> _pathsToRestate = [];
    private readonly Dictionary<(string Path, string Alarm), Alarm> _stated = [];
    private byte[] _health = [];
    private long _healthAt, _alarmsDropped;

    public long ResultsDropped => _results.Dropped;

    /// <summary>Whether the node has stopped, and all that it gave is confirmed.</summary>
    public bool IsDone => _batch.Count == 0 && _results.Reader.Completion.IsCompleted && _alarms.Reader.Completion.IsCompleted;

    /// <summary>A broker that has restarted may have forgotten what it retained, or remember what is no longer so.</summary>
    public void Restate()
    {
        _pathsToRestate.UnionWith(board.Paths().Select(path => path.Path));
        _stated.Clear();
        _health = [];
    }

    /// <summary>The same messages until <see cref="Confirm"/> is called. Alarms go before results.</summary>
    public IReadOnlyList<MqttApplicationMessage> Next()
    {
        if (_batch.Count == 0)
            Fill();
        else
            _batch.RemoveRange(_batch.Count - _batchResults.Count, _batchResults.Count);

        // A result's topic is chosen at each attempt, since it may have grown old waiting for the broker.
        _batch.AddRange(_batchResults.Select(result => messages.Result(result.Record, board.IsCurrent(result))));
        return _batch;
    }

    public void Confirm()
    {
        _batch.Clear();
        _batchResults.Clear();
    }

    /// <summary>Returns when a result has come, and otherwise soon enough for alarms and health.</summary>
    public async Task WaitAsync(CancellationToken cancellation)
    {
        using var limit = new CancellationTokenSource(HealthInterval / 5, time);
        using var either = CancellationTokenSource.CreateLinkedTokenSource(limit.Token, cancellation);
        await ((Task)_results.Reader.WaitToReadAsync(either.Token).AsTask())
            .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        cancellation.ThrowIfCancellationRequested();
    }

    /// <summary>Takes nothing new. What is queued can still be published.</summary>
    public void Dispose()
    {
        _results.Dispose();
        _alarms.Dispose();
    }

    private void Fill()
    {
        while (_batch.Count < BatchSize && _alarms.Reader.TryRead(out var change))
            AddAlarm(change.Path, change.Alarm);
        if (_health is [] || time.GetElapsedTime(_healthAt) >= HealthInterval)
            AddState();
        while (_batch.Count + _batchResults.Count < BatchSize && _results.Reader.TryRead(out var result))
            _batchResults.Add(result);
    }

    private void AddState()
    {
        if (_alarms.Dropped is var dropped && dropped != _alarmsDropped)
            Restate();
        (_alarmsDropped, _healthAt) = (dropped, time.GetTimestamp());

        // An alarm as it is now must not overtake its earlier changes.
        var paths = board.Paths();
        foreach (var path in paths.TakeWhile(_ => _batch.Count < BatchSize && !_alarms.Reader.TryPeek(out var _)))
        {
            if (!path.IsKnown || !_pathsToRestate.Remove(path.Path))
                continue;
            foreach (var alarm in path.KnownAlarms)
                AddAlarm(path.Path, alarm);
        }

        var health = messages.Health(paths.Where(path => path.IsStale).Select(path => path.Path), _results.Dropped, dropped);
        if (health.Payload.ToArray() is var payload && !payload.AsSpan().SequenceEqual(_health))
            _batch.Add(health);
        _health = payload;
    }

    private void AddAlarm(string path, Alarm alarm)
    {
        if (_stated.GetValueOrDefault((path, alarm.Name)) != alarm)
            _batch.Add(messages.Alarm(path, _stated[(path, alarm.Name)] = alarm));
    }
}
