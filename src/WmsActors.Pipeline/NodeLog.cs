using Microsoft.Extensions.Logging;

namespace WmsActors.Pipeline;

/// <summary>
/// All that a node says to its operator. A condition that lasts is said again and again; the log's owner thins it out.
/// </summary>
internal static partial class NodeLog
{
    [LoggerMessage(LogLevel.Information, "station {Station} is measuring{Note}, run {Run}")]
    public static partial void StationMeasuring(this ILogger log, string station, string run, string note);

    [LoggerMessage(LogLevel.Warning, "station {Station} is not measuring here ({Cause}): {Detail}")]
    public static partial void StationInterrupted(this ILogger log, string station, string cause, string detail);

    [LoggerMessage(LogLevel.Warning, "station {Station} is pinned to node {Host}, and this is {Node}, so it does not run")]
    public static partial void StationElsewhere(this ILogger log, string station, string host, string node);

    [LoggerMessage(LogLevel.Warning, "station {Station} is dropping frames, because this node cannot keep up with them")]
    public static partial void FallingBehind(this ILogger log, string station);

    [LoggerMessage(LogLevel.Warning, "path {Path} has no usable background: {Problem}")]
    public static partial void BackgroundUnusable(this ILogger log, string path, string problem);

    [LoggerMessage(LogLevel.Error, "path {Path}: the solver failed")]
    public static partial void SolverFailed(this ILogger log, Exception error, string path);

    [LoggerMessage(LogLevel.Error, "path {Path}: an entry of the outbox is damaged and was skipped: {Reason}")]
    public static partial void EntryDamaged(this ILogger log, string path, string reason);

    [LoggerMessage(LogLevel.Error,
        "path {Path}: event {Number} of the journal cannot be decoded, and was passed over: {Reason}. Run 'wms verify'")]
    public static partial void EventDamaged(this ILogger log, string path, long number, string reason);

    [LoggerMessage(LogLevel.Warning,
        "path {Path}: the snapshot at event {Number} cannot be decoded, so the events are read instead")]
    public static partial void SnapshotDamaged(this ILogger log, string path, long number);

    [LoggerMessage(LogLevel.Warning, "history and retention are put off for a minute: {Reason}")]
    public static partial void HistoryBehind(this ILogger log, string reason);

    [LoggerMessage(LogLevel.Warning, "the journal cannot be used now, so observations wait in the outbox: {Reason}")]
    public static partial void JournalFailed(this ILogger log, string reason);

    [LoggerMessage(LogLevel.Error, "alarm {Alarm}: the outbox is losing new observations: {Detail}")]
    public static partial void OutboxRefusing(this ILogger log, string alarm, string detail);

    [LoggerMessage(LogLevel.Information, "the outbox is storing observations again")]
    public static partial void OutboxResumed(this ILogger log);

    [LoggerMessage(LogLevel.Warning, "the journal is not taking observations; {Entries} entries wait in the outbox")]
    public static partial void DeliveryStalled(this ILogger log, long entries);

    [LoggerMessage(LogLevel.Information, "the journal is taking observations again; {Entries} entries wait in the outbox")]
    public static partial void DeliveryResumed(this ILogger log, long entries);

    [LoggerMessage(LogLevel.Warning, "{Entries} entries stay in the outbox, and will be journaled when this node next runs")]
    public static partial void BacklogKept(this ILogger log, long entries);

    [LoggerMessage(LogLevel.Warning, "results come faster than they are read, so some are not shown; the journal has them all")]
    public static partial void ResultsNotShown(this ILogger log);

    [LoggerMessage(LogLevel.Information, "node {Node} at {Address} is a member of a cluster of {Members}")]
    public static partial void Entered(this ILogger log, string node, string address, int members);

    [LoggerMessage(LogLevel.Warning, "not in a cluster yet, so only pinned stations measure: {Reason}")]
    public static partial void WaitingForCluster(this ILogger log, string reason);

    [LoggerMessage(LogLevel.Information, "node {Node} {Change}")]
    public static partial void MemberChanged(this ILogger log, string node, string change);

    [LoggerMessage(LogLevel.Warning, "refused the connection with {Address}: {Reason}")]
    public static partial void PeerRefused(this ILogger log, string address, string reason);
}
