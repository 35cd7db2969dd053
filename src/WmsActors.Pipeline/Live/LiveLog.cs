using Microsoft.Extensions.Logging;
using WmsActors.Formats.Results;
using WmsActors.Pipeline.Alarms;

namespace WmsActors.Pipeline.Live;

/// <summary>What every node tells its operator of the whole plant's alarms and pressures.</summary>
internal static partial class LiveLog
{
    public static void AlarmChanged(this ILogger log, string path, Alarm alarm)
    {
        var value = alarm.Value is { } number ? FormattableString.Invariant($", at {number:G6}") : "";
        var acknowledgement = alarm.IsAcknowledged ? $"acknowledged by {alarm.AcknowledgedBy}" : "not acknowledged";
        var since = ResultJson.TimeText(alarm.ClearedAt ?? alarm.RaisedAt);
        log.AlarmIs(
            alarm.State == AlarmState.Unacknowledged ? LogLevel.Warning : LogLevel.Information,
            path, alarm.Name, alarm.IsActive ? "active" : "clear", since, acknowledgement, alarm.Condition, value);
    }

    [LoggerMessage(LogLevel.Information, "path {Path}: the pressure is set live, to {PressureAtm} atm and not {PlannedAtm}")]
    public static partial void PressureLive(this ILogger log, string path, double pressureAtm, double plannedAtm);

    [LoggerMessage(LogLevel.Information, "path {Path}: the pressure is the plant file's again, {PlannedAtm} atm")]
    public static partial void PressurePlanned(this ILogger log, string path, double plannedAtm);

    [LoggerMessage("path {Path}: alarm {Alarm} is {State} since {Since}, {Acknowledgement} (raised by {Condition}{Value})")]
    private static partial void AlarmIs(
        this ILogger log, LogLevel level, string path, string alarm, string state, string? since, string acknowledgement,
        string condition, string value);
}
