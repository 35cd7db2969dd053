using WmsActors.Instruments.Devices;

namespace WmsActors.Instruments.Simulation;

/// <summary>An instrument with no connection to make, check or close.</summary>
internal abstract class SimulatedDevice : IDevice
{
    public Task ConnectAsync(CancellationToken cancellation) => Task.CompletedTask;

    public Task CheckAsync(CancellationToken cancellation) => Task.CompletedTask;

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

internal sealed class SimulatedLaserController(SimulatedRack rack, int laser) : SimulatedDevice, ILaserController
{
    public Task TurnOnAsync(CancellationToken cancellation) => Emit(true);

    public Task TurnOffAsync(CancellationToken cancellation) => Emit(false);

    public Task TrimAsync(double trimK, CancellationToken cancellation) => Task.CompletedTask;

    private Task Emit(bool on) =>
        rack.Change(state => state with { Optics = state.Optics with { Emitting = state.Optics.Emitting.SetItem(laser, on) } });
}
