using System.Collections.Concurrent;
using Akka.Actor;
using Akka.Pattern;
using Microsoft.Extensions.Logging;
using WmsActors.Instruments;
using WmsActors.Instruments.Devices;
using WmsActors.Pipeline.Facts;
using WmsActors.Pipeline.Monitoring;
using WmsActors.Pipeline.Outbox;
using WmsActors.Pipeline.Stations;
using WmsActors.Plant.Model;
using WmsActors.Spectroscopy.Observations;
using WmsActors.Spectroscopy.Retrieval;

namespace WmsActors.Pipeline;

/// <summary>What the actors of one node share.</summary>
internal sealed record NodeServices(string Name, TimeProvider Time, ILogger Log)
{
    public Func<StationPlan, TimeProvider, Action, IRack> RackFor { get; init; } = Racks.For;

    public Func<Observation, RetrievalSettings, GasResult> Retrieve { get; init; } = GasRetrieval.Solve;

    public FrameRoom FrameRoom { get; } = new();

    public LoadShedding Shedding { get; } = new();

    public NodeActivity Activity { get; } = new();

    /// <summary>What the demodulators have made and the outbox has not yet stored.</summary>
    public WorkQueue<Posting> Postings { get; } = new(capacity: 32_768);

    public FactStore Facts { get; } = new(Time, Log);

    /// <summary>The stations that run on this node now, by name.</summary>
    public ConcurrentDictionary<string, IActorRef> Stations { get; } = new();

    /// <summary>Set once the journal has been reached and found to be of this format. Nothing is written to it before.</summary>
    public TaskCompletionSource<string> JournalId { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);
}

/// <summary>The dispatchers of node.conf, which keep blocking calls and arithmetic away from the cluster's heartbeats.</summary>
internal static class Dispatchers
{
    public const string Blocking = "wms.blocking-dispatcher";
    public const string Signal = "wms.signal-dispatcher";
    public const string Retrieval = "wms.retrieval-dispatcher";

    /// <summary>Of each of the last two.</summary>
    public static int ArithmeticThreads => Environment.ProcessorCount;
}

internal static class Supervision
{
    private static readonly TimeSpan MinBackoff = TimeSpan.FromMilliseconds(100);
    private static readonly TimeSpan MaxBackoff = TimeSpan.FromSeconds(5);

    /// <summary>Starts the actor anew whenever it fails or stops, after a delay that doubles while it keeps doing so.</summary>
    /// <param name="description">Names the actor in the failure that answers a message while it is away.</param>
    public static Props WithBackoff(this Props props, string description) => BackoffSupervisor.Props(
        Backoff.OnStop(props, "worker", MinBackoff, MaxBackoff, randomFactor: 0.2, maxNrOfRetries: -1)
            .WithAutoReset(2 * MaxBackoff)
            .WithSupervisorStrategy(new OneForOneStrategy(_ => Directive.Stop))
            .WithReplyWhileStopped(new Status.Failure(new RestartingException(description))));

    /// <summary>The same delays, for an actor that retries by itself.</summary>
    public static TimeSpan DelayAfter(int failures) =>
        TimeSpan.FromTicks(Math.Min(MinBackoff.Ticks << Math.Min(failures, 16), MaxBackoff.Ticks));
}

internal sealed class RestartingException(string actor) : Exception($"{actor} is restarting");
