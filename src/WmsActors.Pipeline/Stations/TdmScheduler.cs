using System.Diagnostics.CodeAnalysis;
using System.Globalization;
using System.Security.Cryptography;
using Akka.Actor;
using WmsActors.Pipeline.Commands;
using WmsActors.Pipeline.Journal;
using WmsActors.Pipeline.Upkeep;

namespace WmsActors.Pipeline.Stations;

/// <summary>Takes a station through its runs: waiting, starting, measuring, stopping, and after a fault round again.</summary>
[SuppressMessage("Design", "CA1001", Justification = "A token source without a timer or links holds nothing to free.")]
internal sealed class TdmScheduler : ReceiveActor, IWithTimers
{
    // A run that lasted this long has shown that the fault before it is over.
    private static readonly TimeSpan HealthyRun = TimeSpan.FromSeconds(10);
    private static readonly TimeSpan Poll = TimeSpan.FromMilliseconds(100);
    private static readonly TimeSpan TripPoll = TimeSpan.FromMilliseconds(500);

    private readonly StationContext _station;
    private readonly StationCrew _crew;
    private readonly RackProcedure _rack;
    private readonly BackgroundProcedure _backgrounds;
    private readonly CancellationTokenSource _life = new();
    private CancellationTokenSource? _attempt;
    private RunStarted? _run;
    private RunStarted? _lastRun;
    private long? _measuringSince;
    private TimeSpan? _timeLeft;
    private IActorRef? _stopRequester;
    private int _failures;
    private (RecordBackground Command, IActorRef Asker)? _wantedRecording;
    private IActorRef? _recordingFor;

    // The reason of the failure that users saw last, which retries do not repeat.
    private string? _reported;

    // Whether the rack is known to be off, or is not this node's concern; null before it has been touched.
    private bool? _isOff;

    public TdmScheduler(StationContext station, StationCrew crew)
    {
        (_station, _crew, _rack) = (station, crew, new(station, crew));
        _backgrounds = new(station, crew, _rack);
        (_timeLeft, _isOff) = (station.MeasureFor, station.OnlyOnCommand ? true : null);
        Waiting();
    }

    public ITimerScheduler Timers { get; set; } = null!;

    private TimeProvider Time => _station.Node.Time;

    private string Name => _station.Plan.Name;

    protected override void PreStart() => Self.Tell(new Start());

    protected override void PostStop()
    {
        _life.Cancel();
        _attempt?.Cancel();
        Refuse("it stopped");
        Answer(new(Verdict.Refused, $"station {Name} stopped during the recording"));
        if (_measuringSince is null)
            return;
        foreach (var demodulator in _crew.Demodulators)
            demodulator.Tell(new HarmonicDemodulator.FinishRun(_run!, GapCauses.ActorFailed, "the scheduler stopped"));
    }

    private void Waiting()
    {
        Receive<Start>(_ => Consider());
        Receive<StopStation>(_ =>
        {
            Timers.CancelAll();
            _stopRequester = Sender;
            if (_isOff == true)
                Sender.Tell(new StationStopped());
            else
                StopRack(GapCauses.Stopped, null);
        });
        Always();
    }

    private void Consider()
    {
        var trip = _station.Memory.Trip;
        if (trip is not null)
            Refuse($"it has tripped ({trip.Detail}). Run 'wms reset' first");
        else if (!_station.MayStart)
            Refuse($"node {_station.Node.Name} is not in touch with its cluster");

        if (!_station.MayStart || (_station.OnlyOnCommand && _wantedRecording is null))
            StartAfter(Poll);
        else if (trip is null)
            Begin();
        else if (trip.Reason != _reported && _isOff is not null)
            End(GapCauses.Tripped, "");
        else if (_isOff != true)
            StopRack(GapCauses.Tripped, null);
        else if ((_timeLeft -= Poll) <= TimeSpan.Zero)
            _station.Finished.TrySetResult();
        else
            StartAfter(Poll);
    }

    private void StartAfter(TimeSpan delay) => Timers.StartSingleTimer(nameof(Start), new Start(), delay);

    private void Begin()
    {
        // Attempts that fail before the first trigger share a run, so that the journal hears of their fault once.
        _run ??= NewRun();
        _isOff = false;
        _station.Activity.Starting();
        var attempt = _attempt = new();
        var frames = _timeLeft is { } left
            ? Math.Max(1, (long)(left.TotalSeconds / _station.Plan.FrameIntervalS + 1e-9))
            : long.MaxValue;
        _rack.StartAsync(new(_run, frames), attempt.Token)
            .PipeTo(Self, success: run => new Triggered(attempt, run), failure: error => new Ended(attempt, error));
        Timers.StartPeriodicTimer(nameof(WatchTrip), new WatchTrip(), TripPoll);
        Become(Running);
    }

    private void Running()
    {
        Receive<Triggered>(triggered => triggered.Attempt == _attempt, Measure);
        Receive<Ended>(ended => ended.Attempt == _attempt, ended =>
        {
            var error = ended.Error is AggregateException several ? several.InnerException : ended.Error;
            if (error is DeviceLostException { Lost: var lost })
                End(GapCauses.DeviceFault, lost.Detail, lost.Reason);
            else
                End(error switch { null => GapCauses.Stopped, FencedException => GapCauses.Fenced, _ => GapCauses.DeviceFault },
                    error?.Message ?? "");
        });
        Receive<DeviceLost>(lost => End(GapCauses.DeviceFault, lost.Detail, lost.Reason));

        // A node that was cut off when the station tripped there may tell of it only now.
        Receive<WatchTrip>(_ => _station.Memory.Trip is not null, _ => End(GapCauses.Tripped, ""));
        Receive<CommandOutcome>(_ => _station.OnlyOnCommand, recorded =>
        {
            Answer(recorded);
            End(GapCauses.Stopped, "");
        });
        Receive<StopStation>(stop =>
        {
            _stopRequester = Sender;
            End(stop.Cause, "");
        });
        Always();
    }

    private void Measure(Triggered triggered)
    {
        (_run, _measuringSince) = (triggered.Run.Run, Time.GetTimestamp());
        _station.Activity.Measuring(triggered.Run.Run.Simulated);
        if (!_station.OnlyOnCommand)
        {
            _station.Node.Log.StationMeasuring(Name, _run!.Run, _run.Simulated ? " (simulated)" : "");
            _backgrounds.NoteUnsuited(_run);
            _station.NoteTrims(_run);
        }

        Record();
        var attempt = triggered.Attempt;
        _rack.AcquireAsync(triggered.Run, attempt.Token)
            .PipeTo(Self, success: () => new Ended(attempt, null), failure: error => new Ended(attempt, error));
    }

    /// <param name="reason">The failure that users are to see, if any.</param>
    private void End(string cause, string detail, string? reason = null)
    {
        _attempt?.Cancel();
        Timers.Cancel(nameof(WatchTrip));
        if (_station.Memory.Trip is { } trip && cause is GapCauses.DeviceFault or GapCauses.Tripped)
            (cause, reason, detail) = (GapCauses.Tripped, trip.Reason, $"{trip.Detail}. The lasers stay off until 'wms reset'");

        _station.Activity.Ended(cause, detail);

        // Without the lease, a result could overlap those of the node that has taken over.
        // Whether a run that was triggered has given anything since the last failure, only each path's outlet knows.
        var isRepeat = reason == _reported;
        var mayBeNews = reason is not null && (!isRepeat || _measuringSince is not null) && _station.Lease.IsHeld;
        var now = DateTimeOffset.FromUnixTimeMilliseconds(Time.GetUtcNow().ToUnixTimeMilliseconds());
        _lastRun = _run = (_run ?? NewRun()) with { Simulated = _station.Rack.Simulated };
        StopRack(cause, new(_run, cause, detail, mayBeNews ? new(reason!, now, isRepeat) : null));
        if (cause != GapCauses.Stopped)
            _station.Node.Log.StationInterrupted(Name, cause, detail.Length > 0 ? detail : "another node takes it over");

        if (mayBeNews)
            (_run, _reported) = (null, reason);
        if (_measuringSince is { } since)
        {
            var measured = Time.GetElapsedTime(since);
            (_run, _measuringSince, _timeLeft) = (null, null, _timeLeft - measured);
            _reported = mayBeNews ? _reported : null;
            _failures = measured > HealthyRun ? 0 : _failures;
        }
        else
        {
            Refuse(detail.Length > 0 ? detail : "it is stopping");
        }
    }

    private void StopRack(string cause, HarmonicDemodulator.FinishRun? finish)
    {
        _rack.StopAsync(finish, _life.Token).PipeTo(Self, success: isOff => new RackStopped(cause, isOff));
        Become(Stopping);
    }

    private void Stopping()
    {
        Receive<StopStation>(_ => _stopRequester = Sender);
        Receive<RackStopped>(stopped =>
        {
            _isOff = stopped.IsOff;
            Become(Waiting);
            if (_stopRequester is not null)
                _stopRequester.Tell(new StationStopped());
            else if (!_station.OnlyOnCommand && (stopped.Cause == GapCauses.Stopped || _timeLeft <= TimeSpan.Zero))
                _station.Finished.TrySetResult();
            else
                StartAfter(stopped is { Cause: GapCauses.Tripped, IsOff: true } ? Poll : Supervision.DelayAfter(++_failures));
        });
        Always();
    }

    private void Always()
    {
        Receive<ResetStation>(Reset);
        Receive<RecordBackground>(_ => _wantedRecording is not null || _recordingFor is not null,
            _ => Sender.Tell(new CommandOutcome(Verdict.Refused, $"station {Name} is recording a background already")));
        Receive<RecordBackground>(command =>
        {
            _wantedRecording = (command, Sender);
            Record();
        });
        Receive<CommandOutcome>(Answer);
        ReceiveAny(_ => { });
    }

    private void Reset(ResetStation command)
    {
        if (_station.Memory.Trip is not { } trip)
        {
            Sender.Tell(new CommandOutcome(Verdict.Done, $"station {Name} has not tripped"));
            return;
        }

        (_reported, _failures) = (null, 0);
        _station.Note(
            _run ?? _lastRun ?? (_run = NewRun()), new(UpkeepStep.Reset, $"reset after this: {trip.Detail}") { By = command.By });
        _station.Memory.ResetAsync().PipeTo(Sender, success: isSaved => isSaved
            ? new CommandOutcome(Verdict.Done, $"station {Name} is reset, after this: {trip.Detail}")
            : new CommandOutcome(Verdict.Refused, $"station {Name} is reset only until a restart: the disk would not take it"));
    }

    // A recording that is asked for before the first trigger waits for it, or for the failure of that attempt.
    private void Record()
    {
        if (_measuringSince is null || _wantedRecording is not var (command, asker))
            return;
        (_wantedRecording, _recordingFor) = (null, asker);
        _backgrounds.RecordAsync(_run!, command, _attempt!.Token)
            .PipeTo(Self, failure: error => new CommandOutcome(Verdict.Refused, error.GetBaseException().Message));
    }

    private void Answer(CommandOutcome outcome)
    {
        _recordingFor?.Tell(outcome);
        _recordingFor = null;
    }

    private void Refuse(string why)
    {
        _wantedRecording?.Asker.Tell(new CommandOutcome(Verdict.Refused, $"station {Name} cannot record a background: {why}"));
        _wantedRecording = null;
    }

    private RunStarted NewRun()
    {
        // The time is for people to read; the random part makes the name unique whatever the clock does.
        var now = Time.GetUtcNow();
        var name = string.Create(
            CultureInfo.InvariantCulture, $"{now:yyyyMMdd'T'HHmmss}Z-{RandomNumberGenerator.GetHexString(8, lowercase: true)}");
        return new(name, now, Name, _station.Node.Name, _station.Rack.Simulated);
    }

    private sealed record Start;

    private sealed record WatchTrip;

    private sealed record Triggered(CancellationTokenSource Attempt, RunAcquisition Run);

    private sealed record Ended(CancellationTokenSource Attempt, Exception? Error);

    private sealed record RackStopped(string Cause, bool IsOff);
}
