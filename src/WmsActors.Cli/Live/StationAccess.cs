using System.CommandLine;
using WmsActors.Cli.Shell;
using WmsActors.ControlRoom;
using WmsActors.Formats;
using WmsActors.Formats.Text;
using WmsActors.Pipeline;
using WmsActors.Pipeline.Commands;
using WmsActors.Plant;
using WmsActors.Plant.Model;

namespace WmsActors.Cli.Live;

/// <summary>
/// How a verb reaches a station: through the node that has the data folder, or else by starting one for the purpose.
/// </summary>
internal sealed class StationAccess(Terminal terminal)
{
    private readonly JournalOptions _journal = new();
    private readonly Option<string?> _station = new StationChoice(configIsRequired: false).Station;
    private readonly Option<string?> _config = new("--config")
    {
        Description = "The plant file, which a stopped plant needs.",
        HelpName = "file",
    };

    public IEnumerable<Option> Options => [_config, _station, _journal.Data, _journal.Journal];

    public static string Operator => Environment.UserName is { Length: > 0 } user ? user : "wms";

    /// <param name="paths">Paths that were named, which may tell the station.</param>
    /// <param name="command">Is given the station's name.</param>
    /// <returns>The exit code.</returns>
    public async Task<int> CommandAsync(
        ParseResult arguments, string[] paths, Func<IStationCommands, string, CancellationToken, Task<CommandOutcome>> command,
        CancellationToken cancellation)
    {
        var (directory, name) = (_journal.DataDirectory(arguments), arguments.GetValue(_station));
        var isRunning = StoppedPlant.IsRunningIn(directory);
        using var api = isRunning ? await StationClient.FindAsync(directory, cancellation) : null;
        if (api is not null)
            return Report(await command(api, Choose(api.PathsOfStations, name, paths), cancellation));

        var plant = arguments.GetValue(_config) is { } file ? PlantFile.Load(file) : null;
        var station = plant is null ? name : Choose(PathsOfStations(plant), name, paths);
        if (isRunning)
        {
            return Report(await command(
                new InboxClient(directory, TimeProvider.System),
                station ?? throw new InputException($"the node on {directory} serves no HTTP. Give --config or --station."),
                cancellation));
        }

        // The built-in plant is never assumed: a forgotten --config would seem to have done the work.
        if (plant is null)
            throw new InputException($"no node is running on {directory}. Give its --data, or for a stopped plant --config too.");

        // Ctrl-C must leave time to turn the lasers off.
        using var signals = new StopSignals(cancellation);
        using var log = new OperatorLog(terminal.Error.WriteLine, verbose: false, TimeProvider.System);
        var options = new NodeOptions(directory, Environment.MachineName) { Journal = _journal.ToWrite(arguments) };
        try
        {
            CommandOutcome outcome;
            await using (var node = await StoppedPlant.StartAsync(plant, options, log, CancellationToken.None))
                outcome = await command(node.Stations, station!, signals.Requested);
            return Report(outcome);
        }
        catch (OperationCanceledException)
        {
            return Report(new(Verdict.Refused, "stopped before it was done"));
        }
    }

    private static ILookup<string, string> PathsOfStations(PlantPlan plant) => plant.Stations
        .SelectMany(station => station.Paths, (station, path) => (Station: station.Name, Path: path.Name))
        .ToLookup(pair => pair.Station, pair => pair.Path);

    private static string Choose(ILookup<string, string> pathsOfStations, string? name, string[] paths)
    {
        var stations = pathsOfStations.Select(station => station.Key).ToList();
        name ??= stations is [var only] ? only : stations.Find(station => pathsOfStations[station].Intersect(paths).Any());
        return name is not null && stations.Contains(name) ? name : throw new InputException(
            $"{(name is null ? "there are several stations" : $"there is no station {Wording.Quoted(name)}")}. "
            + $"Choose {Wording.OneOf(stations.Select(Wording.Quoted))} with --station.");
    }

    private int Report(CommandOutcome outcome)
    {
        foreach (var path in outcome.Paths)
            terminal.Out.WriteLine(
                Terminal.Printable($"{path.Name}: {(path.Problem is { } why ? $"refused: {why}" : "recorded")}"));
        terminal.Note(outcome.Message);
        return outcome.Verdict == Verdict.Done ? CommandLine.Success : CommandLine.Failure;
    }
}
