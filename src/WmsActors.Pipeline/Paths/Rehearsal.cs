using Akka.Actor;
using Akka.Persistence;
using WmsActors.Pipeline.Journal;
using WmsActors.Plant.Model;
using WmsActors.Spectroscopy.Retrieval;

namespace WmsActors.Pipeline.Paths;

/// <summary>Recovers a path and solves its last observation, and writes nothing.</summary>
/// <remarks>
/// The first recovery and the first retrieval of a process take seconds, to compile. A node spends them before it joins,
/// so that no path has to wait for them when it moves there.
/// </remarks>
internal static class Rehearsal
{
    private static readonly TimeSpan Limit = TimeSpan.FromSeconds(15);

    public static async Task RunAsync(ActorSystem system, PlantPlan plant, NodeServices node, CancellationToken cancellation)
    {
        var (station, path) = (plant.Stations[0], plant.Stations[0].Paths[0]);
        var actor = system.ActorOf(
            Props.Create(() => new Reader(path.Name, station.SettingsFor(path), node)).WithDispatcher(Dispatchers.Retrieval));
        await Task.WhenAny(actor.WatchAsync(cancellation), Task.Delay(Limit, node.Time, cancellation));
    }

    private sealed class Reader : ReceivePersistentActor
    {
        public Reader(string path, RetrievalSettings settings, NodeServices node)
        {
            PersistenceId = JournalStreams.IdOf(path);
            Measured? last = null;
            Recover<Measured>(measured => last = measured);
            Recover<RecoveryCompleted>(_ =>
            {
                Context.Stop(Self);
                try
                {
                    if (last is not null)
                        node.Retrieve(last.Observation, settings);
                }
                catch (Exception)
                {
                    // It was observed under another plant file.
                }
            });
            RecoverAny(_ => { });
        }

        public override string PersistenceId { get; }
    }
}
