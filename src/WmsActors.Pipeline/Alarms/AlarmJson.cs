using System.Text.Json;
using WmsActors.Formats.Results;

namespace WmsActors.Pipeline.Alarms;

/// <summary>An alarm as JSON. Outside programs are written against these names.</summary>
public static class AlarmJson
{
    private static readonly string[] StateNames = ["normal", "unacknowledged", "acknowledged", "cleared_unacknowledged"];

    public static string Name(this AlarmState state) => StateNames[(int)state];

    public static void Write(Utf8JsonWriter json, string path, Alarm alarm)
    {
        json.WriteStartObject();
        json.WriteString("path", path);
        json.WriteString("alarm", alarm.Name);
        json.WriteString("state", alarm.State.Name());
        json.WriteBoolean("active", alarm.IsActive);
        json.WriteBoolean("acknowledged", alarm.IsAcknowledged);
        json.WriteString("condition", alarm.Condition);
        json.WriteNumberOrNull("value", alarm.Value);
        json.WriteString("raised_at", ResultJson.TimeText(alarm.RaisedAt));
        json.WriteString("cleared_at", ResultJson.TimeText(alarm.ClearedAt));
        json.WriteString("acknowledged_at", ResultJson.TimeText(alarm.AcknowledgedAt));
        json.WriteString("acknowledged_by", alarm.AcknowledgedBy);
        json.WriteEndObject();
    }
}
