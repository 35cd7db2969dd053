using System.CommandLine;
using WmsActors.Cli.Live;
using WmsActors.Cli.Shell;
using WmsActors.Pipeline.Commands;

namespace WmsActors.Cli.Verbs;

internal static class BackgroundVerb
{
    public static Verb Create(Terminal terminal)
    {
        var access = new StationAccess(terminal);
        var paths = new Option<string[]>("--path")
        {
            Description = "Only this path is purged. Repeat it for several.",
            HelpName = "name",
        };
        var duration = TimeOptions.Duration("--duration", "Average for this long; by default four results, and at least 2s.");
        var force = new Option<bool>("--force") { Description = "Keep a recording although it holds absorption." };
        var verb = new Verb("background", "Record the absorption-free reference of purged paths, running or stopped.",
            "wms background --config plant.toml",
            "wms background --data /var/lib/wms --path row-1 --duration 10s");
        foreach (var option in access.Options.Concat([paths, duration, force]))
            verb.Add(option);

        verb.SetAction((arguments, cancellation) =>
        {
            var request = new BackgroundRequest
            {
                Paths = [.. arguments.GetValue(paths) ?? []],
                Duration = arguments.GetValue(duration),
                Force = arguments.GetValue(force),
            };
            return access.CommandAsync(
                arguments, [.. request.Paths],
                (stations, station, token) => stations.RecordBackgroundAsync(station, request, StationAccess.Operator, token),
                cancellation);
        });
        return verb;
    }
}
