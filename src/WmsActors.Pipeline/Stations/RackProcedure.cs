using Akka.Actor;
using WmsActors.Instruments;
using WmsActors.Instruments.Devices;
using WmsActors.Pipeline.Journal;
using WmsActors.Pipeline.Upkeep;
using WmsActors.Signals;

namespace WmsActors.Pipeline.Stations;

/// <summary>The actors that a <see cref="TdmScheduler"/> directs.</summary>
/// <param name="Etalon">Null without an etalon channel.</param>
internal sealed record StationCrew(
    IActorRef Generator, ImmutableArray<IActorRef> Lasers, IActorRef Card, ImmutableArray<IActorRef> Demodulators,
    IActorRef? Etalon);

/// <summary>The order in which a rack is started and stopped. Each step waits for the one before.</summary>
/// <remarks>
/// The generator is set up only while every laser is off, and its outputs are on only while it is known to hold that
/// set-up. Nothing is assumed of how a rack was left.
/// </remarks>
internal sealed class RackProcedure(StationContext station, StationCrew crew)
{
    /// <summary>The longest that <see cref="StopAsync"/> takes, with time to spare.</summary>
    public static readonly TimeSpan StopTimeout = TimeSpan.FromSeconds(13);

    private const string NoFrame = "no frame was demodulated";

    // The lasers are not kept on for a card or a generator that does not answer.
    private static readonly TimeSpan TurnOfOthers = TimeSpan.FromSeconds(1);

    // Longer than an actor's back-off.
    private static readonly TimeSpan StopStepTimeout = TimeSpan.FromSeconds(8);
    private static readonly TimeSpan RestartPoll = TimeSpan.FromMilliseconds(50);
    private static readonly TimeSpan ArithmeticTimeout = TimeSpan.FromSeconds(30);
    private static readonly TimeSpan StartStepTimeout = LaserChannel.TurnOnTimeout * 2;

    private TimeProvider Time => station.Node.Time;

    /// <summary>Takes the rack from any state to the first trigger of a run, and returns that run with its backgrounds.</summary>
    public async Task<RunAcquisition> StartAsync(RunAcquisition run, CancellationToken cancellation)
    {
        await SilenceAsync(cancellation);
        await Task.WhenAll(crew.Lasers.Select(laser => Step(laser, new LaserChannel.TurnOff(), cancellation)));

        // A card that cannot be reached is found out now, or the lasers would go on and off at every attempt.
        await Step(crew.Card, new DaqCard.Disarm(), cancellation);
        await Step(crew.Generator, new FunctionGenerator.Load(FrameDrive.For(station.Plan), cancellation), cancellation);
        await EachAsync(crew.Lasers.Select(laser => Step(laser, new LaserChannel.TurnOn(cancellation), cancellation)));

        var lacksBackground = station.Plan.Paths.Where((_, path) => station.Memory.Background(path)?.Background is null).Any();
        if (station.Rack.Purge is { } purge && lacksBackground && !station.OnlyOnCommand)
            run = run with { Backgrounds = await RecordBackgroundsAsync(run, purge, cancellation) };
        else
            await SetPurgedAsync(station.Rack.PurgeOnRequest, false, cancellation);
        if (crew.Etalon is { } etalon && !station.OnlyOnCommand)
        {
            // So that not even the first result rests on an old depth.
            await AcquireApartAsync(new EtalonAcquisition(run.Run), cancellation);
            await AttemptAsync(etalon, new EtalonTracker.CatchUp(), ArithmeticTimeout, cancellation);
        }

        return await TriggerAsync(run, cancellation);
    }

    /// <summary>Completes when the acquisition has all its frames.</summary>
    public Task AcquireAsync(Acquisition acquisition, CancellationToken cancellation) =>
        crew.Card.Ask(new DaqCard.Acquire(acquisition, cancellation), Timeout.InfiniteTimeSpan, cancellation);

    /// <summary>Completes when the gas has followed. Frames go on meanwhile.</summary>
    /// <param name="valve">Null where there is none, and nothing to do.</param>
    public async Task SetPurgedAsync(IPurge? valve, bool purged, CancellationToken cancellation)
    {
        if (valve is null)
            return;
        await Step(crew.Card, new DaqCard.Purge(valve, purged), cancellation);
        await Task.Delay(valve.LeftToSettle, Time, cancellation);
    }

    /// <summary>Turns off all that can be reached, modulation before current, and has the demodulators close the run.</summary>
    /// <param name="finish">Null if no run is open.</param>
    /// <returns>Whether the generator and every laser said that they are off.</returns>
    public async Task<bool> StopAsync(HarmonicDemodulator.FinishRun? finish, CancellationToken cancellation)
    {
        Task<bool> Attempt(IActorRef actor, object command) => AttemptAsync(actor, command, StopStepTimeout, cancellation);

        var disarmed = Attempt(crew.Card, new DaqCard.Disarm());
        await Task.WhenAny(disarmed, Task.Delay(TurnOfOthers, Time, cancellation));
        var closed = Task.WhenAll(finish is null ? [] : crew.Demodulators.Select(path => Attempt(path, finish)));
        var silenced = Attempt(crew.Generator, new FunctionGenerator.Silence());
        await Task.WhenAny(silenced, Task.Delay(TurnOfOthers, Time, cancellation));
        var areOff = !(await Task.WhenAll(crew.Lasers.Select(laser => Attempt(laser, new LaserChannel.TurnOff()))))
            .Contains(false);
        if (!areOff && station.Lease.IsHeld && !cancellation.IsCancellationRequested)
            station.Node.Log.LaserMayBeOn(station.Plan.Name);

        await Task.WhenAll(disarmed, closed);
        return await silenced && areOff;
    }

    // One laser's failure must not wait for another's temperature to settle.
    private static async Task EachAsync(IEnumerable<Task> steps)
    {
        await foreach (var step in Task.WhenEach(steps.ToList()))
            await step;
    }

    private static async Task Step(IActorRef actor, object command, CancellationToken cancellation)
    {
        // Ask would send the command all the same.
        cancellation.ThrowIfCancellationRequested();
        await actor.Ask(command, StartStepTimeout, cancellation);
    }

    // Asks again while an actor is between two lives.
    private async Task<bool> AttemptAsync(IActorRef actor, object command, TimeSpan timeout, CancellationToken cancellation)
    {
        for (var since = Time.GetTimestamp(); !cancellation.IsCancellationRequested;)
        {
            var left = timeout - Time.GetElapsedTime(since);
            Task answer = actor.Ask(command, left > RestartPoll ? left : RestartPoll, cancellation);
            await answer.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            if (answer.Exception?.InnerException is not RestartingException || left <= RestartPoll)
                return answer.IsCompletedSuccessfully;
            await Task.Delay(RestartPoll, Time, CancellationToken.None);
        }

        return false;
    }

    // A generator that does not answer may be playing anything into lasers that another node left on.
    private async Task SilenceAsync(CancellationToken cancellation)
    {
        var silenced = Step(crew.Generator, new FunctionGenerator.Silence(), cancellation);
        if (await Task.WhenAny(silenced, Task.Delay(TurnOfOthers, Time, cancellation)) != silenced)
            await Task.WhenAll(
                crew.Lasers.Select(laser => AttemptAsync(laser, new LaserChannel.TurnOff(), StopStepTimeout, cancellation)));
        await silenced;
    }

    // Drivers know only now whether emulators are behind them.
    private async Task<T> TriggerAsync<T>(T acquisition, CancellationToken cancellation)
        where T : Acquisition
    {
        await Step(crew.Card, new DaqCard.Arm(cancellation), cancellation);
        await Step(crew.Generator, new FunctionGenerator.Play(cancellation), cancellation);
        return acquisition with { Run = acquisition.Run with { Simulated = station.Rack.Simulated } };
    }

    private async Task<T> AcquireApartAsync<T>(T acquisition, CancellationToken cancellation)
        where T : Acquisition
    {
        acquisition = await TriggerAsync(acquisition, cancellation);
        await AcquireAsync(acquisition, cancellation);
        await Step(crew.Card, new DaqCard.Disarm(), cancellation);
        await Step(crew.Generator, new FunctionGenerator.Silence(), cancellation);
        return acquisition;
    }

    private async Task<Backgrounds> RecordBackgroundsAsync(RunAcquisition run, IPurge purge, CancellationToken cancellation)
    {
        await SetPurgedAsync(purge, true, cancellation);
        var acquisition = await AcquireApartAsync(new BackgroundAcquisition(run.Run, purge.Frames), cancellation);
        await SetPurgedAsync(purge, false, cancellation);

        var backgrounds = await Task.WhenAll(
            crew.Demodulators.Select((_, path) => TakeBackgroundAsync(path, purge, acquisition, cancellation)));
        return new([.. backgrounds], Time.GetTimestamp(), purge.Age);
    }

    // One path without a background must not keep its neighbours from measuring.
    private async Task<Background?> TakeBackgroundAsync(
        int path, IPurge purge, BackgroundAcquisition acquisition, CancellationToken cancellation)
    {
        Background? background = null;
        try
        {
            var request = new HarmonicDemodulator.FinishBackground(acquisition);
            var answer = await crew.Demodulators[path].Ask(request, ArithmeticTimeout, cancellation);
            background = ((HarmonicDemodulator.BackgroundRecorded)answer).Background;
        }
        catch (Exception error) when (error is RestartingException or AskTimeoutException)
        {
            // Reported below.
        }

        if (purge.IsValve)
            return await Task.Run(() => Screen(path, background, purge.Frames, acquisition.Run), cancellation);
        if ((background is null ? NoFrame : background.Problem) is { } problem)
            station.Node.Log.BackgroundUnusable(station.Plan.Paths[path].Name, problem);
        return background;
    }

    // Gas that is left in a background would be taken off every result, and nothing else would show it.
    private Background? Screen(int path, Background? recording, int frames, RunStarted run)
    {
        // A stored one is used instead.
        if (station.Memory.Background(path)?.Background is not null)
            return null;

        var settings = station.Plan.SettingsFor(station.Plan.Paths[path]);
        var problem = recording is null
            ? NoFrame
            : BackgroundScreen.Problem(recording, frames, station.Demodulation, settings, allowAbsorption: false);
        station.Note(run, path, problem is null
            ? new(UpkeepStep.BackgroundRecorded, "the background from the purge at the start is in use for this run")
            : new(UpkeepStep.BackgroundRefused, $"check the purge valve, since the start gave no background: {problem}"));
        return problem is null ? recording : null;
    }
}
