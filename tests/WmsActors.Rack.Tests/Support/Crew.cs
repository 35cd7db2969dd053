using WmsActors.Instruments;
using WmsActors.Instruments.Devices;
using WmsActors.Instruments.Drivers;
using WmsActors.Plant.Model;
using WmsActors.Signals;
using WmsActors.Spectroscopy.Retrieval;

namespace WmsActors.Rack.Tests.Support;

/// <summary>One driver for each of a rack's instruments, used as a station's actors use them.</summary>
internal sealed class Crew(StationPlan station, IRack rack) : IDisposable
{
    public Crew(StationPlan station)
        : this(station, new DriverRack(station, TimeProvider.System))
    {
    }

    public IRack Rack => rack;

    public IFunctionGenerator Generator { get; } = rack.CreateFunctionGenerator();

    public ILaserController[] Lasers { get; } = [.. station.Lasers.Select((_, laser) => rack.CreateLaserController(laser))];

    public IDaqCard Card { get; } = rack.CreateDaqCard();

    public IEnumerable<IDevice> Devices => [Generator, .. Lasers, Card];

    public Task ConnectAsync() => Task.WhenAll(Devices.Select(device => device.ConnectAsync(default)));

    public async Task StartAsync(FrameDrive? drive = null)
    {
        await ConnectAsync();
        await Generator.LoadAsync(drive ?? FrameDrive.For(station), default);
        await Task.WhenAll(Lasers.Select(laser => laser.TurnOnAsync(default)));
        await Card.ArmAsync(station.Layout, default);
        await Generator.StartAsync(default);
    }

    public async Task StopAsync()
    {
        await Card.DisarmAsync(default);
        await Generator.StopAsync(default);
        await Task.WhenAll(Lasers.Select(laser => laser.TurnOffAsync(default)));
    }

    /// <summary>A frame that was taken wholly after this call.</summary>
    public async Task<Frame> FreshFrameAsync()
    {
        await Card.DisarmAsync(default);
        await Generator.StopAsync(default);
        await Card.ArmAsync(station.Layout, default);
        await Generator.StartAsync(default);
        return (await Card.ReadAsync(default))!;
    }

    /// <summary>The mean volts of each laser's settled scan in a fresh frame, above those of the dark gap after it.</summary>
    public async Task<double[]> LightAsync()
    {
        var (volts, layout) = ((await FreshFrameAsync()).Channels[0].ToVolts(), station.Layout);
        double Mean(double fromS, double toS) =>
            volts[(int)(fromS * layout.SampleRateHz)..(int)(toS * layout.SampleRateHz)].Average();
        return [.. station.Lasers.Select((_, laser) =>
            Mean(laser * layout.TurnS + 1 / layout.ScanHz, laser * layout.TurnS + 2 / layout.ScanHz)
            - Mean((laser + 1) * layout.TurnS - 0.002, (laser + 1) * layout.TurnS - 0.001))];
    }

    /// <summary>Solves a fresh frame, with no background.</summary>
    public async Task<(GasResult Result, double[] LinePlaces)> MeasureAsync()
    {
        var averager =
            new FrameAverager(new(station.Layout, [.. station.Lasers.Select(laser => laser.Settings.Sweep)], station.Orders));
        (await FreshFrameAsync()).Channels[0].AddTo(averager);
        var observation = averager.TakeObservation(null);
        return (GasRetrieval.Solve(observation, station.SettingsFor(station.Paths[0])),
            [.. observation.Lasers.Select(laser => (double)laser.LinePlace)]);
    }

    public void Dispose()
    {
        foreach (var device in Devices)
            device.Dispose();
    }
}
