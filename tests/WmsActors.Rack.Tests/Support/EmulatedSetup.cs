using System.Collections.Concurrent;
using WmsActors.Instruments.Drivers;
using WmsActors.Instruments.Emulators;
using WmsActors.Plant.Model;

namespace WmsActors.Rack.Tests.Support;

/// <summary>
/// Emulators on ports of the system's choice. Disposing of them fails the test if a laser was driven past its limit, even where
/// its controller's clamp saved it.
/// </summary>
internal sealed class EmulatedSetup : IAsyncDisposable
{
    private const double Pace = 0.01;

    private readonly ConcurrentQueue<(EmulatedInstrument Instrument, string Command)> _commands = new();
    private readonly List<InstrumentConnection> _connections = [];

    private EmulatedSetup(EmulatedRack rack)
    {
        Rack = rack;
        rack.Bench.Observer = (instrument, command) => _commands.Enqueue((instrument, command));

        // Only a hang waits this long.
        Station = rack.Station.WithControllers(controller => controller with { StableFor = TimeSpan.Zero })
            .WithLinks((_, place) => rack.Devices[place].Link with { Timeout = TimeSpan.FromSeconds(30) });
    }

    public EmulatedRack Rack { get; }

    /// <summary>The plan by which drivers find these emulators.</summary>
    public StationPlan Station { get; }

    /// <summary>For a test that overdrives on purpose: only the current after the clamp must stay within the limit.</summary>
    public bool MayNeedClamp { get; set; }

    public EmulatedDevice Generator => Rack.Devices[0];

    public EmulatedDevice Laser => Rack.Devices[1];

    public EmulatedDevice Digitiser => Rack.Devices[^1];

    public EmulatedController Controller => Rack.Bench.Lasers[0].Controller;

    public static async Task<EmulatedSetup> StartAsync(StationPlan? station = null, TimeProvider? time = null) =>
        new(await EmulatedRack.StartAsync(
            (station ?? ExamplePlant.Station).WithLinks((link, _) => link with { Host = "127.0.0.1", Port = 0 }),
            time ?? TimeProvider.System, Pace));

    /// <summary>All that a device has been sent, in order.</summary>
    public string[] CommandsTo(EmulatedDevice device) =>
        [.. _commands.Where(entry => entry.Instrument == device.Server.Instrument).Select(entry => entry.Command)];

    public void Type(string line) => new EmulatorConsole([Rack]).Run(line);

    /// <summary>A connection with no driver on it, as a person at a terminal would have.</summary>
    public async Task<InstrumentConnection> ConnectAsync(EmulatedDevice device)
    {
        var connection = new InstrumentConnection(
            device.Link with { Timeout = TimeSpan.FromSeconds(30) }, device.Name == "digitiser" ? "\r\n" : "\n",
                TimeProvider.System);
        _connections.Add(connection);
        await connection.OpenAsync(default);
        return connection;
    }

    /// <summary>Changes a device's settings behind its driver's back, as at its front panel.</summary>
    public void Meddle(EmulatedDevice device, params string[] commands)
    {
        lock (Rack.Bench.Gate)
        {
            var receive = device.Server.Instrument.Accept();
            foreach (var command in device.Laser is null ? commands : commands.Prepend("ULOC 1"))
                _ = receive(System.Text.Encoding.ASCII.GetBytes(command + "\n")).Count();
        }
    }

    /// <summary>Waits until the first laser is really lit.</summary>
    public async Task WaitForLightAsync()
    {
        using var patience = new CancellationTokenSource(TimeSpan.FromSeconds(30));
        while (!Rack.Status().First().Contains(": on,", StringComparison.Ordinal))
            await Task.Delay(5, patience.Token);
    }

    public async ValueTask DisposeAsync()
    {
        _connections.ForEach(connection => connection.Dispose());
        await Rack.DisposeAsync();
        Rack.Bench.Advance();
        foreach (var (laser, emulator) in Station.Lasers.Zip(Rack.Bench.Lasers))
        {
            var peakMa = MayNeedClamp ? emulator.Controller.PeakMa : emulator.Controller.PeakDemandMa;
            Assert.True(peakMa <= laser.Controller!.CurrentLimitMa,
                $"Laser {laser.Name} was driven to {peakMa} mA, past its limit of {laser.Controller.CurrentLimitMa}.");
        }
    }
}
