using System.Collections.Concurrent;
using WmsActors.Instruments;
using WmsActors.Instruments.Devices;
using WmsActors.Signals;

namespace WmsActors.Pipeline.Tests.Support;

/// <summary>A rack that notes the commands that reach it, and fails or loses frames on request.</summary>
internal sealed class FaultyRack(IRack inner) : IRack
{
    /// <summary>Such as "laser-0 on". Health checks and reads are not noted.</summary>
    public ConcurrentQueue<string> Commands { get; } = new();

    /// <summary>The device whose every call throws.</summary>
    public string? Broken { get; set; }

    public Func<long, bool> LosesFrame { get; set; } = _ => false;

    public bool Simulated => true;

    public IPurge? Purge => inner.Purge;

    public IFunctionGenerator CreateFunctionGenerator() => new Generator(this, inner.CreateFunctionGenerator());

    public ILaserController CreateLaserController(int laser) =>
        new Laser(this, $"laser-{laser}", inner.CreateLaserController(laser));

    public IDaqCard CreateDaqCard() => new Card(this, inner.CreateDaqCard());

    private abstract class Device(FaultyRack rack, string name) : IDevice
    {
        protected FaultyRack Rack => rack;

        public Task ConnectAsync(CancellationToken cancellation) => CheckAsync(cancellation);

        public Task CheckAsync(CancellationToken cancellation) =>
            rack.Broken == name ? throw new DeviceException("the cable is out") : Task.CompletedTask;

        public void Dispose()
        {
        }

        protected async Task Do(string command, Func<Task> action)
        {
            await CheckAsync(default);
            rack.Commands.Enqueue($"{name} {command}");
            await action();
        }
    }

    private sealed class Generator(FaultyRack rack, IFunctionGenerator inner) : Device(rack, "generator"), IFunctionGenerator
    {
        public Task LoadAsync(FrameDrive drive, CancellationToken cancellation) =>
            Do("load", () => inner.LoadAsync(drive, cancellation));

        public Task StartAsync(CancellationToken cancellation) => Do("start", () => inner.StartAsync(cancellation));

        public Task StopAsync(CancellationToken cancellation) => Do("stop", () => inner.StopAsync(cancellation));
    }

    private sealed class Laser(FaultyRack rack, string name, ILaserController inner) : Device(rack, name), ILaserController
    {
        public Task TurnOnAsync(CancellationToken cancellation) => Do("on", () => inner.TurnOnAsync(cancellation));

        public Task TurnOffAsync(CancellationToken cancellation) => Do("off", () => inner.TurnOffAsync(cancellation));

        public Task TrimAsync(double trimK, CancellationToken cancellation) => inner.TrimAsync(trimK, cancellation);
    }

    private sealed class Card(FaultyRack rack, IDaqCard inner) : Device(rack, "card"), IDaqCard
    {
        public Task ArmAsync(FrameLayout layout, CancellationToken cancellation) =>
            Do("arm", () => inner.ArmAsync(layout, cancellation));

        public Task DisarmAsync(CancellationToken cancellation) => Do("disarm", () => inner.DisarmAsync(cancellation));

        public async Task<Frame?> ReadAsync(CancellationToken cancellation)
        {
            await CheckAsync(cancellation);
            var frame = await inner.ReadAsync(cancellation);
            return Rack.LosesFrame(frame!.Number) ? await ReadAsync(cancellation) : frame;
        }
    }
}
