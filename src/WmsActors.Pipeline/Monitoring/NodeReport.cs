using WmsActors.Pipeline.Journal;

namespace WmsActors.Pipeline.Monitoring;

/// <summary>What a node tells every other of itself, once a second. None of it is journaled.</summary>
/// <param name="Outbox">Null while the outbox does not answer.</param>
/// <param name="FramesDropped">By all the stations that the node has run since it started, counted for each path.</param>
/// <param name="Stations">Those that it runs now.</param>
public sealed record NodeReport(
    DateTimeOffset StartedAt, OutboxReport? Outbox, long FramesDropped, ImmutableArray<StationReport> Stations) : ISerialized;

/// <summary>What waits on a node's disk for the journal.</summary>
public sealed record OutboxReport(long Entries, long Bytes, long LimitBytes);

/// <param name="State">One of <see cref="StationStates"/>.</param>
/// <param name="Detail">Why it is not measuring, or empty.</param>
/// <param name="FramesDropped">Since the station came to this node, counted for each path.</param>
public sealed record StationReport(
    string Name, string State, string Detail, bool Simulated, long FramesDropped, ImmutableArray<DeviceReport> Devices);

/// <param name="Name">Such as "the DAQ card".</param>
/// <param name="Fault">Its last failure, until it is connected again; otherwise empty.</param>
public sealed record DeviceReport(string Name, bool IsConnected, string Fault);

/// <summary>Outside programs are written against these names.</summary>
public static class StationStates
{
    public const string Starting = "starting";
    public const string Measuring = "measuring";
    public const string Interrupted = "interrupted";
    public const string Tripped = "tripped";
    public const string Stopped = "stopped";
}

/// <summary>A member of the cluster, as this node sees it.</summary>
/// <param name="State">Akka's member status in lower case, such as <c>up</c>; or <c>unreachable</c>, and then <c>lost</c>.</param>
/// <param name="Report">Null if none has come in the last few seconds.</param>
public sealed record NodeView(string Name, string Address, string Version, string State, bool IsSelf, NodeReport? Report);
