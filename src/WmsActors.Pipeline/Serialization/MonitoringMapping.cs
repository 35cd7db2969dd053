using WmsActors.Pipeline.Monitoring;

namespace WmsActors.Pipeline.Serialization;

/// <summary>A node's report to and from monitoring.proto.</summary>
internal static class MonitoringMapping
{
    public static Protos.NodeReport ToProto(NodeReport report) => new()
    {
        StartedUs = report.StartedAt.ToMicroseconds(),
        Outbox = report.Outbox is { } outbox
            ? new() { Entries = outbox.Entries, Bytes = outbox.Bytes, LimitBytes = outbox.LimitBytes }
            : null,
        FramesDropped = report.FramesDropped,
        Stations = { report.Stations.Select(ToProto) },
    };

    public static NodeReport FromProto(Protos.NodeReport proto) => new(
        EventMapping.TimeOf(proto.StartedUs),
        proto.Outbox is { } outbox ? new(outbox.Entries, outbox.Bytes, outbox.LimitBytes) : null,
        proto.FramesDropped, [.. proto.Stations.Select(FromProto)]);

    private static Protos.StationReport ToProto(StationReport station) => new()
    {
        Name = station.Name,
        State = station.State,
        Detail = station.Detail,
        Simulated = station.Simulated,
        FramesDropped = station.FramesDropped,
        Devices =
        {
            station.Devices.Select(
                device => new Protos.DeviceReport { Name = device.Name, Connected = device.IsConnected, Fault = device.Fault }),
        },
    };

    private static StationReport FromProto(Protos.StationReport proto) => new(
        proto.Name, proto.State, proto.Detail, proto.Simulated, proto.FramesDropped,
        [.. proto.Devices.Select(device => new DeviceReport(device.Name, device.Connected, device.Fault))]);
}
