using WmsActors.Cli.Live;
using WmsActors.Cli.Shell;
using WmsActors.Formats;
using WmsActors.Instruments.Emulators;
using WmsActors.Plant;
using WmsActors.Plant.Model;

namespace WmsActors.Cli.Verbs;

internal static class EmulateVerb
{
    public static Verb Create(Terminal terminal)
    {
        var config = CommonOptions.Config(required: true);
        var verb = new Verb("emulate", "Stand in for a plant's instruments, at their loopback addresses, until stopped.",
            "wms emulate --config config/emulated-rack.toml") { config };
        verb.SetAction(async (arguments, cancellation) =>
        {
            var file = arguments.GetRequiredValue(config)!;
            var stations = PlantFile.Load(file).Stations.Where(station => station.Generator is not null).ToArray();
            if (stations.Length == 0)
            {
                throw new InputException($"{file}: no station has instruments, so there is nothing to emulate, and 'wms run' "
                    + "simulates it as it is. config/emulated-rack.toml shows the sections.");
            }

            using var signals = new StopSignals(cancellation);
            var racks = new List<EmulatedRack>();
            try
            {
                foreach (var station in stations)
                    racks.Add(await EmulatedRack.StartAsync(station, TimeProvider.System));
                await ServeAsync(racks, terminal, signals.Requested);
            }
            finally
            {
                foreach (var rack in racks)
                    await rack.DisposeAsync();
            }
        });
        return verb;
    }

    private static async Task ServeAsync(List<EmulatedRack> racks, Terminal terminal, CancellationToken stop)
    {
        foreach (var rack in racks)
        {
            Print(rack.Listeners.Select(listener => $"station {rack.Station.Name}, {listener}"), terminal);
            if (rack.Station.Digitiser is NiScopePlan)
                terminal.Note(
                    $"station {rack.Station.Name}: an NI-SCOPE card has no socket, and is not emulated. A red-pitaya is.");
        }

        terminal.Out.WriteLine("ready");
        terminal.Note("emulating. Type 'help' for faults and purging; Ctrl-C stops.");

        // Reading cannot be cancelled, so it has a thread that does not keep the process alive.
        var console = new EmulatorConsole(racks);
        new Thread(() => Obey(console, terminal)) { IsBackground = true }.Start();
        await Task.Delay(Timeout.InfiniteTimeSpan, stop).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        Print(console.Run("status"), terminal);
    }

    private static void Obey(EmulatorConsole console, Terminal terminal)
    {
        try
        {
            using var input = StandardInput.Open();
            while (input.ReadLine() is { } line)
            {
                try
                {
                    Print(console.Run(line), terminal);
                }
                catch (InputException mistake)
                {
                    terminal.Note(mistake.Message);
                }
            }
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // With nobody to type or to read, the emulators go on all the same.
        }
    }

    private static void Print(IEnumerable<string> lines, Terminal terminal)
    {
        foreach (var line in lines)
            terminal.Out.WriteLine(Terminal.Printable(line));
    }
}
