using Akka.Actor;
using WmsActors.Pipeline.Journal;
using WmsActors.Pipeline.Outbox;
using WmsActors.Pipeline.Serialization;
using WmsActors.Plant.Model;
using WmsActors.Signals;

namespace WmsActors.Pipeline.Stations;

/// <summary>Turns one path's frames into observations, and posts them to the outbox.</summary>
/// <remarks>
/// Frames are averaged in windows counted from the run's first trigger, and a window's number is its sequence.
/// So a restarted demodulator needs no memory, and every window that was missed shows as a hole.
/// </remarks>
internal sealed class HarmonicDemodulator : ReceiveActor
{
    private readonly StationContext _station;
    private readonly int _index;
    private readonly PathPlan _path;
    private readonly PathSettings _settings;
    private FrameAverager _averager;
    private Acquisition? _acquisition;
    private Window? _window;
    private long _lastPosted;
    private string _holeCause = GapCauses.FramesDropped;

    public HarmonicDemodulator(StationContext station, int path)
    {
        (_station, _index, _path) = (station, path, station.Plan.Paths[path]);
        _settings = station.Plan.JournalSettingsFor(_path);
        _averager = new(station.Demodulation, _path.SaturationV);

        Receive<WorkWaiting>(_ => Demodulate());
        Receive<FinishBackground>(finish =>
        {
            Demodulate();
            var isRecorded = ReferenceEquals(_acquisition, finish.Acquisition) && _averager.FrameCount > 0;
            Sender.Tell(new BackgroundRecorded(isRecorded ? _averager.TakeBackground() : null));
        });
        Receive<FinishRun>(finish =>
        {
            Demodulate();
            if (_acquisition is not RunAcquisition current || current.Run != finish.Run)
                Begin(null);
            CloseWindow();
            Interrupt(finish.Run, finish.Cause, finish.Detail);
            _acquisition = null;
            Sender.Tell(new Status.Success(null));
        });
    }

    private TimeProvider Time => _station.Node.Time;

    protected override void PreStart() => _station.Frames[_index].Attach(Self);

    protected override void PostStop()
    {
        if (_acquisition is RunAcquisition acquisition)
            Interrupt(acquisition.Run, GapCauses.ActorFailed, "the demodulator stopped");
    }

    private void Demodulate()
    {
        foreach (var frame in _station.Frames[_index].Take())
        {
            using var samples = frame.Samples;
            if (!ReferenceEquals(frame.Acquisition, _acquisition))
                Begin(frame.Acquisition);
            if (frame.Acquisition is not RunAcquisition)
            {
                samples.AddTo(_averager);
                continue;
            }

            var (window, place) = Math.DivRem(frame.Number, _station.Plan.AverageFrames);
            if (_window?.Sequence != window + 1)
                CloseWindow(isOvertaken: true);
            samples.AddTo(_averager);
            _window = new(window + 1, _window?.FirstFrame ?? frame.Number, frame.Number, frame.EndTimestamp);
            if (place == _station.Plan.AverageFrames - 1)
                CloseWindow();
        }
    }

    private void Begin(Acquisition? acquisition)
    {
        CloseWindow();
        (_acquisition, _lastPosted) = (acquisition, 0);
        if (_averager.FrameCount > 0)
            _averager = new(_station.Demodulation, _path.SaturationV);
    }

    /// <param name="isOvertaken">Whether a later frame has come, so that the rest of this window was lost.</param>
    private void CloseWindow(bool isOvertaken = false)
    {
        if (_window is not { } window || _acquisition is not RunAcquisition acquisition)
            return;

        _window = null;
        if (window.Sequence > _lastPosted + 1)
            Interrupt(acquisition.Run, _holeCause, "");

        var due = isOvertaken ? _station.Plan.AverageFrames : (int)(window.LastFrame % _station.Plan.AverageFrames) + 1;
        var dropped = due - _averager.FrameCount;
        if (dropped > 0 || window.Sequence > _lastPosted + 1)
            _station.Node.Log.FallingBehind(_station.Plan.Name);

        var backgrounds = acquisition.Backgrounds;
        var background = backgrounds?.OfPath[_index];
        var age = backgrounds?.AgeThen + Time.GetElapsedTime(backgrounds?.RecordedAt ?? 0, window.EndTimestamp);
        var observation = _averager.TakeObservation(background, background is null ? null : age);

        // Anchored to the wall clock anew each time, so that times follow it when it is set.
        var end = DateTimeOffset.FromUnixTimeMilliseconds(
            (Time.GetUtcNow() - Time.GetElapsedTime(window.EndTimestamp)).ToUnixTimeMilliseconds());
        var span = TimeSpan.FromSeconds((window.LastFrame - window.FirstFrame + 1) * _station.Plan.Layout.FrameS);
        if (Post(new ObservedEntry(acquisition.Run, window.Sequence, end - span, end, dropped, observation)))
            (_lastPosted, _holeCause) = (window.Sequence, GapCauses.FramesDropped);
        else
            _holeCause = GapCauses.OutboxFull;
    }

    private void Interrupt(RunStarted run, string cause, string detail) =>
        Post(new InterruptedEntry(run, new(run.Run, _lastPosted, Time.GetUtcNow(), cause, detail)));

    private bool Post(OutboxEntry entry) => _station.Node.Postings.TryAdd(new(_path.Name, _settings, entry));

    /// <summary>Answered with <see cref="BackgroundRecorded"/>.</summary>
    internal sealed record FinishBackground(BackgroundAcquisition Acquisition);

    internal sealed record BackgroundRecorded(Background? Background);

    /// <summary>Post what is left of the run, and why it ended.</summary>
    internal sealed record FinishRun(RunStarted Run, string Cause, string Detail);

    private sealed record Window(long Sequence, long FirstFrame, long LastFrame, long EndTimestamp);
}
