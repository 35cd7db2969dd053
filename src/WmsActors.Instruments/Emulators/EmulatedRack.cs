using System.Net;
using System.Net.Sockets;
using WmsActors.Formats;
using WmsActors.Plant.Model;

namespace WmsActors.Instruments.Emulators;

/// <summary>An emulated instrument, and where it listens.</summary>
/// <param name="Name"><c>generator</c>, <c>digitiser</c>, or a laser's name.</param>
/// <param name="Laser">Null unless it is a laser's controller.</param>
internal sealed record EmulatedDevice(string Name, string Model, InstrumentLink Link, EmulatorServer Server, LaserPlan? Laser);

/// <summary>Emulators of one station's instruments, listening at the addresses of its plan.</summary>
public sealed class EmulatedRack : IAsyncDisposable
{
    private readonly List<EmulatedDevice> _devices = [];
    private readonly TimeProvider _time;

    private EmulatedRack(StationPlan station, TimeProvider time, double pace) =>
        (Station, _time, Bench) = (station, time, new(station, time, pace));

    public StationPlan Station { get; }

    /// <summary>Such as "generator: DG1062Z at 127.0.0.1:5555".</summary>
    public IEnumerable<string> Listeners => _devices.Select(device => $"{device.Name}: {device.Model} at {device.Link.Address}");

    internal EmulatedBench Bench { get; }

    /// <summary>The generator, each laser's controller, and the digitiser if it has a socket.</summary>
    internal IReadOnlyList<EmulatedDevice> Devices => _devices;

    /// <exception cref="InputException">An address is not on loopback.</exception>
    /// <exception cref="IOException">A port is taken.</exception>
    public static Task<EmulatedRack> StartAsync(StationPlan station, TimeProvider time) => StartAsync(station, time, pace: 1);

    /// <summary>For each laser: its state, and the most current that it has had.</summary>
    public IEnumerable<string> Status()
    {
        lock (Bench.Gate)
        {
            Bench.Advance();
            return [.. Station.Lasers.Zip(Bench.Lasers, (laser, emulator) => Describe(laser, emulator.Controller))];
        }
    }

    public async ValueTask DisposeAsync()
    {
        foreach (var device in _devices)
            await device.Server.DisposeAsync();
    }

    internal static async Task<EmulatedRack> StartAsync(StationPlan station, TimeProvider time, double pace)
    {
        var rack = new EmulatedRack(station, time, pace);
        try
        {
            rack.Listen("generator", "DG1062Z", station.Generator!.Link, rack.Bench.Generator);
            foreach (var (laser, emulator) in station.Lasers.Zip(rack.Bench.Lasers))
                rack.Listen(laser.Name, "LDC501", laser.Controller!.Link, emulator, laser);
            if (station.Digitiser is RedPitayaPlan board)
                rack.Listen("digitiser", "Red Pitaya", board.Link, rack.Bench.Board!);
            return rack;
        }
        catch
        {
            await rack.DisposeAsync();
            throw;
        }
    }

    private static string Describe(LaserPlan laser, EmulatedController controller) =>
        $"laser {laser.Name}: {(controller.IsEmitting ? "on" : "off")}, {controller.TemperatureC:F3} C, "
        + $"interlock {(controller.IsInterlockOpen ? "open" : "closed")}, peak current {controller.PeakMa:F1} mA "
        + (controller.PeakMa > laser.Controller!.CurrentLimitMa ? "PAST" : "within")
            + $" its limit of {laser.Controller.CurrentLimitMa} mA";

    private void Listen(string name, string model, InstrumentLink link, EmulatedInstrument instrument, LaserPlan? laser = null)
    {
        if (!link.IsLoopback)
        {
            throw new InputException($"station {Station.Name}: the address of {name} is {link.Address}, and emulators listen "
                + "on loopback only. Use a copy of the plant file with addresses such as \"127.0.0.1:15555\".");
        }

        var address = IPAddress.TryParse(link.Host, out var parsed) ? parsed : IPAddress.Loopback;
        try
        {
            var server = new EmulatorServer(Bench, instrument, new(address, link.Port), _time);
            _devices.Add(new(name, model, link with { Port = server.EndPoint.Port }, server, laser));
        }
        catch (SocketException error)
        {
            throw new IOException($"the emulator of {name} cannot listen at {link.Address}: {error.Message}.", error);
        }
    }
}
