using Akka.Actor;
using WmsActors.Instruments;
using WmsActors.Instruments.Devices;
using WmsActors.Signals;

namespace WmsActors.Pipeline.Stations;

/// <summary>The actors that a <see cref="TdmScheduler"/> directs.</summary>
internal sealed record StationCrew(
    IActorRef Generator, ImmutableArray<IActorRef> Lasers, IActorRef Card, ImmutableArray<IActorRef> Demodulators);

/// <summary>The order in which a rack is started and stopped. Each step waits for the one before.</summary>
internal sealed class RackProcedure(StationContext station, StationCrew crew)
{
    // Stopping goes on past an actor that does not answer.
    private static readonly TimeSpan StopStepTimeout = TimeSpan.FromSeconds(5);
    private static readonly TimeSpan BackgroundTimeout = TimeSpan.FromSeconds(30);
    private static readonly TimeSpan StartStepTimeout = LaserChannel.TurnOnTimeout * 2;

    /// <summary>Takes the rack from any state to the first trigger of a run, and returns that run with its backgrounds.</summary>
    public async Task<RunAcquisition> StartAsync(RunAcquisition run, CancellationToken cancellation)
    {
        await Step(crew.Generator, new FunctionGenerator.Silence(), cancellation);
        await Step(crew.Generator, new FunctionGenerator.Load(FrameDrive.For(station.Plan), cancellation), cancellation);
        await Task.WhenAll(crew.Lasers.Select(laser => Step(laser, new LaserChannel.TurnOn(cancellation), cancellation)));
        if (station.Rack.Purge is { } purge)
            run = run with { Backgrounds = await RecordBackgroundsAsync(purge, cancellation) };
        await TriggerAsync(cancellation);
        return run;
    }

    /// <summary>Completes when the acquisition has all its frames.</summary>
    public Task AcquireAsync(Acquisition acquisition, CancellationToken cancellation) =>
        crew.Card.Ask(new DaqCard.Acquire(acquisition, cancellation), Timeout.InfiniteTimeSpan, cancellation);

    /// <summary>
    /// Turns off all that can be reached, modulation before current, and then has the demodulators close the run.
    /// </summary>
    public async Task StopAsync(HarmonicDemodulator.FinishRun finish)
    {
        await Attempt([crew.Card], new DaqCard.Disarm());
        await Attempt([crew.Generator], new FunctionGenerator.Silence());
        await Attempt(crew.Lasers, new LaserChannel.TurnOff());
        await Attempt(crew.Demodulators, finish);
    }

    private static Task<object> Step(IActorRef actor, object command, CancellationToken cancellation) =>
        actor.Ask(command, StartStepTimeout, cancellation);

    private static async Task Attempt(ImmutableArray<IActorRef> actors, object command)
    {
        Task answers = Task.WhenAll(actors.Select(actor => actor.Ask(command, StopStepTimeout)));
        await answers.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    private async Task TriggerAsync(CancellationToken cancellation)
    {
        await Step(crew.Card, new DaqCard.Arm(cancellation), cancellation);
        await Step(crew.Generator, new FunctionGenerator.Play(cancellation), cancellation);
    }

    private async Task<Backgrounds> RecordBackgroundsAsync(IPurge purge, CancellationToken cancellation)
    {
        var acquisition = new BackgroundAcquisition(purge.Frames);
        await SetPurgedAsync(purge, true, cancellation);
        await TriggerAsync(cancellation);
        await AcquireAsync(acquisition, cancellation);
        await Step(crew.Card, new DaqCard.Disarm(), cancellation);
        await Step(crew.Generator, new FunctionGenerator.Silence(), cancellation);
        await SetPurgedAsync(purge, false, cancellation);

        var backgrounds = await Task.WhenAll(
            crew.Demodulators.Select((_, path) => TakeBackgroundAsync(path, acquisition, cancellation)));
        return new([.. backgrounds], station.Node.Time.GetTimestamp(), purge.Age);
    }

    private Task SetPurgedAsync(IPurge purge, bool purged, CancellationToken cancellation) =>
        station.Lease.IsHeld ? purge.SetAsync(purged, cancellation) : throw new FencedException();

    // One path without a background must not keep its neighbours from measuring.
    private async Task<Background?> TakeBackgroundAsync(
        int path, BackgroundAcquisition acquisition, CancellationToken cancellation)
    {
        Background? background = null;
        try
        {
            var request = new HarmonicDemodulator.FinishBackground(acquisition);
            var answer = await crew.Demodulators[path].Ask(request, BackgroundTimeout, cancellation);
            background = ((HarmonicDemodulator.BackgroundRecorded)answer).Background;
        }
        catch (Exception error) when (error is RestartingException or AskTimeoutException)
        {
            // Reported below.
        }

        if ((background is null ? "no frame was demodulated" : background.Problem) is { } problem)
            station.Node.Log.BackgroundUnusable(station.Plan.Paths[path].Name, problem);
        return background;
    }
}
