using WmsActors.Pipeline.Journal;

namespace WmsActors.Pipeline.Monitoring;

/// <summary>
/// What a station's actors are doing. They note it here, because one that waits for its instrument cannot be asked.
/// </summary>
internal sealed class StationActivity(string name, bool simulated, NodeActivity node)
{
    private readonly Lock _gate = new();
    private StationReport _report = new(name, StationStates.Starting, "", simulated, 0, []);

    public StationReport Report => Volatile.Read(ref _report);

    /// <summary>
    /// An attempt after a fault stays "interrupted" until it succeeds; one after a reset does not stay "tripped".
    /// </summary>
    public void Starting() => Change(report =>
        report.State == StationStates.Tripped ? report with { State = StationStates.Starting, Detail = "" } : report);

    public void Measuring(bool isSimulated) =>
        Change(report => report with { State = StationStates.Measuring, Detail = "", Simulated = isSimulated });

    /// <param name="cause">That of the gap that follows.</param>
    public void Ended(string cause, string detail) => Change(report => report with
    {
        State = cause switch
        {
            GapCauses.Stopped or GapCauses.Moved => StationStates.Stopped,
            GapCauses.Tripped => StationStates.Tripped,
            _ => StationStates.Interrupted,
        },
        Detail = detail,
    });

    public void DeviceConnected(string device) => ChangeDevice(device, known => known with { IsConnected = true, Fault = "" });

    /// <param name="fault">Null keeps the fault that is known.</param>
    public void DeviceDisconnected(string device, string? fault = null) =>
        ChangeDevice(device, known => known with { IsConnected = false, Fault = fault ?? known.Fault });

    public void FramesDropped(long count)
    {
        if (count <= 0)
            return;
        node.AddFramesDropped(count);
        Change(report => report with { FramesDropped = report.FramesDropped + count });
    }

    private void ChangeDevice(string device, Func<DeviceReport, DeviceReport> change) => Change(report => report with
    {
        Devices =
        [
            .. report.Devices.Where(other => other.Name != device)
                .Append(change(report.Devices.FirstOrDefault(known => known.Name == device) ?? new(device, false, "")))
                .OrderBy(known => known.Name, StringComparer.Ordinal),
        ],
    });

    private void Change(Func<StationReport, StationReport> change)
    {
        lock (_gate)
            Volatile.Write(ref _report, change(_report));
    }
}

/// <summary>The stations that run on a node now.</summary>
internal sealed class NodeActivity
{
    private ImmutableArray<StationActivity> _stations = [];
    private long _framesDropped;

    public long FramesDropped => Interlocked.Read(ref _framesDropped);

    public ImmutableArray<StationReport> Stations => ImmutableArray.CreateRange(_stations, station => station.Report);

    public void Add(StationActivity station) =>
        ImmutableInterlocked.Update(ref _stations, all => all.Remove(station).Add(station));

    public void Remove(StationActivity station) => ImmutableInterlocked.Update(ref _stations, all => all.Remove(station));

    public void AddFramesDropped(long count) => Interlocked.Add(ref _framesDropped, count);
}
