using System.Threading.Channels;
using Akka.Actor;
using Akka.Cluster.Tools.PublishSubscribe;
using WmsActors.Formats.Results;

namespace WmsActors.Pipeline.Paths;

/// <summary>
/// Hands committed results to this node's reader, and to the feed of every other node. It never waits for either.
/// </summary>
internal sealed class ResultFeed : ReceiveActor
{
    private readonly IActorRef _mediator = DistributedPubSub.Get(Context.System).Mediator;
    private readonly ChannelWriter<ResultRecord> _reader;

    public ResultFeed(ChannelWriter<ResultRecord> reader)
    {
        _reader = reader;
        Receive<Publish>(publish =>
        {
            Show(publish.Committed);
            _mediator.Tell(new SendToAll(Self.Path.ToStringWithoutAddress(), publish.Committed, excludeSelf: true));
        });
        Receive<Committed>(Show);
    }

    protected override void PreStart() => _mediator.Tell(new Put(Self));

    private void Show(Committed committed)
    {
        foreach (var measured in committed.Measurements)
            _reader.TryWrite(measured.ToRecord(committed.Path));
    }

    /// <summary>From a path on this node.</summary>
    internal sealed record Publish(Committed Committed);
}
