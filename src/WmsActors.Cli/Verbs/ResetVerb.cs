using WmsActors.Cli.Live;
using WmsActors.Cli.Shell;

namespace WmsActors.Cli.Verbs;

internal static class ResetVerb
{
    public static Verb Create(Terminal terminal)
    {
        var access = new StationAccess(terminal);
        var verb = new Verb("reset", "Let a station turn its lasers on again after a trip or an open interlock.",
            "wms reset --config plant.toml",
            "wms reset --data /var/lib/wms --station rack");
        foreach (var option in access.Options)
            verb.Add(option);

        verb.SetAction((arguments, cancellation) => access.CommandAsync(
            arguments, [], (stations, station, token) =>
                stations.ResetAsync(station, StationAccess.Operator, token), cancellation));
        return verb;
    }
}
