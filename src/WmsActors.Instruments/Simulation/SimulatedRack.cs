using WmsActors.Instruments.Devices;
using WmsActors.Plant.Model;

namespace WmsActors.Instruments.Simulation;

/// <summary>The cables of a simulated station. Like hardware, it keeps its state when a driver disconnects.</summary>
internal sealed class SimulatedRack(StationPlan station, TimeProvider time) : IRack, IPurge
{
    private const double BackgroundS = 0.5;

    private readonly Lock _gate = new();
    private volatile RackState _state = new(null, null, new OpticsState([.. station.Lasers.Select(_ => false)], Purged: false));

    public bool Simulated => true;

    public IPurge? Purge => station.Simulate.Background ? this : null;

    int IPurge.Frames => Math.Clamp((int)(BackgroundS / station.Layout.FrameS), 1, 64);

    TimeSpan IPurge.Age => TimeSpan.FromHours(station.Simulate.BackgroundAgeH);

    public RackState State => _state;

    public IFunctionGenerator CreateFunctionGenerator() => new SimulatedFunctionGenerator(this, time);

    public ILaserController CreateLaserController(int laser) => new SimulatedLaserController(this, laser);

    public IDaqCard CreateDaqCard() => new SimulatedDaqCard(this, station, time);

    Task IPurge.SetAsync(bool purged, CancellationToken cancellation) =>
        Change(state => state with { Optics = state.Optics with { Purged = purged } });

    public Task Change(Func<RackState, RackState> change)
    {
        lock (_gate)
            _state = change(_state);
        return Task.CompletedTask;
    }
}

/// <param name="Drive">What the function generator has loaded.</param>
/// <param name="PlayingSince">The timestamp of its first trigger; null while its outputs are off.</param>
internal sealed record RackState(FrameDrive? Drive, long? PlayingSince, OpticsState Optics);
