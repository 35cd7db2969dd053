using Akka.Actor;
using WmsActors.Pipeline.Journal;
using WmsActors.Signals;
using WmsActors.Spectroscopy.Observations;
using WmsActors.Spectroscopy.Retrieval;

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
    private readonly PathOutlet _outlet;
    private FrameAverager _averager;
    private Acquisition? _acquisition;
    private Window? _window;
    private string _holeCause = GapCauses.FramesDropped;
    private Recording? _recording;
    private long _checkUntil = long.MinValue;

    public HarmonicDemodulator(StationContext station, int path)
    {
        (_station, _index, _outlet) = (station, path, station.Outlets[path]);
        _averager = NewAverager();

        Receive<WorkWaiting>(_ => Demodulate());
        Receive<FinishBackground>(finish =>
        {
            Demodulate();
            var frames = ReferenceEquals(_acquisition, finish.Acquisition) ? _averager.FrameCount : 0;
            Sender.Tell(new BackgroundRecorded(frames > 0 ? _averager.TakeBackground() : null));
        });
        Receive<BeginCheck>(_ =>
        {
            _checkUntil = long.MaxValue;
            Sender.Tell(new Status.Success(null));
        });
        Receive<Record>(record => _recording = new(record, NewAverager(), Sender));
        Receive<EndCheck>(end => (_checkUntil, _recording) = (end.Timestamp, null));
        Receive<FinishRun>(Finish);
    }

    private TimeProvider Time => _station.Node.Time;

    protected override void PreStart() => _station.Frames[_index].Attach(Self);

    protected override void PostStop()
    {
        _recording?.Asker.Tell(new BackgroundRecorded(null));
        if (_acquisition is RunAcquisition acquisition)
            _outlet.Interrupt(acquisition.Run, GapCauses.ActorFailed, "the demodulator stopped");
    }

    private FrameAverager NewAverager() => new(_station.Demodulation, _station.Plan.Paths[_index].SaturationV);

    private void Demodulate()
    {
        foreach (var frame in _station.Frames[_index].Take())
        {
            using var samples = frame.Samples;
            if (!ReferenceEquals(frame.Acquisition, _acquisition))
                Begin(frame.Acquisition);
            if (frame.Acquisition is RunAcquisition)
                AddToWindow(frame);
            else
                samples.AddTo(_averager);
        }
    }

    private void AddToWindow(PathFrame frame)
    {
        var (window, place) = Math.DivRem(frame.Number, _station.Plan.AverageFrames);
        if (_window?.Sequence != window + 1)
            CloseWindow(isOvertaken: true);

        var start = frame.EndTimestamp - (long)(_station.Plan.Layout.FrameS * Time.TimestampFrequency);
        var isCheck = start < _checkUntil;
        if (!isCheck)
            frame.Samples.AddTo(_averager);
        else if (_recording is { } recording && start >= recording.Request.FromTimestamp)
            AddToRecording(frame, recording);

        _window = new(window + 1, _window?.FirstFrame ?? frame.Number, frame.Number, frame.EndTimestamp,
            (_window?.Frames ?? 0) + 1, isCheck || _window?.IsCheck == true);
        if (place == _station.Plan.AverageFrames - 1)
            CloseWindow();
    }

    private void AddToRecording(PathFrame frame, Recording recording)
    {
        frame.Samples.AddTo(recording.Averager);
        if (recording.Averager.FrameCount < recording.Request.Frames)
            return;
        recording.Asker.Tell(new BackgroundRecorded(recording.Averager.TakeBackground()));
        _recording = null;
    }

    private void Begin(Acquisition? acquisition)
    {
        CloseWindow();
        _acquisition = acquisition;
        if (_averager.FrameCount > 0)
            _averager = NewAverager();
    }

    private void Finish(FinishRun finish)
    {
        Demodulate();
        Begin(null);
        if (finish.Failure is { } failure)
            _outlet.Fail(finish.Run, failure);
        _outlet.Interrupt(finish.Run, finish.Cause, finish.Detail);
        Sender.Tell(new Status.Success(null));
    }

    /// <param name="isOvertaken">Whether a later frame has come, so that the rest of this window was lost.</param>
    private void CloseWindow(bool isOvertaken = false)
    {
        if (_window is not { } window || _acquisition is not RunAcquisition acquisition)
            return;

        _window = null;
        var followsHole = window.Sequence > _outlet.LastSequenceOf(acquisition.Run) + 1;
        if (followsHole)
            _outlet.Interrupt(acquisition.Run, _holeCause, "");

        var due = isOvertaken ? _station.Plan.AverageFrames : (int)(window.LastFrame % _station.Plan.AverageFrames) + 1;
        var dropped = due - window.Frames;
        if (dropped > 0 || followsHole)
            _station.Node.Log.FallingBehind(_station.Plan.Name);

        // Anchored to the wall clock anew each time, so that times follow it when it is set.
        var end = DateTimeOffset.FromUnixTimeMilliseconds(
            (Time.GetUtcNow() - Time.GetElapsedTime(window.EndTimestamp)).ToUnixTimeMilliseconds());

        // Each frame stands for its whole interval, or alarm delays and availability would count only the time sampled.
        var span = TimeSpan.FromSeconds((window.LastFrame - window.FirstFrame + 1) * _station.Plan.FrameIntervalS);
        var observation = window.IsCheck ? Discard() : Observe(acquisition, window, end);
        var isPosted = _outlet.Observe(new(acquisition.Run, window.Sequence, end - span, end, dropped, observation));
        _holeCause = isPosted ? GapCauses.FramesDropped : GapCauses.OutboxFull;
    }

    private Observation Discard()
    {
        if (_averager.FrameCount > 0)
            _averager = NewAverager();
        return PathOutlet.WithoutSignal(Reasons.RecordingBackground);
    }

    private Observation Observe(RunAcquisition acquisition, Window window, DateTimeOffset end)
    {
        var purged = acquisition.Backgrounds;
        var observation = _station.Memory.Background(_index) is { Background: { } background } stored
            ? _averager.TakeObservation(background, end - stored.Time)
            : _averager.TakeObservation(
                purged?.OfPath[_index], purged?.AgeThen + Time.GetElapsedTime(purged?.RecordedAt ?? 0, window.EndTimestamp));
        _station.Tuning.Offer(_index, acquisition.Run, observation);
        return _station.Tuning.Annotate(observation);
    }

    /// <summary>Answered with <see cref="BackgroundRecorded"/>.</summary>
    internal sealed record FinishBackground(BackgroundAcquisition Acquisition);

    internal sealed record BackgroundRecorded(Background? Background);

    /// <summary>Give status check instead of values, until <see cref="EndCheck"/>.</summary>
    internal sealed record BeginCheck;

    /// <summary>During a check, average frames that start after a time. Answered with <see cref="BackgroundRecorded"/>.</summary>
    internal sealed record Record(long FromTimestamp, int Frames);

    /// <summary>Frames that start after this time are measured again.</summary>
    internal sealed record EndCheck(long Timestamp);

    /// <summary>Post what is left of the run, and why it ended.</summary>
    /// <param name="Failure">A fault that users are to see as the run's last result.</param>
    internal sealed record FinishRun(RunStarted Run, string Cause, string Detail, RunFailure? Failure = null);

    private readonly record struct Window(
        long Sequence, long FirstFrame, long LastFrame, long EndTimestamp, int Frames, bool IsCheck);

    private sealed record Recording(Record Request, FrameAverager Averager, IActorRef Asker);
}
