using WmsActors.Formats;
using WmsActors.Formats.Text;
using WmsActors.Instruments.Devices;

namespace WmsActors.Instruments.Emulators;

/// <summary>Typed commands for what a person does at a rack, and for what goes wrong there.</summary>
public sealed class EmulatorConsole(IReadOnlyList<EmulatedRack> racks)
{
    private static readonly string[] Switch = ["on", "off"];

    private static readonly Dictionary<string, LaserTrip> Causes = Enum.GetValues<LaserTrip>()
        .Where(trip => trip != LaserTrip.InterlockOpen).ToDictionary(LaserTripException.CodeOf);

    private static readonly Dictionary<string, Command> Commands = new()
    {
        ["interlock"] = new(
            ForLasers: true, ["open", "closed"], (device, word) => ControllerOf(device).IsInterlockOpenByHand = word == "open"),
        ["trip"] = new(ForLasers: true, [.. Causes.Keys], (device, word) => ControllerOf(device).Trip(Causes[word])),
        ["drop"] = new(ForLasers: false, [], (device, _) => device.Server.DropClients()),
        ["late"] = new(ForLasers: false, [], (device, _) => device.Server.DelayNextReply(1.5 * device.Link.Timeout)),
        ["garble"] = new(ForLasers: false, [], (device, _) => device.Server.GarbleReply()),
        ["split"] = new(ForLasers: false, Switch, (device, word) => device.Server.SplitsReplies = word == "on"),
        ["power-cycle"] = new(ForLasers: false, [], (device, _) => device.Server.PowerCycle()),
        ["wrong-model"] = new(ForLasers: false, Switch, (device, word) =>
        {
            device.Server.Instrument.IsImpostor = word == "on";
            device.Server.DropClients();
        }),
    };

    public static IEnumerable<string> Help =>
    [
        "status",
        "purge on|off",
        .. Commands.Select(command =>
            $"{command.Key} {(command.Value.ForLasers ? "LASER" : "DEVICE")} {string.Join('|', command.Value.Words)}".TrimEnd()),
        "DEVICE is generator, digitiser or a laser's name; with several stations, STATION/DEVICE.",
    ];

    /// <summary>Runs one line, and gives the answer's lines.</summary>
    /// <exception cref="InputException">It is not understood, and nothing was done.</exception>
    public IEnumerable<string> Run(string line)
    {
        var (verb, rest) = line.Trim().Split(' ', 2, StringSplitOptions.TrimEntries) is [var first, var others]
            ? (first, others)
            : (line.Trim(), "");
        switch (verb, rest)
        {
            case ("", _):
                return [];
            case ("help", _):
                return Help;
            case ("status", ""):
                return [.. racks.SelectMany(rack => rack.Status())];
            case ("purge", "on" or "off"):
                foreach (var rack in racks)
                    Change(rack, () => rack.Bench.IsPurgedByHand = rest == "on");
                break;
            default:
                RunOnDevice(verb, rest);
                break;
        }

        return [$"done: {verb} {rest}"];
    }

    private static EmulatedController ControllerOf(EmulatedDevice device) =>
        ((Ldc501Emulator)device.Server.Instrument).Controller;

    private static void Change(EmulatedRack rack, Action change)
    {
        lock (rack.Bench.Gate)
        {
            rack.Bench.Advance();
            change();
            rack.Bench.Advance();
        }
    }

    private void RunOnDevice(string verb, string rest)
    {
        if (!Commands.TryGetValue(verb, out var command))
            throw new InputException($"{Wording.Quoted($"{verb} {rest}".Trim())} is not understood. 'help' lists the commands.");

        // A laser's name may have spaces in it, so the word is taken from the end.
        var word = command.Words.Length == 0 ? "" : rest[(rest.LastIndexOf(' ') + 1)..];
        if (command.Words.Length > 0 && !command.Words.Contains(word))
            throw new InputException($"'{verb}' ends in {Wording.OneOf(command.Words)}.");
        var name = rest[..^word.Length].Trim();
        var known = racks.SelectMany(rack => rack.Devices.Where(device => device.Laser is not null || !command.ForLasers)
            .Select(device => (Name: racks.Count > 1 ? $"{rack.Station.Name}/{device.Name}" : device.Name, rack, device)))
                .ToArray();
        if (Array.Find(known, entry => entry.Name == name) is not (not null, var home, var chosen))
            throw new InputException(
                $"'{verb}' needs {Wording.OneOf(known.Select(entry => entry.Name))}, not {Wording.Quoted(name)}.");
        Change(home, () => command.Run(chosen, word));
    }

    /// <param name="Words">One of these ends the line.</param>
    private sealed record Command(bool ForLasers, string[] Words, Action<EmulatedDevice, string> Run);
}
