using System.Threading.Channels;
using Akka.Actor;
using Akka.Hosting;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using WmsActors.Formats;
using WmsActors.Formats.Results;
using WmsActors.Pipeline.Alarms;
using WmsActors.Pipeline.Cluster;
using WmsActors.Pipeline.Commands;
using WmsActors.Pipeline.Facts;
using WmsActors.Pipeline.History;
using WmsActors.Pipeline.Journal;
using WmsActors.Pipeline.Live;
using WmsActors.Pipeline.Monitoring;
using WmsActors.Pipeline.Outbox;
using WmsActors.Pipeline.Paths;
using WmsActors.Pipeline.Stations;
using WmsActors.Plant.Model;

namespace WmsActors.Pipeline;

/// <summary>
/// One running node of a plant. A node that stands alone is a cluster of one, to which all its stations are pinned.
/// </summary>
public sealed class PlantNode : IAsyncDisposable
{
    /// <summary>The category of the messages that are meant for operators; the others are Akka's.</summary>
    public const string LogCategory = "wms";

    private const int ResultsBuffered = 65_536;

    // How long past its duration a node waits for a station that has not managed to measure all of it.
    private static readonly TimeSpan StartAllowance = TimeSpan.FromSeconds(20);

    private readonly PlantPlan _plant;
    private readonly NodeOptions _options;
    private readonly NodeServices _node;
    private readonly StationLease _lease;
    private readonly Channel<ResultRecord> _results;
    private readonly CancellationTokenSource _stopping = new();
    private readonly TaskCompletionSource _finished = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly TaskCompletionSource<IActorRef> _paths = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly PathControl _control;
    private IDisposable? _dataLock;
    private IHost? _host;
    private NodeShutdown? _shutdown;
    private Task _membership = Task.CompletedTask;
    private Task _upkeep = Task.CompletedTask;

    private PlantNode(PlantPlan plant, NodeOptions options, NodeServices node)
    {
        (_plant, _options, _node, _lease) = (plant, options, node, new(node.Time));
        _results = Channel.CreateBounded<ResultRecord>(
            new(ResultsBuffered) { FullMode = BoundedChannelFullMode.DropOldest }, _ => node.Log.ResultsNotShown());
        Board = new(plant, node.Time, node.Log);
        Status = new(node, Board);
        Journal = JournalReader.Of(options.Journal);
        _control = new(Board, _paths.Task, node.Time);
    }

    /// <summary>The whole plant as it is now, for every outlet.</summary>
    public LiveBoard Board { get; }

    /// <summary>The cluster's nodes and stations as they are now.</summary>
    public SystemBoard Status { get; }

    /// <summary>The node's journal, which the node disposes of. Its queries fail while the database is away.</summary>
    public JournalReader Journal { get; }

    /// <summary>The whole plant's results, each after its commit. It ends when the node has stopped.</summary>
    public ChannelReader<ResultRecord> Results => _results.Reader;

    /// <summary>
    /// Completes when the duration is over or every source has ended. Fails with <see cref="NodeDownedException"/>,
    /// or with <see cref="InputException"/> if the cluster or the journal turns out not to be this node's.
    /// </summary>
    public Task Finished => _finished.Task;

    /// <summary>Resets a station, or records its background, on whichever node it runs.</summary>
    public StationCommands Stations => new(_plant, _node, System);

    internal ActorSystem System => _host!.Services.GetRequiredService<ActorSystem>();

    /// <exception cref="InputException">The options, the data folder or the journal cannot be used.</exception>
    public static Task<PlantNode> StartAsync(
        PlantPlan plant, NodeOptions options, ILoggerProvider logs, CancellationToken cancellation) =>
        StartAsync(plant, options, logs, new(options.Name, TimeProvider.System, logs.CreateLogger(LogCategory)), cancellation);

    /// <summary>Acknowledges an alarm, and answers after the commit. One that is acknowledged already stays as it is.</summary>
    /// <param name="by">Who does so: 1 to 100 printable characters.</param>
    /// <returns>The alarm as it is then; null if the path has never had one of that name.</returns>
    /// <exception cref="InputException">There is no such path, or <paramref name="by"/> is no name.</exception>
    /// <exception cref="JournalAwayException">No commit was confirmed in 10 s. It may yet happen.</exception>
    public Task<Alarm?> AcknowledgeAsync(string path, string alarm, string by, CancellationToken cancellation) =>
        _control.AcknowledgeAsync(path, alarm, by, cancellation);

    /// <summary>Sets the pressure for what a path measures from now on, and answers after the commit.</summary>
    /// <param name="pressureAtm">Null for the plant file's.</param>
    /// <param name="by">Who does so: 1 to 100 printable characters.</param>
    /// <exception cref="InputException">There is no such path, or an argument is out of its range.</exception>
    /// <exception cref="JournalAwayException">No commit was confirmed in 10 s. It may yet happen.</exception>
    public Task SetPressureAsync(string path, double? pressureAtm, string by, CancellationToken cancellation) =>
        _control.SetPressureAsync(path, pressureAtm, by, cancellation);

    /// <summary>The measurement that the board shows for a path, with its profiles; null if there is none.</summary>
    /// <exception cref="JournalAwayException">The database cannot be reached now.</exception>
    public async Task<LatestObservation?> LatestObservationAsync(string path, CancellationToken cancellation) =>
        Board.SummaryOf(path)?.Latest is { } latest ? await Journal.ObservationAsync(path, latest.Event, cancellation) : null;

    /// <summary>Stops the stations, drains the outbox and leaves the cluster.</summary>
    public async ValueTask DisposeAsync()
    {
        if (_stopping.IsCancellationRequested)
            return;
        if (_shutdown is not null)
            await _host!.StopAsync(CancellationToken.None);

        await _stopping.CancelAsync();
        await _membership;
        await _upkeep;
        await _node.Facts.CloseAsync(_options.Journal as PostgresJournal);
        _host?.Dispose();
        _results.Writer.TryComplete();
        Board.End();
        await Journal.DisposeAsync();
        (_options.Journal as SqliteJournal)?.Close();
        _dataLock?.Dispose();
    }

    internal static async Task<PlantNode> StartAsync(
        PlantPlan plant, NodeOptions options, ILoggerProvider logs, NodeServices services, CancellationToken cancellation)
    {
        options.Validate(plant);
        var node = new PlantNode(plant, options, services);
        try
        {
            await node.StartAsync(logs, cancellation);
            return node;
        }
        catch
        {
            await node.DisposeAsync();
            throw;
        }
    }

    private async Task StartAsync(ILoggerProvider logs, CancellationToken cancellation)
    {
        var tls = _options.Cluster?.TlsDirectory is { } directory ? NodeTls.Load(directory, _node.Log) : null;
        var pinned = PinnedStations();
        _dataLock = DataDirectory.Lock(_options.DataDirectory);
        var inbox = new CommandInbox(_options.DataDirectory, _node.Time);
        inbox.Clear();
        _options.Cluster?.Listen.EnsureFree();
        new DiskReserve(_options.DataDirectory).Release(); // So that a node can start on a full disk, and deliver its backlog.
        await _node.Facts.OpenAsync(_options.DataDirectory, cancellation);
        await OpenJournalAsync(cancellation);
        OutboxStore.Open(_options.DataDirectory).Dispose();

        // SQLite's calls block pool threads, and Akka's timers must not wait for the pool to grow.
        ThreadPool.GetMinThreads(out var workers, out var ports);
        ThreadPool.SetMinThreads(Math.Max(workers, 8 + 2 * _plant.Stations.Length), ports);

        var builder = Host.CreateEmptyApplicationBuilder(new());
        builder.Logging.AddProvider(logs).AddFilter("Microsoft", LogLevel.None);
        builder.Services.AddSingleton<IHostLifetime, OwnedLifetime>();
        builder.Services.Configure<HostOptions>(host => host.ShutdownTimeout = Timeout.InfiniteTimeSpan);
        builder.Services.AddAkka("wms", akka =>
        {
            akka.AddHocon(NodeConfiguration.For(_plant, _options), HoconAddMode.Prepend)
                .ConfigureLoggers(loggers => loggers.ClearLoggers().AddLoggerFactory());
            if (tls is not null)
                akka.AddSetup(tls);
            if (_options.Journal is SqliteJournal sqlite)
                akka.AddSetup(sqlite.PluginSetup());
            akka.WithActors((system, actors) => actors.Register<ResultFeed>(
                system.ActorOf(ResultFeed.PropsFor(Board, _results.Writer, _paths.Task, _node.Time), "feed")));
            PathActor.Register(akka, _node, _plant);
            akka.WithActors((system, actors) => StartActors(system, actors, pinned));
        });

        _host = builder.Build();
        await _host.StartAsync(CancellationToken.None);
        _ = inbox.RunAsync(Stations, _stopping.Token);
    }

    // A wrong password or a foreign journal is refused now; a database that is away only delays the journaling.
    private async Task OpenJournalAsync(CancellationToken cancellation)
    {
        try
        {
            await _options.Journal.InspectAsync(cancellation);
            _node.JournalId.SetResult(await _options.Journal.OpenAsync(cancellation));
            if (_options.Journal is PostgresJournal shared)
                await _node.Facts.ExchangeAsync(shared, cancellation);
        }
        catch (JournalAwayException away) when (_options.Journal is PostgresJournal)
        {
            _node.Log.JournalFailed(away.Message);
        }
    }

    private ImmutableArray<StationContext> PinnedStations()
    {
        var isAlone = _options.Cluster is null;
        var own = _plant.Stations.Where(station => station.Host is null ? isAlone : station.Host == _options.Name).ToList();
        if (isAlone && own.Count == 0)
            throw new InputException(
                $"every station is pinned to another node than '{_options.Name}'. Give --node {_plant.Stations[0].Host}.");
        foreach (var station in isAlone ? _plant.Stations.Except(own) : [])
            _node.Log.StationElsewhere(station.Name, station.Host!, _options.Name);
        var duration = isAlone ? _options.Duration : null;
        return [.. own.Select(station => new StationContext(station, _node, StationLease.Permanent(_node.Time), duration)
        {
            OnlyOnCommand = _options.OnlyOnCommand,
        })];
    }

    private void StartActors(ActorSystem system, IActorRegistry actors, ImmutableArray<StationContext> pinned)
    {
        var watch = system.ActorOf(Props.Create(() => new MemberWatch(_node, Down)), MemberWatch.Name);
        var membership = new Membership(system, _node, _options.Journal, _options.Cluster, watch);
        var paths = membership.Up.ContinueWith(_ => actors.Get<PathActor>(), TaskScheduler.Default);
        paths.ContinueWith(_paths.TrySetFromTask, TaskScheduler.Default);
        actors.Register<OutboxActor>(
            system.ActorOf(OutboxActor.PropsFor(_node, _options.DataDirectory, _options.OutboxLimitBytes, paths), "outbox"));

        ImmutableArray<StationPlan> movable = _options.Cluster is null ? []
            : [.. _plant.Stations.Where(station => station.Host is null)];
        var region = StationPlacement.StartRegion(system, movable, _node, _lease);
        actors.Register<StationPlacement>(
            system.ActorOf(Props.Create(() => new StationPlacement(pinned, movable, region)), "stations"));
        system.ActorOf(Props.Create(() => new StationDesk(_node)), StationDesk.Name);
        system.ActorOf(Props.Create(() => new FactCourier(_node, _options.Journal)), "facts");
        system.ActorOf(Props.Create(() => new LeaseKeeper(_lease, _node.Time)), "lease");
        var outbox = actors.Get<OutboxActor>();
        system.ActorOf(Props.Create(() => new NodeMonitor(_node, Status, outbox, _options.OutboxLimitBytes)), NodeMonitor.Name);

        var cluster = Akka.Cluster.Cluster.Get(system);
        _upkeep = new JournalKeeper(_options.Journal, _plant.Retention, _node.Time)
            .RunAsync(_node, isOnDuty: () => cluster.State.Leader == cluster.SelfAddress, _stopping.Token);

        _shutdown = new(_node, actors);
        _shutdown.Register(system);
        Akka.Cluster.Cluster.Get(system).RegisterOnMemberRemoved(() => Down("it was removed"));
        system.WhenTerminated.ContinueWith(_ => Down("its actor system has ended"), TaskScheduler.Default);
        _membership = KeepMembershipAsync(system, membership);
        _ = FinishInTimeAsync(pinned);
    }

    private async Task KeepMembershipAsync(ActorSystem system, Membership membership)
    {
        try
        {
            if (_options.Cluster is not null && _node.JournalId.Task.IsCompleted)
                await Rehearsal.RunAsync(system, _plant, _node, _stopping.Token);
            await Task.Run(() => membership.RunAsync(_stopping.Token));
        }
        catch (NodeDownedException downed)
        {
            Down(downed.Message);
        }
        catch (Exception error)
        {
            _shutdown!.IsDowned = true;
            if (!_stopping.IsCancellationRequested)
                _finished.TrySetException(error);
        }
    }

    private async Task FinishInTimeAsync(ImmutableArray<StationContext> pinned)
    {
        var isAlone = _options.Cluster is null;
        var limit = _options.Duration + (isAlone ? StartAllowance : TimeSpan.Zero);
        var timeUp = WaitAsync(limit);
        await (isAlone ? Task.WhenAny(timeUp, Task.WhenAll(pinned.Select(station => station.Finished.Task)))
            : Task.WhenAny(timeUp));
        _finished.TrySetResult();
    }

    // In steps, because one timer spans at most 49 days.
    private async Task WaitAsync(TimeSpan? duration)
    {
        var day = TimeSpan.FromDays(1);
        for (var left = duration ?? TimeSpan.MaxValue; left > TimeSpan.Zero; left -= day)
            await Task.Delay(left < day ? left : day, _node.Time, _stopping.Token);
    }

    private void Down(string reason)
    {
        _lease.Revoke();
        _shutdown?.IsDowned = true;
        _finished.TrySetException(
            new NodeDownedException($"node {_options.Name} is out of its cluster: {reason}. Start it again to rejoin."));
    }
}
