using WmsActors.Formats;
using WmsActors.Pipeline.Cluster;
using WmsActors.Pipeline.Journal;
using WmsActors.Plant.Model;
using WmsActors.Spectroscopy.Retrieval;

namespace WmsActors.Pipeline;

/// <summary>How one node runs.</summary>
/// <param name="DataDirectory">Holds the outbox, and the journal unless that is on PostgreSQL.</param>
/// <param name="Name">What a station's <c>host</c> calls this node.</param>
public sealed record NodeOptions(string DataDirectory, string Name)
{
    public const int DefaultOutboxLimitMB = 4000;

    public JournalDatabase Journal { get; init; } = JournalDatabase.InDirectory(DataDirectory);

    /// <summary>Null for a node that stands alone.</summary>
    public ClusterOptions? Cluster { get; init; }

    /// <summary>How long to measure; by default until stopped.</summary>
    public TimeSpan? Duration { get; init; }

    public long OutboxLimitBytes { get; init; } = DefaultOutboxLimitMB * 1_000_000L;

    /// <summary>Whether its stations leave their racks alone except to record a background.</summary>
    internal bool OnlyOnCommand { get; init; }

    internal void Validate(PlantPlan plant)
    {
        if (plant.Stations.FirstOrDefault(station => station.Method == RetrievalMethod.Fit2f1f) is { } fitted)
        {
            throw new InputException(
                $"station {fitted.Name}: method fit-2f1f needs the samples, which a running plant does not keep. " +
                "Choose another method, or use it with 'wms analyze'.");
        }

        if (Cluster is not { } cluster)
            return;
        if (Journal is not PostgresJournal)
            throw new InputException("the nodes of a cluster cannot share a SQLite journal. Give --journal or WMS_JOURNAL a " +
                "PostgreSQL connection string.");
        if (cluster is { TlsDirectory: not null, Insecure: true })
            throw new InputException("--tls and --insecure contradict each other. Give one of them.");
        if (cluster is { Listen.IsLoopback: false, TlsDirectory: null, Insecure: false })
        {
            throw new InputException(
                $"--listen {cluster.Listen} is beyond loopback, where anyone could join the cluster. Give --tls DIR, or " +
                "--insecure to accept that.");
        }

        if (cluster.Listen.Port == 0 && cluster.Join.FirstOrDefault(seed => !seed.IsLoopback) is { } remote
            && cluster.Listen.IsLoopback)
            throw new InputException(
                $"--join {remote} is on another host, which must be able to reach this node. Give --listen HOST:PORT.");
    }
}
