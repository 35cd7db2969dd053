using Akka.Actor;
using WmsActors.Instruments.Devices;
using WmsActors.Spectroscopy.Retrieval;

namespace WmsActors.Pipeline.Stations;

/// <summary>Owns a station's digitiser, and deals each frame's channels to the demodulators without waiting for any.</summary>
internal sealed class DaqCard : DeviceActor<IDaqCard>
{
    private static readonly TimeSpan TriggerSlack = TimeSpan.FromSeconds(10);

    private long _etalonReadAt;
    private (Acquisition? Of, long Number) _nextFrame;
    private IPurge? _openValve;

    public DaqCard(StationContext station, IActorRef supervisor)
        : base(station, supervisor, "the DAQ card", Reasons.DaqFault, station.Rack.CreateDaqCard)
    {
        ReceiveAsync<Arm>(
            arm => AnswerAsync((card, token) => card.ArmAsync(station.Plan.Layout, token), CommandTimeout, arm.Cancellation));
        ReceiveAsync<Acquire>(ReadFrameAsync);
        ReceiveAsync<Disarm>(_ => AnswerAsync(DisarmAsync, CommandTimeout));
        ReceiveAsync<Purge>(purge => AnswerAsync((_, token) => SetValveAsync(purge.Valve, purge.IsOpen, token), CommandTimeout));
    }

    // A station that stops in the middle of a background must not leave its paths purged.
    private async Task DisarmAsync(IDaqCard card, CancellationToken cancellation)
    {
        await card.DisarmAsync(cancellation);
        if (_openValve is { } valve)
            await SetValveAsync(valve, false, cancellation);
    }

    private async Task SetValveAsync(IPurge valve, bool isOpen, CancellationToken cancellation)
    {
        _openValve = valve;
        await valve.SetAsync(isOpen, cancellation);
        _openValve = isOpen ? valve : null;
    }

    // One frame a message, so that health checks and Disarm get their turn.
    private async Task ReadFrameAsync(Acquire request)
    {
        var scheduler = Sender;
        var hasMore = false;
        var status = await CallAsync(
            async (card, token) => hasMore = await card.ReadAsync(token) is { } frame && Deal(frame, request.Acquisition),
            TimeSpan.FromSeconds(2 * Station.Plan.FrameIntervalS) + TriggerSlack,
            request.Cancellation);
        if (hasMore)
            Self.Tell(request, scheduler);
        else
            scheduler.Tell(status);
    }

    private bool Deal(Frame frame, Acquisition acquisition)
    {
        // A frame from after the lease may overlap those of the node that took the station over.
        var isCovered = Station.Lease.Covers(frame.EndTimestamp);
        var isWanted = isCovered && frame.Number < acquisition.FrameLimit;
        var (room, window) = (Station.Node.FrameRoom.Frames(Station.Plan), frame.Number / Station.Plan.AverageFrames);
        var skipped = frame.Number - (ReferenceEquals(_nextFrame.Of, acquisition) ? _nextFrame.Number : 0);
        var dropped = skipped * Station.Frames.Length;
        _nextFrame = (acquisition, frame.Number + 1);
        for (var path = 0; path < frame.Channels.Length; path++)
        {
            var (samples, queue) = (frame.Channels[path], Station.Frames[path]);
            var isKept = acquisition is not RunAcquisition || Station.Node.Shedding.Keeps(window, path);
            if (isWanted && isKept && queue.Count < room
                && queue.TryAdd(new(acquisition, frame.Number, frame.EndTimestamp, samples)))
                continue;
            samples.Dispose();
            dropped++;
        }

        if (isWanted && acquisition is RunAcquisition)
            Station.Activity.FramesDropped(dropped);

        var hasMore = frame.Number + 1 < acquisition.FrameLimit;
        if (frame.Etalon is { } fringes && !(isCovered && IsEtalonDue(frame, acquisition, hasMore)
            && Station.EtalonFrames.TryAdd(new(acquisition, frame.Number, _etalonReadAt = frame.EndTimestamp, fringes))))
            fringes.Dispose();

        return isCovered ? hasMore : throw new FencedException();
    }

    private bool IsEtalonDue(Frame frame, Acquisition acquisition, bool hasMore) => acquisition switch
    {
        EtalonAcquisition => !hasMore,
        RunAcquisition =>
            Station.Node.Time.GetElapsedTime(_etalonReadAt, frame.EndTimestamp).TotalSeconds >= Station.Plan.UpkeepIntervalS,
        _ => false,
    };

    internal sealed record Arm(CancellationToken Cancellation);

    /// <summary>Answered when the frame limit is reached or the source ends, or with the failure that came first.</summary>
    internal sealed record Acquire(Acquisition Acquisition, CancellationToken Cancellation);

    internal sealed record Disarm;

    /// <summary>Answered when the valve has moved, before the gas has followed.</summary>
    internal sealed record Purge(IPurge Valve, bool IsOpen);
}
