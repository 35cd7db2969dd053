using System.Net;
using System.Net.Http.Json;
using System.Text.Json;
using WmsActors.ControlRoom.Access;
using WmsActors.ControlRoom.Api;
using WmsActors.Formats;
using WmsActors.Pipeline.Commands;

namespace WmsActors.ControlRoom;

/// <summary>Commands stations through the API of a node that runs on this machine.</summary>
public sealed class StationClient : IStationCommands, IDisposable
{
    private static readonly TimeSpan TimeToAnswer = TimeSpan.FromSeconds(20);
    private static readonly JsonSerializerOptions Json = new() { PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower };

    private readonly HttpClient _client;

    private StationClient(HttpClient client, ILookup<string, string> pathsOfStations) =>
        (_client, PathsOfStations) = (client, pathsOfStations);

    /// <summary>The running plant's stations, each with its paths.</summary>
    public ILookup<string, string> PathsOfStations { get; }

    /// <summary>Null unless the node of this data folder serves an API that this user can reach.</summary>
    public static async Task<StationClient?> FindAsync(string dataDirectory, CancellationToken cancellation)
    {
        HttpClient? client = null;
        try
        {
            // The node has limits of its own, and a recording may take minutes.
            client = NodeEndpoint.Find(dataDirectory).CreateClient();
            client.Timeout = Timeout.InfiniteTimeSpan;
            var plant = await client.GetFromJsonAsync<PlantShape>("/api/plant", Json, cancellation)
                .WaitAsync(TimeToAnswer, cancellation);
            return new(client, plant!.Paths.ToLookup(path => path.Station, path => path.Name));
        }
        catch (Exception error) when (error is InputException or HttpRequestException or JsonException or TimeoutException)
        {
            client?.Dispose();
            return null;
        }
    }

    public Task<CommandOutcome> ResetAsync(string station, string by, CancellationToken cancellation) =>
        PostAsync(StationRoutes.Reset, new StationReset(station, by), cancellation);

    public Task<CommandOutcome> RecordBackgroundAsync(
        string station, BackgroundRequest request, string by, CancellationToken cancellation) => PostAsync(
        StationRoutes.Background,
        new BackgroundRecording(station, [.. request.Paths], request.Duration?.TotalSeconds, request.Force, by),
        cancellation);

    public void Dispose() => _client.Dispose();

    private async Task<CommandOutcome> PostAsync<T>(string route, T body, CancellationToken cancellation)
    {
        try
        {
            using var response = await _client.PostAsJsonAsync(route, body, Json, cancellation);
            var answer = (await response.Content.ReadFromJsonAsync<OutcomeShape>(Json, cancellation))!;
            var verdict = response.StatusCode switch
            {
                HttpStatusCode.OK => Verdict.Done,
                HttpStatusCode.Conflict => Verdict.Refused,
                HttpStatusCode.BadRequest or HttpStatusCode.NotFound => throw new InputException(answer.Detail),
                _ => Verdict.Unavailable,
            };
            return new(verdict, answer.Detail) { Paths = [.. answer.Paths ?? []] };
        }
        catch (Exception error) when (error is HttpRequestException or JsonException)
        {
            return new(
                Verdict.Unavailable, $"the node at {_client.BaseAddress} did not answer: {error.GetBaseException().Message}");
        }
    }
}
