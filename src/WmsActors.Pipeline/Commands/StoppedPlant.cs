using Microsoft.Extensions.Logging;
using WmsActors.Formats;
using WmsActors.Pipeline.Cluster;
using WmsActors.Pipeline.Journal;
using WmsActors.Plant.Model;

namespace WmsActors.Pipeline.Commands;

/// <summary>Takes commands for a plant that is not running, through the same actors, outbox and journal.</summary>
public static class StoppedPlant
{
    /// <summary>Whether a node has this data folder.</summary>
    public static bool IsRunningIn(string dataDirectory) => DataDirectory.IsInUse(dataDirectory);

    /// <summary>Starts a node whose stations touch no instrument until they are told to record a background.</summary>
    /// <exception cref="InputException">The plant is running, or its data folder or journal cannot be used.</exception>
    /// <exception cref="JournalAwayException">The journal's database is away, so nothing says whether the plant runs.</exception>
    public static async Task<PlantNode> StartAsync(
        PlantPlan plant, NodeOptions options, ILoggerProvider logs, CancellationToken cancellation)
    {
        if (options.Journal is PostgresJournal shared)
        {
            await shared.OpenAsync(cancellation);
            await using var roster = new ClusterRoster(shared);
            if (await roster.ReadAsync(cancellation) is not { IsVacant: true })
                throw new InputException($"{shared} is in use by a running plant. Give the --data of one of its nodes.");
        }

        var here = plant with { Stations = [.. plant.Stations.Select(station => station with { Host = null })] };
        return await PlantNode.StartAsync(here, options with { OnlyOnCommand = true }, logs, cancellation);
    }
}
