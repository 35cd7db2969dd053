using System.ComponentModel;
using System.Text.Json.Serialization;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using WmsActors.Pipeline;
using WmsActors.Pipeline.Commands;

namespace WmsActors.ControlRoom.Api;

/// <summary>An operator's commands to a station. Any node takes them, wherever the station runs.</summary>
internal static class StationRoutes
{
    public const string Reset = "/api/stations/reset", Background = "/api/stations/background";

    private const string Anonymous = "api";

    public static void Map(IEndpointRouteBuilder routes, PlantNode node)
    {
        string Known(string name) => node.Board.Plant.Stations.Select(station => station.Name).ToList() is var names
            && names.Contains(name) ? name : throw ApiProblem.Unknown("station", name, names);

        routes.MapPost(Reset, async (StationReset asked, CancellationToken cancellation) =>
                Answer(await node.Stations.ResetAsync(Known(asked.Station), asked.By ?? Anonymous, cancellation)))
            .Described("resetStation", "Lets a station that has tripped turn its lasers on again.").Produces<OutcomeShape>();

        routes.MapPost(Background, async (BackgroundRecording asked, CancellationToken cancellation) =>
                Answer(await node.Stations.RecordBackgroundAsync(
                    Known(asked.Station), asked.ToRequest(), asked.By ?? Anonymous, cancellation)))
            .Described("recordBackground", "Records the backgrounds of purged paths, and answers when that is over.")
            .Produces<OutcomeShape>();
    }

    private static IResult Answer(CommandOutcome outcome) => outcome.Verdict switch
    {
        Verdict.Done => Results.Ok(new OutcomeShape(outcome.Message, [.. outcome.Paths])),

        // Problem details of its own, because a client must learn which paths were recorded all the same.
        Verdict.Refused => Results.Problem(
            outcome.Message, statusCode: StatusCodes.Status409Conflict, extensions: [new("paths", outcome.Paths)]),
        _ => throw ApiProblem.Unavailable(outcome.Message),
    };
}

[JsonUnmappedMemberHandling(JsonUnmappedMemberHandling.Disallow)]
internal sealed record StationReset(string Station, [property: Description("Who does so, for the journal.")] string? By = null);

[JsonUnmappedMemberHandling(JsonUnmappedMemberHandling.Disallow)]
internal sealed record BackgroundRecording(
    string Station,
    [property: Description("The paths that are purged; by default all of the station's.")] string[]? Paths = null,
    [property: Description("How long to average; by default four results, and at least 2 s.")] double? DurationS = null,
    [property: Description("Keep a recording although it holds absorption.")] bool Force = false,
    [property: Description("Who does so, for the journal.")] string? By = null)
{
    public BackgroundRequest ToRequest() => new()
    {
        Paths = [.. Paths?.Select(path => path ?? "") ?? []],

        // Clamped only so that it is a TimeSpan; the station refuses what is out of range.
        Duration = DurationS is { } seconds ? TimeSpan.FromSeconds(Math.Clamp(seconds, 0, 1e9)) : null,
        Force = Force,
    };
}

internal sealed record OutcomeShape(string Detail, PathOutcome[] Paths);
