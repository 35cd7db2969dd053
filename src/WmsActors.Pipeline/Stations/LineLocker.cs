using Akka.Actor;
using WmsActors.Pipeline.Journal;
using WmsActors.Pipeline.Upkeep;
using WmsActors.Plant.Model;

namespace WmsActors.Pipeline.Stations;

/// <summary>Runs one laser's <see cref="LineLock"/>: trims its controller, and stores and journals each trim.</summary>
internal sealed class LineLocker : ReceiveActor, IWithTimers
{
    private static readonly TimeSpan TrimTimeout = TimeSpan.FromMinutes(2);

    private readonly StationContext _station;
    private readonly int _index;
    private readonly LaserPlan _laser;
    private readonly IActorRef _channel;

    public LineLocker(StationContext station, int laser, IActorRef channel)
    {
        (_station, _index, _laser, _channel) = (station, laser, station.Plan.Lasers[laser], channel);
        ReceiveAsync<Step>(async _ =>
        {
            if (station.Tuning.TakeSightings(laser) is [.., var last] sightings)
                await StepAsync(last.Run, sightings);
            Schedule();
        });
    }

    public ITimerScheduler Timers { get; set; } = null!;

    protected override void PreStart() => Schedule();

    private void Schedule() =>
        Timers.StartSingleTimer(nameof(Step), new Step(), TimeSpan.FromSeconds(_station.Plan.UpkeepIntervalS));

    private async Task StepAsync(RunStarted run, List<Sighting> sightings)
    {
        var before = (_station.Tuning.Locks[_index] ?? new(0)) with { TrimK = _station.Memory.TrimK(_index) };
        var after = LineLock.Step(before, _laser, sightings.Select(one => one.Laser));
        if (after.TrimK != before.TrimK)
        {
            // A controller that fails ends the run itself, and the next one starts from the stored trim.
            Task trimmed = _channel.Ask(new LaserChannel.Trim(after.TrimK), TrimTimeout);
            await Task.WhenAny(trimmed);
            if (trimmed.Exception is not null || trimmed.IsCanceled)
                return;
            await _station.Memory.SetTrimAsync(_index, after.TrimK);
        }

        _station.Tuning.Locks[_index] = after;
        if (Describe(before, after) is { } step)
            _station.Note(run, step with { Laser = _laser.Name, Value = after.TrimK });
    }

    private static UpkeepStep? Describe(LockState before, LockState after)
    {
        var place = $"the line is {after.OffsetPerCm:+0.0000;-0.0000} cm-1 from mid-scan";
        var trim = $"{after.TrimK:+0.000;-0.000} K";
        return after.Mode switch
        {
            LockMode.AtLimit when before.Mode != after.Mode =>
                new(UpkeepStep.LockAtLimit, $"{place}, and the trim is at its limit of {trim}. Set the laser's temperature anew"),
            LockMode.Holding when before.Mode != after.Mode =>
                new(UpkeepStep.LockHolding, $"no line is seen clearly, so the trim stays at {trim}"),
            _ when after.TrimK != before.TrimK => new(UpkeepStep.LockTrimmed, $"{place}; the trim is now {trim}"),
            _ when before.Mode != after.Mode => new(UpkeepStep.LockResumed, $"{place}, with a trim of {trim}"),
            _ => null,
        };
    }

    private sealed record Step;
}
