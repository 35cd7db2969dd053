using System.Threading.Channels;
using Akka.Actor;
using Akka.Cluster.Tools.PublishSubscribe;
using WmsActors.Formats.Results;
using WmsActors.Pipeline.Live;

namespace WmsActors.Pipeline.Paths;

/// <summary>
/// Hands what is committed to this node's board and reader, and to the feed of every other node. It never waits for any.
/// </summary>
/// <remarks>
/// It also asks each path that has gone quiet for a review. That one habit fills the board at the start, makes up for a lost
/// message, starts a path whose node has died, and lets that path notice that nothing comes.
/// </remarks>
internal sealed class ResultFeed : ReceiveActor, IWithTimers
{
    /// <summary>The time that stations get to start, after this node has joined, before silence counts as a loss.</summary>
    internal static readonly TimeSpan StartAllowance = TimeSpan.FromSeconds(10);

    private static readonly TimeSpan TickInterval = TimeSpan.FromMilliseconds(250);
    private static readonly TimeSpan Quiet = TimeSpan.FromSeconds(1);

    private readonly IActorRef _mediator = DistributedPubSub.Get(Context.System).Mediator;
    private readonly string _address = Context.Self.Path.ToStringWithoutAddress();
    private readonly LiveBoard _board;
    private readonly ChannelWriter<ResultRecord> _reader;
    private readonly Task<IActorRef> _pathsReady;
    private readonly TimeProvider _time;
    private readonly Dictionary<string, long> _quietSince = [];

    /// <param name="paths">The way to the paths, once this node is in a cluster.</param>
    public ResultFeed(LiveBoard board, ChannelWriter<ResultRecord> reader, Task<IActorRef> paths, TimeProvider time)
    {
        (_board, _reader, _pathsReady, _time) = (board, reader, paths, time);
        Receive<Publish>(publish =>
        {
            Show(publish.Committed);
            _mediator.Tell(new SendToAll(_address, publish.Committed, excludeSelf: true));
        });
        Receive<Committed>(Show);
        Receive<IActorRef>(region =>
            Timers.StartPeriodicTimer(nameof(Tick), new Tick(region, time.GetTimestamp()), TimeSpan.Zero, TickInterval));
        Receive<Tick>(ReviewQuietPaths);
    }

    public ITimerScheduler Timers { get; set; } = null!;

    public static Props PropsFor(LiveBoard board, ChannelWriter<ResultRecord> reader, Task<IActorRef> paths, TimeProvider time) =>
        Props.Create(() => new ResultFeed(board, reader, paths, time));

    protected override void PreStart()
    {
        _mediator.Tell(new Put(Self));
        _pathsReady.PipeTo(Self);
    }

    private void Show(Committed committed)
    {
        var records = ImmutableArray.CreateRange(committed.Measurements, measured => measured.ToRecord(committed.Path));
        if (_board.Show(committed, records))
            _quietSince[committed.Path] = _time.GetTimestamp();
        foreach (var record in records)
            _reader.TryWrite(record);
    }

    private void ReviewQuietPaths(Tick tick)
    {
        var expected = _time.GetElapsedTime(tick.JoinedAt) - StartAllowance;
        foreach (var path in _board.Plant.Stations.SelectMany(station => station.Paths))
        {
            if (_quietSince.TryGetValue(path.Name, out var since) && _time.GetElapsedTime(since) < Quiet)
                continue;
            _quietSince[path.Name] = _time.GetTimestamp();

            // A path that has just moved knows its age only by the wall clock, which may be wrong.
            var age = _board.Find(path.Name)!.Age ?? expected;
            tick.Paths.Tell(new ReviewPath(path.Name, age < expected ? age : expected));
        }
    }

    /// <summary>From a path on this node.</summary>
    internal sealed record Publish(Committed Committed);

    private sealed record Tick(IActorRef Paths, long JoinedAt);
}
