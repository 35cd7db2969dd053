using WmsActors.Instruments.Devices;
using WmsActors.Plant.Model;

namespace WmsActors.Instruments.Simulation;

/// <summary>An instrument with no connection to make or close.</summary>
internal abstract class SimulatedDevice : IDevice
{
    public Task ConnectAsync(CancellationToken cancellation) => Task.CompletedTask;

    public virtual Task CheckAsync(CancellationToken cancellation) => Task.CompletedTask;

    public void Dispose()
    {
    }
}

internal sealed class SimulatedFunctionGenerator(SimulatedRack rack, TimeProvider time) : SimulatedDevice, IFunctionGenerator
{
    public Task LoadAsync(FrameDrive drive, CancellationToken cancellation) =>
        rack.Change(state => state with { Drive = drive, PlayingSince = null });

    public Task StartAsync(CancellationToken cancellation) => rack.Change(state => state.Drive is null
        ? throw new DeviceException("no waveform is loaded")
        : state with { PlayingSince = time.GetTimestamp() });

    public Task StopAsync(CancellationToken cancellation) => rack.Change(state => state with { PlayingSince = null });
}

internal sealed class SimulatedLaserController(SimulatedRack rack, LaserPlan plan, int laser) : SimulatedDevice, ILaserController
{
    private bool _shouldBeOn;
    private double _trimK;

    public override Task CheckAsync(CancellationToken cancellation) => _shouldBeOn ? ReportTrip() : Task.CompletedTask;

    public async Task TurnOnAsync(CancellationToken cancellation)
    {
        await TrimAsync(_trimK, cancellation);
        await ReportTrip();
        await Emit(true);
    }

    public Task TurnOffAsync(CancellationToken cancellation) => Emit(false);

    public Task TrimAsync(double trimK, CancellationToken cancellation)
    {
        if (!(Math.Abs(trimK) <= plan.MaxTrimK))
            throw new ArgumentOutOfRangeException(nameof(trimK), trimK, $"The trim may be {plan.MaxTrimK} K either way.");
        _trimK = trimK;
        return rack.Change(state =>
            state with { Optics = state.Optics with { TrimK = state.Optics.TrimK.SetItem(laser, trimK) } });
    }

    private Task ReportTrip() => rack.TakeTrip(laser) is { } trip ? throw new LaserTripException(trip) : Task.CompletedTask;

    private Task Emit(bool on)
    {
        _shouldBeOn = on;
        return rack.Change(state => state.WithEmitting(laser, on));
    }
}
