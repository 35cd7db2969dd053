using System.Collections.Concurrent;
using WmsActors.Instruments;
using WmsActors.Instruments.Devices;
using WmsActors.Signals;

namespace WmsActors.Pipeline.Tests.Support;

/// <summary>A rack that notes the commands that reach it and any that could harm a laser, and fails on request.</summary>
internal sealed class FaultyRack(IRack inner) : IRack
{
    private readonly ConcurrentDictionary<string, bool> _isOn = new();
    private volatile bool _isLoaded;
    private Valve? _valve;

    /// <summary>Such as "laser-0 on". Health checks, trims and reads are not noted.</summary>
    public ConcurrentQueue<string> Commands { get; } = new();

    public ConcurrentQueue<string> Hazards { get; } = new();

    /// <summary>Each trim that a laser was given, and "on" where it was turned on.</summary>
    public ConcurrentQueue<(string Laser, double? TrimK)> Trims { get; } = new();

    /// <summary>The device whose every call throws.</summary>
    public string? Broken { get; set; }

    /// <summary>Runs when a command has arrived, and may fail it or hold it up.</summary>
    public Func<string, Task> Before { get; set; } = _ => Task.CompletedTask;

    /// <summary>Reported once, by the next check of laser-1.</summary>
    public LaserTrip? Trip { get; set; }

    /// <summary>Whether the card can be armed, and then fails to give a frame.</summary>
    public bool LacksTrigger { get; set; }

    public Func<long, bool> LosesFrame { get; set; } = _ => false;

    /// <summary>Whether the operator has purged the paths when a background is asked for.</summary>
    public bool IsPurgedOnRequest { get; set; } = true;

    public bool IsAnythingOn => _isOn.Values.Contains(true);

    public bool Simulated => true;

    /// <summary>Makes the simulated purge at the start a valve's. One that is stuck lets no purge gas in.</summary>
    public void FitValve(bool isStuck) => _valve = new(inner.PurgeOnRequest!, isStuck);

    public IPurge? Purge => _valve ?? inner.Purge;

    public IPurge? PurgeOnRequest => IsPurgedOnRequest ? inner.PurgeOnRequest : null;

    /// <summary>The generator forgets its waveform, and no check notices.</summary>
    public void CycleGenerator() => (_isLoaded, _isOn["generator"]) = (false, false);

    public IFunctionGenerator CreateFunctionGenerator() => new Generator(this, inner.CreateFunctionGenerator());

    public ILaserController CreateLaserController(int laser) =>
        new Laser(this, $"laser-{laser}", inner.CreateLaserController(laser));

    public IDaqCard CreateDaqCard() => new Card(this, inner.CreateDaqCard());

    private void Follow(string device, string command)
    {
        var isHazard = command switch
        {
            "load" => IsAnythingOn,
            "start" => !_isLoaded,
            "on" => _isOn.GetValueOrDefault("generator"),
            _ => false,
        };
        Commands.Enqueue($"{device} {command}");
        if (isHazard)
            Hazards.Enqueue($"{device} {command}, command {Commands.Count}");
        _isLoaded |= command == "load";
        if (device != "card")
            _isOn[device] = command is "on" or "start";
    }

    private sealed class Valve(IPurge inner, bool isStuck) : IPurge
    {
        public int Frames => inner.Frames;

        public TimeSpan Age => TimeSpan.Zero;

        public bool IsValve => true;

        public Task SetAsync(bool purged, CancellationToken cancellation) => inner.SetAsync(purged && !isStuck, cancellation);
    }

    private abstract class Device(FaultyRack rack, string name, IDevice inner) : IDevice
    {
        protected FaultyRack Rack => rack;

        protected string Name => name;

        public Task ConnectAsync(CancellationToken cancellation) => Reach();

        public async Task CheckAsync(CancellationToken cancellation)
        {
            await Reach();
            if (name == "laser-1" && rack.Trip is { } trip)
            {
                rack.Trip = null;
                throw new LaserTripException(trip);
            }

            await inner.CheckAsync(cancellation);
        }

        public void Dispose()
        {
        }

        protected Task Reach() => rack.Broken == name ? throw new DeviceException("the cable is out") : Task.CompletedTask;

        protected async Task Do(string command, Func<Task> action)
        {
            await Reach();
            await rack.Before($"{name} {command}");
            await action();
            rack.Follow(name, command);
        }
    }

    private sealed class Generator(FaultyRack rack, IFunctionGenerator inner)
        : Device(rack, "generator", inner), IFunctionGenerator
    {
        public Task LoadAsync(FrameDrive drive, CancellationToken cancellation) =>
            Do("load", () => inner.LoadAsync(drive, cancellation));

        public Task StartAsync(CancellationToken cancellation) => Do("start", () => inner.StartAsync(cancellation));

        public Task StopAsync(CancellationToken cancellation) => Do("stop", () => inner.StopAsync(cancellation));
    }

    private sealed class Laser(FaultyRack rack, string name, ILaserController inner) : Device(rack, name, inner), ILaserController
    {
        public Task TurnOnAsync(CancellationToken cancellation)
        {
            Rack.Trims.Enqueue((Name, null));
            return Do("on", () => inner.TurnOnAsync(cancellation));
        }

        public Task TurnOffAsync(CancellationToken cancellation) => Do("off", () => inner.TurnOffAsync(cancellation));

        public Task TrimAsync(double trimK, CancellationToken cancellation)
        {
            Rack.Trims.Enqueue((Name, trimK));
            return inner.TrimAsync(trimK, cancellation);
        }
    }

    private sealed class Card(FaultyRack rack, IDaqCard inner) : Device(rack, "card", inner), IDaqCard
    {
        public Task ArmAsync(FrameLayout layout, CancellationToken cancellation) =>
            Do("arm", () => inner.ArmAsync(layout, cancellation));

        public Task DisarmAsync(CancellationToken cancellation) => Do("disarm", () => inner.DisarmAsync(cancellation));

        public async Task<Frame?> ReadAsync(CancellationToken cancellation)
        {
            await Reach();
            if (Rack.LacksTrigger)
                throw new DeviceException("it gets no trigger");
            var frame = await inner.ReadAsync(cancellation);
            return Rack.LosesFrame(frame!.Number) ? await ReadAsync(cancellation) : frame;
        }
    }
}
