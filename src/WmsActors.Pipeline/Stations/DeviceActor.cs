using Akka.Actor;
using WmsActors.Instruments.Devices;

namespace WmsActors.Pipeline.Stations;

/// <summary>An instrument has failed, or its actor has.</summary>
internal sealed record DeviceLost(string Detail);

/// <summary>
/// Owns the connection to one instrument: makes it, checks its health, and calls it one command at a time on a thread
/// of its own, never without the lease. On a fault it stops, and its supervisor brings it back after a back-off.
/// </summary>
internal abstract class DeviceActor<TDevice> : ReceiveActor, IWithTimers
    where TDevice : class, IDevice
{
    protected static readonly TimeSpan CommandTimeout = TimeSpan.FromSeconds(60);

    private static readonly TimeSpan CheckInterval = TimeSpan.FromSeconds(1);

    private readonly string _description;
    private readonly Func<TDevice> _create;
    private readonly IActorRef _supervisor;
    private TDevice? _device;
    private string _fault = "its actor stopped";

    protected DeviceActor(StationContext station, IActorRef supervisor, string description, Func<TDevice> create)
    {
        (Station, _supervisor, _description, _create) = (station, supervisor, description, create);
        ReceiveAsync<CheckHealth>(async _ =>
        {
            if (_device is not null)
                await CallAsync(
                    (device, cancellation) => device.CheckAsync(cancellation), CommandTimeout, CancellationToken.None);
            ScheduleCheck();
        });
    }

    public ITimerScheduler Timers { get; set; } = null!;

    protected StationContext Station { get; }

    protected override void PreStart() => ScheduleCheck();

    protected override void PostStop()
    {
        _supervisor.Tell(new DeviceLost($"{_description}: {_fault}"));
        Disconnect();
    }

    /// <summary>Calls the instrument, and answers the sender with a <see cref="Status"/>.</summary>
    protected async Task AnswerAsync(
        Func<TDevice, CancellationToken, Task> call, TimeSpan timeout, CancellationToken cancellation = default)
    {
        var sender = Sender;
        sender.Tell(await CallAsync(call, timeout, cancellation));
    }

    protected async Task<Status> CallAsync(
        Func<TDevice, CancellationToken, Task> call, TimeSpan timeout, CancellationToken cancellation)
    {
        using var deadline = new CancellationTokenSource(timeout, Station.Node.Time);
        using var either = CancellationTokenSource.CreateLinkedTokenSource(deadline.Token, cancellation);
        try
        {
            cancellation.ThrowIfCancellationRequested();
            if (_device is null && Station.Lease.IsHeld)
                await (_device = _create()).ConnectAsync(either.Token);
            await call(Station.Lease.IsHeld ? _device! : throw new FencedException(), either.Token);
            return new Status.Success(null);
        }
        catch (Exception error)
        {
            // A call that was cut short leaves the connection in an unknown state, and a lapsed lease must free it.
            Disconnect();
            if (!Station.Lease.IsHeld || error is FencedException)
                return new Status.Failure(new FencedException());
            if (cancellation.IsCancellationRequested)
                return new Status.Failure(error);

            _fault = deadline.IsCancellationRequested ? $"no answer in {timeout.TotalSeconds:0.#} s" : error.Message;
            Context.Stop(Self);
            return new Status.Failure(new DeviceException($"{_description}: {_fault}", error));
        }
    }

    private void ScheduleCheck() => Timers.StartSingleTimer(nameof(CheckHealth), new CheckHealth(), CheckInterval);

    private void Disconnect()
    {
        _device?.Dispose();
        _device = null;
    }

    private sealed record CheckHealth;
}
