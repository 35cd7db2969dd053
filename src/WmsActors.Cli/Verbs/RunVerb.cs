using System.CommandLine;
using WmsActors.Cli.Analysis;
using WmsActors.Cli.Live;
using WmsActors.Cli.Shell;
using WmsActors.ControlRoom;
using WmsActors.Pipeline;
using WmsActors.Pipeline.Cluster;
using WmsActors.Plant;
using WmsActors.Plant.Model;

namespace WmsActors.Cli.Verbs;

internal static class RunVerb
{
    public static Verb Create(Terminal terminal)
    {
        var config = CommonOptions.Config(required: false);
        var format = CommonOptions.Format("table", "jsonl");
        var node = new NodeArguments();
        var protocols = new ProtocolArguments();
        var http = new HttpArguments();
        var verbose = new Option<bool>("--verbose") { Description = "Log all that Akka.NET says, with stack traces." };
        var verb = new Verb("run", "Run a plant, journal every measurement, and serve the control room.",
            "wms run",
            "wms run --config plant.toml --duration 10s --format jsonl",
            "wms run --config plant.toml --journal \"Host=db;Username=wms\" --node a --listen a:4053 --join " +
            "a:4053,b:4053,c:4053 --tls tls")
        {
            config, format,
        };
        foreach (var option in node.Options.Concat([.. http.Options, .. protocols.Options, verbose]))
            verb.Add(option);

        verb.SetAction(async (arguments, cancellation) =>
        {
            var options = node.Read(arguments);
            var plant = arguments.GetValue(config) is { } file ? PlantFile.Load(file) : BuiltInPlant.LoadFurnace();
            foreach (var station in plant.Stations.Where(station => (station.Host ?? options.Name) == options.Name))
                CaptureCheck.Run(station, terminal);
            await using var outlets = protocols.Open(arguments);
            using var port = http.Read(arguments) is { } asked ? HttpPort.Open(asked) : null;
            return await RunAsync(
                plant, options, outlets, port, arguments.GetValue(format) == "table", arguments.GetValue(verbose), terminal,
                cancellation);
        });
        return verb;
    }

    private static async Task<int> RunAsync(
        PlantPlan plant, NodeOptions options, Protocols protocols, HttpPort? port, bool asTable, bool verbose, Terminal terminal,
        CancellationToken cancellation)
    {
        var time = TimeProvider.System;
        var output = new RunOutput(terminal, time);
        using var log = new OperatorLog(output.Note, verbose, time);
        using var signals = new StopSignals(cancellation);

        Task showing, ended;
        await using (var node = await PlantNode.StartAsync(plant, options, log, CancellationToken.None))
        {
            protocols.Start(node.Board, options.Name, log, time);
            WebServer.Withdraw(options.DataDirectory);
            await using var web = port is null
                ? null
                : WebServer.Start(port, node, options.DataDirectory, log.CreateLogger(PlantNode.LogCategory));
            output.PageAddress = web?.Address;
            showing = Task.Run(
                () => asTable ? output.ShowTableAsync(node.Results, new(plant, time)) : output.WriteRecordsAsync(node.Results),
                CancellationToken.None);
            ended = await Task.WhenAny(node.Finished, showing, Task.Delay(Timeout.InfiniteTimeSpan, time, signals.Requested));
        }

        await showing;
        try
        {
            await (ended.IsFaulted ? ended : Task.CompletedTask);
            return CommandLine.Success;
        }
        catch (NodeDownedException downed)
        {
            terminal.Note(downed.Message);
            return CommandLine.Failure;
        }
    }
}
