using Akka.Actor;
using WmsActors.Pipeline.Journal;
using WmsActors.Pipeline.Paths;

namespace WmsActors.Pipeline.Outbox;

/// <summary>Stores this node's entries, and sends each path one batch at a time until that path has committed it.</summary>
internal sealed class OutboxActor : ReceiveActor, IWithTimers
{
    private static readonly TimeSpan TickInterval = TimeSpan.FromMilliseconds(250);
    private static readonly TimeSpan TidyInterval = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan FirstResend = TimeSpan.FromMilliseconds(500);
    private static readonly TimeSpan LongestResend = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan StallWorthReporting = TimeSpan.FromSeconds(15);

    private readonly NodeServices _node;
    private readonly Task<IActorRef> _pathsReady;
    private readonly OutboxStore _store;
    private readonly OutboxIntake _intake;
    private readonly Dictionary<string, Route> _routes = [];
    private IActorRef? _paths;
    private long _batchesDelivered, _tidiedAt, _storedSinceTidy;
    private bool _isStalled;

    /// <param name="paths">The way to the paths, once this node is in a cluster.</param>
    public OutboxActor(NodeServices node, string directory, long limitBytes, Task<IActorRef> paths)
    {
        (_node, _pathsReady) = (node, paths);
        var reserve = new DiskReserve(directory);
        _store = OutboxStore.Open(directory);
        reserve.TryTake();
        _intake = new(_store, reserve, limitBytes, node.Log);

        Receive<WorkWaiting>(_ => Store());
        Receive<IActorRef>(region =>
        {
            _paths = region;
            Tick();
        });
        Receive<Delivered>(Advance);
        Receive<SendSettings>(request =>
        {
            if (RouteOf(request.Path) is { InFlight: { } batch } route)
                Send(route, batch with { Settings = _store.Settings(batch.SettingsDigest) });
        });
        Receive<Resend>(_ => Tick());
        Receive<Tidy>(_ =>
        {
            _intake.Tidy();
            node.Shedding.Review(node.Time.GetElapsedTime(_tidiedAt) * Dispatchers.ArithmeticThreads, _storedSinceTidy,
                _store.Entries);
            (_tidiedAt, _storedSinceTidy) = (node.Time.GetTimestamp(), 0);
        });
        Receive<GetBacklog>(_ =>
        {
            Store();
            Sender.Tell(new Backlog(_store.Entries, _store.Bytes, _batchesDelivered));
        });
    }

    public ITimerScheduler Timers { get; set; } = null!;

    public static Props PropsFor(NodeServices node, string directory, long limitBytes, Task<IActorRef> paths) =>
        Props.Create(() => new OutboxActor(node, directory, limitBytes, paths)).WithDispatcher(Dispatchers.Blocking)
            .WithBackoff("the outbox");

    protected override void PreStart()
    {
        foreach (var path in _store.PathsWithEntries())
            RouteOf(path).HasMore = true;
        _node.Postings.Attach(Self);
        _pathsReady.PipeTo(Self);
        Timers.StartPeriodicTimer(nameof(Resend), new Resend(), TickInterval);
        Timers.StartPeriodicTimer(nameof(Tidy), new Tidy(), TidyInterval);
    }

    protected override void PostStop() => _store.Dispose();

    private void Store()
    {
        var stored = _intake.Write(_node.Postings.Take());
        _storedSinceTidy += stored.Count;
        foreach (var posting in stored)
        {
            var route = RouteOf(posting.Path);
            route.HasMore = true;
            if (posting.Entry is UpkeepEntry)
                continue;
            var cause = (posting.Entry as InterruptedEntry)?.Interruption.Cause;
            route.LiveRun = cause is GapCauses.Stopped or GapCauses.Moved or GapCauses.Fenced ? null : posting.Entry.Run.Run;
        }

        foreach (var posting in stored)
            SendNext(RouteOf(posting.Path));
    }

    private void Advance(Delivered delivered)
    {
        var route = RouteOf(delivered.Path);
        if (delivered.ThroughId != route.InFlight?.ThroughId)
            return;

        (route.DeliveredId, route.InFlight) = (delivered.ThroughId, null);
        _batchesDelivered++;
        _intake.Remove(route.Path, delivered.ThroughId);

        // Removals otherwise ride on the next write. A path forgets old runs, so they must not lag more than a batch.
        if (route.HasMore)
            Store();
        SendNext(route);
    }

    private void Tick()
    {
        Store();
        var time = _node.Time;
        foreach (var route in _routes.Values)
        {
            if (route.InFlight is { } batch && time.GetElapsedTime(route.SentAt) >= route.Patience)
            {
                route.Patience = route.Patience * 2 < LongestResend ? route.Patience * 2 : LongestResend;
                Send(route, batch);
            }

            SendNext(route);
        }

        var isStalled = _routes.Values.Any(
            route => route.InFlight is not null && time.GetElapsedTime(route.FirstSentAt) > StallWorthReporting);
        if (isStalled && !_isStalled)
            _node.Log.DeliveryStalled(_store.Entries);
        else if (_isStalled && !isStalled)
            _node.Log.DeliveryResumed(_store.Entries);
        _isStalled = isStalled;
    }

    private void SendNext(Route route)
    {
        if (_paths is null || route.InFlight is not null || !route.HasMore)
            return;

        var batch = _store.NextBatch(route.Path, route.DeliveredId);
        route.HasMore = batch is not null && _store.HasEntryAfter(route.Path, batch.ThroughId);
        if (batch is null)
            return;

        (route.FirstSentAt, route.Patience) = (_node.Time.GetTimestamp(), FirstResend);
        Send(route, batch);
    }

    private void Send(Route route, Deliver batch)
    {
        (route.InFlight, route.SentAt) = (batch with { LiveRun = route.LiveRun }, _node.Time.GetTimestamp());
        _paths.Tell(route.InFlight with { SentAt = _node.Time.GetUtcNow() });
    }

    private Route RouteOf(string path) => _routes.TryGetValue(path, out var route) ? route : _routes[path] = new(path);

    internal sealed record GetBacklog;

    /// <param name="BatchesDelivered">Grows while delivery makes progress.</param>
    internal sealed record Backlog(long Entries, long Bytes, long BatchesDelivered);

    private sealed record Resend;

    private sealed record Tidy;

    /// <summary>How far one path's queue has been delivered.</summary>
    private sealed class Route(string path)
    {
        public string Path => path;

        public long DeliveredId { get; set; }

        public Deliver? InFlight { get; set; }

        /// <summary>Whether entries wait behind the batch in flight.</summary>
        public bool HasMore { get; set; }

        public string? LiveRun { get; set; }

        public long FirstSentAt { get; set; }

        public long SentAt { get; set; }

        public TimeSpan Patience { get; set; }
    }
}
