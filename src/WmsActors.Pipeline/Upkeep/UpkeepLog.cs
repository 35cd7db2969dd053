using Microsoft.Extensions.Logging;

namespace WmsActors.Pipeline.Upkeep;

/// <summary>What a node says to its operator about keeping a station right.</summary>
internal static partial class UpkeepLog
{
    [LoggerMessage("{Subject}: {Detail}")]
    public static partial void UpkeepDone(this ILogger log, LogLevel level, string subject, string detail);

    [LoggerMessage(LogLevel.Error, "station {Station}: a laser could not be turned off, and may still be on")]
    public static partial void LaserMayBeOn(this ILogger log, string station);

    [LoggerMessage(LogLevel.Error, "{File} cannot be written, so a restart may forget a trip, a background or a trim: {Reason}")]
    public static partial void FactsNotSaved(this ILogger log, string file, string reason);
}
