using Akka.Actor;
using WmsActors.Pipeline.Journal;
using WmsActors.Pipeline.Outbox;
using WmsActors.Spectroscopy.Observations;
using WmsActors.Spectroscopy.Retrieval;

namespace WmsActors.Pipeline.Paths;

/// <summary>
/// Runs one path's retrievals on threads of their own, so that neither the journal nor the demodulators wait for them.
/// </summary>
internal sealed class RetrievalSolver : ReceiveActor
{
    private readonly string _path;
    private readonly NodeServices _node;
    private bool _hasReported;

    public RetrievalSolver(string path, NodeServices node)
    {
        (_path, _node) = (path, node);
        Receive<Solve>(request => Sender.Tell(new Solved(request, new SolvedBatch(
            [.. request.Entries.Select(entry => (entry, entry is ObservedEntry observed
                ? Retrieve(observed.Observation, request.Settings.Retrieval.At(request.LivePressureAtmOf(observed)))
                : null))],
            request.Settings,
            request.Batch.LiveRun)
        {
            LivePressureAtmOf = request.LivePressureAtmOf,
        })));
    }

    public static Props PropsFor(string path, NodeServices node) =>
        Props.Create(() => new RetrievalSolver(path, node)).WithDispatcher(Dispatchers.Retrieval);

    // An observation that throws would throw again on every delivery, and hold up all that follow it.
    private GasResult Retrieve(Observation observation, RetrievalSettings settings)
    {
        var start = _node.Time.GetTimestamp();
        try
        {
            return _node.Retrieve(observation, settings);
        }
        catch (Exception error)
        {
            if (!_hasReported)
                _node.Log.SolverFailed(error, _path);
            _hasReported = true;
            return GasRetrieval.Failed(settings, Reasons.SolverError);
        }
        finally
        {
            _node.Shedding.NoteSolving(_node.Time.GetElapsedTime(start));
        }
    }

    /// <param name="Entries">Those of the batch that are new.</param>
    /// <param name="AcceptedAt">A <see cref="TimeProvider.GetTimestamp"/> value.</param>
    internal sealed record Solve(
        Deliver Batch, IActorRef Outbox, ImmutableArray<OutboxEntry> Entries, PathSettings Settings,
        Func<ObservedEntry, double?> LivePressureAtmOf, long AcceptedAt);

    internal sealed record Solved(Solve Request, SolvedBatch Batch);
}
