using WmsActors.Instruments.Devices;
using WmsActors.Plant.Model;

namespace WmsActors.Instruments.Recordings;

/// <summary>A station whose DAQ card plays files. Purging it switches the card to the background's file.</summary>
internal sealed class RecordedRack(StationPlan station, CapturePlan source, TimeProvider time) : IRack, IPurge
{
    private volatile bool _purged;
    private long _framesPlayed;

    public bool Simulated { get; } = File.Exists(RecordedStation.TruthFileOf(source.File));

    public IPurge? Purge => source.Background is null ? null : this;

    int IPurge.Frames => int.MaxValue;

    TimeSpan IPurge.Age => TimeSpan.Zero;

    public bool IsPurged => _purged;

    /// <summary>Outlives a card, so that the run after a fault goes on where the last one stopped.</summary>
    public long FramesPlayed => Interlocked.Read(ref _framesPlayed);

    public IFunctionGenerator CreateFunctionGenerator() => new AbsentDevice();

    public ILaserController CreateLaserController(int laser) => new AbsentDevice();

    public IDaqCard CreateDaqCard() => new RecordedDaqCard(this, station, source, time);

    public void CountFrame() => Interlocked.Increment(ref _framesPlayed);

    Task IPurge.SetAsync(bool purged, CancellationToken cancellation)
    {
        _purged = purged;
        return Task.CompletedTask;
    }

    /// <summary>The generator and the lasers did their work when the files were recorded.</summary>
    private sealed class AbsentDevice : IFunctionGenerator, ILaserController
    {
        public Task ConnectAsync(CancellationToken cancellation) => Task.CompletedTask;

        public Task CheckAsync(CancellationToken cancellation) => Task.CompletedTask;

        public Task LoadAsync(FrameDrive drive, CancellationToken cancellation) => Task.CompletedTask;

        public Task StartAsync(CancellationToken cancellation) => Task.CompletedTask;

        public Task StopAsync(CancellationToken cancellation) => Task.CompletedTask;

        public Task TurnOnAsync(CancellationToken cancellation) => Task.CompletedTask;

        public Task TurnOffAsync(CancellationToken cancellation) => Task.CompletedTask;

        public Task TrimAsync(double trimK, CancellationToken cancellation) => Task.CompletedTask;

        public void Dispose()
        {
        }
    }
}
