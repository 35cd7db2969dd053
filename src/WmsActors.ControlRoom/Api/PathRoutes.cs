using System.ComponentModel;
using System.Text.Json.Serialization;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;
using Microsoft.AspNetCore.Routing;
using WmsActors.Pipeline;
using WmsActors.Pipeline.Alarms;
using WmsActors.Pipeline.Live;

namespace WmsActors.ControlRoom.Api;

/// <summary>The paths and alarms as they are now, and the changes that an operator makes to them.</summary>
internal static class PathRoutes
{
    private const string OnePath = "/api/paths/";
    private const string Anonymous = "api";

    public static void Map(IEndpointRouteBuilder routes, PlantNode node)
    {
        var board = node.Board;
        routes.MapGet("/api/paths", ([Description("Only this path. Repeat it for several.")] string[]? path) =>
                WrittenJson.Of(json => PathJson.WritePaths(json, board.Chosen(path))))
            .Described("listPaths", "The latest record of each path.").Produces<PathShape[]>();

        routes.MapGet(OnePath + "{*name}", ([Description("Percent-encoded.")] string name, HttpContext context) =>
                WrittenJson.Of(json => PathJson.Write(json, board.Named(NameIn(context) ?? name))))
            .Described("getPath", "The latest record of one path.").Produces<PathShape>();

        routes.MapGet("/api/alarms", ([Description("Only this path's. Repeat it for several.")] string[]? path) =>
                WrittenJson.Of(json => PathJson.WriteAlarms(json, board.Chosen(path))))
            .Described("listAlarms", "The alarms that are active or unacknowledged.").Produces<AlarmShape[]>();

        routes.MapPost("/api/alarms/acknowledge", async (Acknowledgement asked, CancellationToken cancellation) =>
            {
                var path = board.Named(asked.Path);
                var alarm = await node.AcknowledgeAsync(path.Path, asked.Alarm, asked.By ?? Anonymous, cancellation)
                    ?? throw ApiProblem.Unknown("raised alarm", asked.Alarm, path.KnownAlarms.Select(known => known.Name));
                return WrittenJson.Of(json => AlarmJson.Write(json, path.Path, alarm));
            })
            .Described("acknowledgeAlarm", "Acknowledges an alarm, and answers after the commit.").Produces<AlarmShape>();

        routes.MapPut("/api/pressure", async (PressureChange asked, CancellationToken cancellation) =>
            {
                await node.SetPressureAsync(board.Named(asked.Path).Path, asked.PressureAtm, asked.By ?? Anonymous, cancellation);
                return WrittenJson.Of(json => PathJson.Write(json, board.Named(asked.Path)));
            })
            .Described("setPressure", "Sets a path's process pressure, and answers after the commit.").Produces<PathShape>();
    }

    /// <summary>Names a route for generated clients, and says what it does.</summary>
    public static RouteHandlerBuilder Described(this RouteHandlerBuilder route, string name, string summary) =>
        route.WithName(name).WithSummary(summary);

    public static PathView Named(this LiveBoard board, string? name) =>
        board.Find(name ?? throw ApiProblem.BadRequest("Name a path, as in ?path=NAME."))
        ?? throw ApiProblem.Unknown("path", name, board.Paths().Select(path => path.Path));

    /// <summary>The paths of these names; all when there are none.</summary>
    public static ImmutableArray<PathView> Chosen(this LiveBoard board, string[]? names) =>
        names is null or [] ? board.Paths() : [.. names.Distinct().Select(board.Named)];

    // The server decodes all of a route but %2F, which leaves "a/b" and "a%2Fb" the same name.
    private static string? NameIn(HttpContext context) =>
        context.Features.GetRequiredFeature<IHttpRequestFeature>().RawTarget.Split('?')[0] is var target
        && target.StartsWith(OnePath, StringComparison.OrdinalIgnoreCase)
            ? Uri.UnescapeDataString(target[OnePath.Length..])
            : null;

    [JsonUnmappedMemberHandling(JsonUnmappedMemberHandling.Disallow)]
    internal sealed record Acknowledgement(
        string Path, string Alarm, [property: Description("Who does so, for the journal.")] string? By = null);

    [JsonUnmappedMemberHandling(JsonUnmappedMemberHandling.Disallow)]
    internal sealed record PressureChange(
        string Path,
        [property: Description("The total pressure; null for the plant file's.")] double? PressureAtm,
        [property: Description("Who does so, for the journal.")] string? By = null);
}
