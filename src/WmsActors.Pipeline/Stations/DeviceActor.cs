using Akka.Actor;
using WmsActors.Instruments.Devices;

namespace WmsActors.Pipeline.Stations;

/// <summary>An instrument has failed, or its actor has.</summary>
/// <param name="Reason">The code of the failure that users see.</param>
internal sealed record DeviceLost(string Reason, string Detail);

internal sealed class DeviceLostException(DeviceLost lost) : Exception(lost.Detail)
{
    public DeviceLost Lost => lost;
}

/// <summary>
/// Owns the connection to one instrument: makes it, checks its health, and calls it one command at a time on a thread
/// of its own, never without the lease.
/// </summary>
/// <remarks>
/// A fault costs the connection and not the actor, so that the "off" that follows finds it there and connects at once.
/// </remarks>
internal abstract class DeviceActor<TDevice> : ReceiveActor, IWithTimers
    where TDevice : class, IDevice
{
    protected static readonly TimeSpan CommandTimeout = TimeSpan.FromSeconds(60);

    private static readonly TimeSpan CheckInterval = TimeSpan.FromSeconds(1);

    private readonly string _description;
    private readonly string _reason;
    private readonly Func<TDevice> _create;
    private readonly IActorRef _supervisor;
    private TDevice? _device;

    protected DeviceActor(StationContext station, IActorRef supervisor, string description, string reason, Func<TDevice> create)
    {
        (Station, _supervisor, _description, _reason, _create) = (station, supervisor, description, reason, create);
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

    /// <summary>Whether the instrument was set up over the present connection. Behind a new one it may be in any state.</summary>
    protected bool IsSetUp { get; set; }

    protected override void PreStart()
    {
        Station.Activity.DeviceDisconnected(_description);
        ScheduleCheck();
    }

    protected override void PostStop()
    {
        _supervisor.Tell(new DeviceLost(_reason, $"{_description}: its actor stopped"));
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
            {
                await (_device = _create()).ConnectAsync(either.Token);
                Station.Activity.DeviceConnected(_description);
            }

            await call(Station.Lease.IsHeld ? _device! : throw new FencedException(), either.Token);
            return new Status.Success(null);
        }
        catch (Exception error)
        {
            // A call that was cut short leaves the connection in an unknown state, and a lapsed lease must free it.
            Disconnect();
            var fault = deadline.IsCancellationRequested ? $"no answer in {timeout.TotalSeconds:0.#} s" : error.Message;
            var lost = new DeviceLost(_reason, $"{_description}: {fault}");
            await NoteAsync(error, lost.Detail);
            if (!Station.Lease.IsHeld || error is FencedException)
                return new Status.Failure(new FencedException());
            if (cancellation.IsCancellationRequested)
                return new Status.Failure(error);

            Station.Activity.DeviceDisconnected(_description, fault);
            _supervisor.Tell(lost);
            return new Status.Failure(new DeviceLostException(lost));
        }
    }

    /// <summary>Called with every failure of a call, before anyone hears of it.</summary>
    protected virtual Task NoteAsync(Exception error, string detail) => Task.CompletedTask;

    protected void RequireSetUp()
    {
        if (!IsSetUp)
            throw new DeviceException("its connection was lost after it was set up");
    }

    private void ScheduleCheck() => Timers.StartSingleTimer(nameof(CheckHealth), new CheckHealth(), CheckInterval);

    private void Disconnect()
    {
        _device?.Dispose();
        (_device, IsSetUp) = (null, false);
        Station.Activity.DeviceDisconnected(_description);
    }

    private sealed record CheckHealth;
}
