using System.Diagnostics.CodeAnalysis;
using System.Globalization;
using System.Security.Cryptography;
using Akka.Actor;
using WmsActors.Pipeline.Journal;

namespace WmsActors.Pipeline.Stations;

/// <summary>Takes a station through its runs: waiting, starting, measuring, stopping, and after a fault round again.</summary>
[SuppressMessage("Design", "CA1001", Justification = "A token source without a timer or links holds nothing to free.")]
internal sealed class TdmScheduler : ReceiveActor, IWithTimers
{
    // A run that lasted this long has shown that the fault before it is over.
    private static readonly TimeSpan HealthyRun = TimeSpan.FromSeconds(10);
    private static readonly TimeSpan LeasePoll = TimeSpan.FromMilliseconds(100);

    private readonly StationContext _station;
    private readonly StationCrew _crew;
    private readonly RackProcedure _rack;
    private CancellationTokenSource? _attempt;
    private RunStarted? _run;
    private long? _measuringSince;
    private TimeSpan? _timeLeft;
    private IActorRef? _stopRequester;
    private int _failures;

    public TdmScheduler(StationContext station, StationCrew crew)
    {
        (_station, _crew, _rack, _timeLeft) = (station, crew, new(station, crew), station.MeasureFor);
        Waiting();
    }

    public ITimerScheduler Timers { get; set; } = null!;

    private TimeProvider Time => _station.Node.Time;

    protected override void PreStart() => Self.Tell(new Start());

    protected override void PostStop()
    {
        _attempt?.Cancel();
        if (_measuringSince is null)
            return;
        foreach (var demodulator in _crew.Demodulators)
            demodulator.Tell(new HarmonicDemodulator.FinishRun(_run!, GapCauses.ActorFailed, "the scheduler stopped"));
    }

    private void Waiting()
    {
        Receive<Start>(_ => !_station.Lease.IsHeld, _ => Timers.StartSingleTimer(nameof(Start), new Start(), LeasePoll));
        Receive<Start>(_ => Begin());
        Receive<StopStation>(_ =>
        {
            Timers.CancelAll();
            Sender.Tell(new StationStopped());
        });
        ReceiveAny(_ => { });
    }

    private void Begin()
    {
        // Attempts that fail before the first trigger share a run, so that the journal hears of their fault once.
        _run ??= NewRun();
        var attempt = _attempt = new();
        var frames = _timeLeft is { } left
            ? Math.Max(1, (long)(left.TotalSeconds / _station.Plan.Layout.FrameS + 1e-9))
            : long.MaxValue;
        _rack.StartAsync(new(_run, frames), attempt.Token)
            .PipeTo(Self, success: run => new Triggered(attempt, run), failure: error => new Ended(attempt, error));
        Become(Running);
    }

    private void Running()
    {
        Receive<Triggered>(triggered => triggered.Attempt == _attempt, triggered =>
        {
            _measuringSince = Time.GetTimestamp();
            _station.Node.Log.StationMeasuring(_station.Plan.Name, _run!.Run, _run.Simulated ? " (simulated)" : "");
            var attempt = triggered.Attempt;
            _rack.AcquireAsync(triggered.Run, attempt.Token)
                .PipeTo(Self, success: () => new Ended(attempt, null), failure: error => new Ended(attempt, error));
        });
        Receive<Ended>(ended => ended.Attempt == _attempt, ended =>
        {
            var error = ended.Error is AggregateException several ? several.InnerException : ended.Error;
            End(error switch { null => GapCauses.Stopped, FencedException => GapCauses.Fenced, _ => GapCauses.DeviceFault },
                error?.Message ?? "");
        });
        Receive<DeviceLost>(lost => End(GapCauses.DeviceFault, lost.Detail));
        Receive<StopStation>(stop =>
        {
            _stopRequester = Sender;
            End(stop.Cause, "");
        });
        ReceiveAny(_ => { });
    }

    private void End(string cause, string detail)
    {
        _attempt!.Cancel();
        _rack.StopAsync(new(_run!, cause, detail)).PipeTo(Self, success: () => new RackStopped(cause));
        if (cause != GapCauses.Stopped)
            _station.Node.Log.StationInterrupted(
                _station.Plan.Name, cause, detail.Length > 0 ? detail : "another node takes it over");

        if (_measuringSince is { } since)
        {
            var measured = Time.GetElapsedTime(since);
            (_run, _measuringSince, _timeLeft) = (null, null, _timeLeft - measured);
            _failures = measured > HealthyRun ? 0 : _failures;
        }

        Become(Stopping);
    }

    private void Stopping()
    {
        Receive<StopStation>(_ => _stopRequester = Sender);
        Receive<RackStopped>(stopped =>
        {
            Become(Waiting);
            if (_stopRequester is not null)
                _stopRequester.Tell(new StationStopped());
            else if (stopped.Cause == GapCauses.Stopped || _timeLeft <= TimeSpan.Zero)
                _station.Finished.TrySetResult();
            else
                Timers.StartSingleTimer(nameof(Start), new Start(), Supervision.DelayAfter(++_failures));
        });
        ReceiveAny(_ => { });
    }

    private RunStarted NewRun()
    {
        // The time is for people to read; the random part makes the name unique whatever the clock does.
        var now = Time.GetUtcNow();
        var name = string.Create(
            CultureInfo.InvariantCulture, $"{now:yyyyMMdd'T'HHmmss}Z-{RandomNumberGenerator.GetHexString(8, lowercase: true)}");
        return new(name, now, _station.Plan.Name, _station.Node.Name, _station.Rack.Simulated);
    }

    private sealed record Start;

    private sealed record Triggered(CancellationTokenSource Attempt, RunAcquisition Run);

    private sealed record Ended(CancellationTokenSource Attempt, Exception? Error);

    private sealed record RackStopped(string Cause);
}
