using WmsActors.Instruments.Devices;
using WmsActors.Plant.Model;

namespace WmsActors.Instruments.Simulation;

/// <summary>The cables of a simulated station. Like hardware, it keeps its state when a driver disconnects.</summary>
internal sealed class SimulatedRack(StationPlan station, TimeProvider time) : IRack, IPurge
{
    private const double BackgroundS = 0.5;

    private readonly Lock _gate = new();
    private readonly long _madeAt = time.GetTimestamp();
    private readonly LaserTrip?[] _unreported = new LaserTrip?[station.Lasers.Length];
    private readonly bool[] _hasTripped = new bool[station.Lasers.Length];
    private readonly bool[] _hasOpened = new bool[station.Lasers.Length];
    private RackState _state = new(null, null, new OpticsState([.. station.Lasers.Select(_ => false)], Purged: false));

    public bool Simulated => true;

    public IPurge? Purge => station.Simulate.Background ? this : null;

    public IPurge PurgeOnRequest => this;

    int IPurge.Frames => Math.Clamp((int)(BackgroundS / station.Layout.FrameS), 1, 64);

    TimeSpan IPurge.Age => TimeSpan.FromHours(station.Simulate.BackgroundAgeH);

    public RackState State
    {
        get
        {
            lock (_gate)
            {
                TripWhatIsDue();
                return _state;
            }
        }
    }

    public IFunctionGenerator CreateFunctionGenerator() => new SimulatedFunctionGenerator(this, time);

    public ILaserController CreateLaserController(int laser) => new SimulatedLaserController(this, station.Lasers[laser], laser);

    public IDaqCard CreateDaqCard() => new SimulatedDaqCard(this, station, time);

    Task IPurge.SetAsync(bool purged, CancellationToken cancellation) =>
        Change(state => state with { Optics = state.Optics with { Purged = purged } });

    public Task Change(Func<RackState, RackState> change)
    {
        lock (_gate)
            _state = change(_state);
        return Task.CompletedTask;
    }

    /// <summary>An interlock that is open, or a trip that has not been reported yet.</summary>
    public LaserTrip? TakeTrip(int laser)
    {
        lock (_gate)
        {
            TripWhatIsDue();
            var (faults, trip) = (station.Lasers[laser].Simulate, _unreported[laser]);
            _unreported[laser] = null;
            var openForS = AgeS - faults.InterlockOpenFromS;
            return openForS >= 0 && !(openForS >= faults.InterlockOpenForS) ? LaserTrip.InterlockOpen : trip;
        }
    }

    private double AgeS => time.GetElapsedTime(_madeAt).TotalSeconds;

    private void TripWhatIsDue()
    {
        for (var laser = 0; laser < station.Lasers.Length; laser++)
        {
            Trip(laser, station.Lasers[laser].Simulate.TripAtS, LaserTrip.OverVoltage, ref _hasTripped[laser]);
            Trip(laser, station.Lasers[laser].Simulate.InterlockOpenFromS, LaserTrip.InterlockOpen, ref _hasOpened[laser]);
        }
    }

    private void Trip(int laser, double? atS, LaserTrip trip, ref bool hasHappened)
    {
        if (!hasHappened && atS <= AgeS)
            (hasHappened, _unreported[laser], _state) = (true, trip, _state.WithEmitting(laser, false));
    }
}

/// <param name="Drive">What the function generator has loaded.</param>
/// <param name="PlayingSince">The timestamp of its first trigger; null while its outputs are off.</param>
internal sealed record RackState(FrameDrive? Drive, long? PlayingSince, OpticsState Optics)
{
    public RackState WithEmitting(int laser, bool on) =>
        this with { Optics = Optics with { Emitting = Optics.Emitting.SetItem(laser, on) } };
}
