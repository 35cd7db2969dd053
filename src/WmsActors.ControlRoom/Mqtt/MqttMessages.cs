using System.Buffers;
using System.Text.Json;
using MQTTnet;
using MQTTnet.Protocol;
using WmsActors.Formats.Results;
using WmsActors.Pipeline.Alarms;

namespace WmsActors.ControlRoom.Mqtt;

/// <summary>One node's topics and their payloads. Outside programs are written against both.</summary>
internal sealed class MqttMessages(string prefix, string node)
{
    public const string Online = "online", Offline = "offline";

    public string StatusTopic => NodeTopic("status");

    /// <summary>A name as one level of a topic: percent-encoded, so that it can hold no wildcard or separator.</summary>
    public static string Level(string name) => Uri.EscapeDataString(name);

    // Not retained: a later subscriber would take the last one for current, however old it was.
    public MqttApplicationMessage Result(ResultRecord record, bool isCurrent) => Json(
        PathTopic(record.Path, isCurrent ? "result" : "result/late"), retain: false, json => ResultJson.Write(json, record));

    public MqttApplicationMessage Alarm(string path, Alarm alarm) =>
        Json(PathTopic(path, $"alarm/{Level(alarm.Name)}"), retain: true, json => AlarmJson.Write(json, path, alarm));

    public MqttApplicationMessage Status(string status) => Message(StatusTopic, retain: true).WithPayload(status).Build();

    /// <summary>Under the node and not the paths, because a node that is cut off sees them all as stale.</summary>
    public MqttApplicationMessage Health(IEnumerable<string> stalePaths, long resultsDropped, long alarmsDropped) =>
        Json(NodeTopic("health"), retain: true, json =>
        {
            json.WriteStartObject();
            json.WriteStartArray("stale");
            foreach (var path in stalePaths)
                json.WriteStringValue(path);
            json.WriteEndArray();
            json.WriteNumber("results_dropped", resultsDropped);
            json.WriteNumber("alarm_changes_dropped", alarmsDropped);
            json.WriteEndObject();
        });

    private static MqttApplicationMessageBuilder Message(string topic, bool retain) => new MqttApplicationMessageBuilder()
        .WithTopic(topic).WithRetainFlag(retain).WithQualityOfServiceLevel(MqttQualityOfServiceLevel.AtLeastOnce);

    private static MqttApplicationMessage Json(string topic, bool retain, Action<Utf8JsonWriter> write)
    {
        var buffer = new ArrayBufferWriter<byte>(1024);
        using (var json = new Utf8JsonWriter(buffer))
            write(json);
        return Message(topic, retain).WithPayload(buffer.WrittenSpan.ToArray()).Build();
    }

    private string PathTopic(string path, string rest) => $"{prefix}/path/{Level(path)}/{rest}";

    private string NodeTopic(string rest) => $"{prefix}/node/{Level(node)}/{rest}";
}
