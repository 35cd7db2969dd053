using System.Diagnostics.Metrics;
using OpenTelemetry.Metrics;
using WmsActors.Pipeline.Live;
using WmsActors.Pipeline.Monitoring;
using WmsActors.Spectroscopy.Retrieval;

namespace WmsActors.ControlRoom.Metrics;

/// <summary>
/// The plant's metrics. All are read from the boards when Prometheus asks, so they cost measurement nothing, and a value
/// that is stale or invalid has no sample.
/// </summary>
internal sealed class PlantMeter : IDisposable
{
    // For nodes, devices, and the alarms that no plant file names.
    private const int SpareSeries = 256, SpareSeriesOfPath = 5;

    private readonly Meter _meter = new("wms");
    private readonly LiveBoard _board;
    private readonly SystemBoard _system;

    public PlantMeter(LiveBoard board, SystemBoard system)
    {
        (_board, _system) = (board, system);
        AddPaths();
        AddAlarms();
        AddNode();
    }

    private NodeReport? OwnReport => _system.Nodes.FirstOrDefault(node => node.IsSelf)?.Report;

    /// <summary>
    /// Takes this meter and no other node's, with room for every series: past its limit the SDK would merge them.
    /// </summary>
    public void AddTo(MeterProviderBuilder metrics)
    {
        var series = SpareSeries + _board.Plant.Stations.Sum(station => station.Paths.Sum(
            path => SpareSeriesOfPath + 2 * station.Lasers.Length + path.Alarms.Length));
        metrics.AddMeter(_meter.Name).AddView(
            instrument => instrument.Meter == _meter ? new() { CardinalityLimit = series } : MetricStreamConfiguration.Drop);
    }

    public void Dispose() => _meter.Dispose();

    private static KeyValuePair<string, object?> Tag(string name, string value) => new(name, value);

    private static IEnumerable<Measurement<double>> Sample(double? value, params KeyValuePair<string, object?>[] tags) =>
        value is { } number && double.IsFinite(number) ? [new(number, tags)] : [];

    private static IEnumerable<Measurement<double>> Sample(bool value, params KeyValuePair<string, object?>[] tags) =>
        Sample(value ? 1 : 0, tags);

    private void AddPaths()
    {
        Gauge("temperature_kelvin", "Gas temperature, while it is valid and current.",
            OfPaths((path, tag) => Sample(path.ValidResult?.TemperatureK, tag)));
        Gauge("mole_fraction_ratio", "Mole fraction, while it is valid and current.",
            OfPaths((path, tag) => (path.ValidResult?.Species ?? [])
                .SelectMany(species => Sample(species.MoleFraction, tag, Tag("species", species.Name)))));
        Gauge("transmission_ratio", "Light without the gas as a fraction of the background's, while it is current.",
            OfPaths((path, tag) => (path.IsStale ? [] : path.Latest!.Result.Lasers)
                .SelectMany(laser => Sample(laser.Transmission, tag, Tag("laser", laser.Name)))));
        Gauge("pressure_atm", "The total pressure that is assumed.", OfPaths((path, tag) => Sample(path.PressureAtm, tag)));
        Gauge("status", "1 for the path's NAMUR NE 107 status, which is failure when it is stale; 0 for the others.",
            OfPaths((path, tag) => Enum.GetValues<ResultStatus>()
                .SelectMany(status => Sample(path.Status == status, tag, Tag("status", status.Name())))));
        Gauge("stale", "1 when the path has no current result.", OfPaths((path, tag) => Sample(path.IsStale, tag)));
        Gauge("simulated", "1 when the latest result is from simulated instruments.",
            OfPaths((path, tag) => path.Latest is { } record ? Sample(record.Simulated, tag) : []));
        Gauge("result_age_seconds", "The age of the latest result.", OfPaths((path, tag) => Sample(path.Age?.TotalSeconds, tag)));
        Counter("measurements", "Measurements in the journal.",
            OfPaths((path, tag) => path.IsKnown ? Sample(path.Counter, tag) : []));
    }

    private void AddAlarms()
    {
        Gauge("alarm_active", "1 while an alarm that has ever been raised is active.", OfPaths((path, tag) =>
            path.KnownAlarms.SelectMany(alarm => Sample(alarm.IsActive, tag, Tag("alarm", alarm.Name)))));
        Gauge("alarm_unacknowledged", "1 until such an alarm is acknowledged.", OfPaths((path, tag) =>
            path.KnownAlarms.SelectMany(alarm => Sample(!alarm.IsAcknowledged, tag, Tag("alarm", alarm.Name)))));
    }

    private void AddNode()
    {
        Gauge("nodes_up", "Members of the cluster that are up, and that this node can reach.",
            () => Sample(_system.Nodes.Count(node => node.State == "up")));
        Gauge("outbox_entries", "Entries that wait on this node for the journal.", () => Sample(OwnReport?.Outbox?.Entries));
        Gauge("outbox_bytes", "Their size.", () => Sample(OwnReport?.Outbox?.Bytes));
        Gauge("outbox_limit_bytes", "The size past which new ones are lost.", () => Sample(OwnReport?.Outbox?.LimitBytes));
        Counter("frames_dropped", "Frames that this node could not keep up with, counted for each path.",
            () => Sample(OwnReport?.FramesDropped));
        Gauge("station_measuring", "1 while a station on this node measures.", () => (OwnReport?.Stations ?? [])
            .SelectMany(station => Sample(station.State == StationStates.Measuring, Tag("station", station.Name))));
        Gauge("device_connected", "1 while a device of a station on this node is connected.", () => (OwnReport?.Stations ?? [])
            .SelectMany(station => station.Devices.SelectMany(
                device => Sample(device.IsConnected, Tag("station", station.Name), Tag("device", device.Name)))));
    }

    private Func<IEnumerable<Measurement<double>>> OfPaths(
        Func<PathView, KeyValuePair<string, object?>, IEnumerable<Measurement<double>>> samples) =>
        () => _board.Paths().SelectMany(path => samples(path, Tag("path", path.Path)));

    private void Gauge(string name, string help, Func<IEnumerable<Measurement<double>>> samples) =>
        _meter.CreateObservableGauge($"wms_{name}", samples, description: help);

    private void Counter(string name, string help, Func<IEnumerable<Measurement<double>>> samples) =>
        _meter.CreateObservableCounter($"wms_{name}", samples, description: help);
}
