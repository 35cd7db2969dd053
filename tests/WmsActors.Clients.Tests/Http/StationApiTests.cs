using System.Net;
using System.Net.Http.Json;
using System.Text;
using Microsoft.Extensions.Logging.Abstractions;
using WmsActors.ControlRoom;
using WmsActors.Pipeline;
using WmsActors.Pipeline.Commands;
using WmsActors.Plant;
using WmsActors.Spectroscopy.Retrieval;

namespace WmsActors.Clients.Tests.Http;

public sealed class StationApiTests : IDisposable
{
    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task A_running_station_is_reset_and_records_a_background_by_the_API_and_without_it()
    {
        var (file, data) = (TestPlant.Write(_folder), _folder.PathOf("data"));
        var station = PlantFile.Load(file).Stations[0];
        station = station with
        {
            AverageFrames = 1,
            Paths = [station.Paths[0]],
            Lasers = [station.Lasers[0] with { Simulate = new() { TripAtS = 0 } }, station.Lasers[1]],
            Simulate = new() { Background = false },
        };
        await using var node = await PlantNode.StartAsync(
            new([station]), new(data, "test"), NullLoggerProvider.Instance, default);
        await using var server = new Served(node);
        Task<HttpResponseMessage> RecordAsync(string more) => server.Operator.PostAsync("api/stations/background",
            new StringContent($$"""{"station":"{{station.Name}}"{{more}}}""", Encoding.UTF8, "application/json"));
        Task UntilAsync(ResultStatus status) => Waiting.UntilAsync(() => node.Board.Paths()[0].Latest?.Result.Status == status);
        await UntilAsync(ResultStatus.Failure);

        await RecordAsync("").RefusedAsync(HttpStatusCode.Conflict, "has tripped");
        await RecordAsync(""","paths":["roof"]""").RefusedAsync(HttpStatusCode.BadRequest, "no path 'roof'");
        await RecordAsync(""","duration_s":1e300""").RefusedAsync(HttpStatusCode.BadRequest, "at most 600 s");
        await server.Operator.PostAsJsonAsync("api/stations/reset", new { station = "rock" })
            .RefusedAsync(HttpStatusCode.NotFound, "no station 'rock'");
        await server.Anyone.PostAsJsonAsync("api/stations/reset", new { station = station.Name })
            .RefusedAsync(HttpStatusCode.Unauthorized, "token");
        Assert.NotNull(node.Stations.TripOf(station.Name));

        using var client = (await StationClient.FindAsync(server.Folder.Root, default))!;
        Assert.Equal(Verdict.Done, (await client.ResetAsync(station.Name, "night shift", default)).Verdict);
        await UntilAsync(ResultStatus.Maintenance);
        var recorded = await client.RecordBackgroundAsync(
            station.Name, new() { Duration = TimeSpan.FromSeconds(0.2) }, "me", default);
        Assert.Equal((Verdict.Done, new PathOutcome(TestPlant.Sound, null)), (recorded.Verdict, Assert.Single(recorded.Paths)));
        await UntilAsync(ResultStatus.Good);

        // The server has a folder of its own, so the node's shows no API.
        var byFile = await Wms.RunAsync("background", "--data", data, "--config", file, "--duration", "200ms");
        Assert.Equal([$"{TestPlant.Sound}: recorded"], byFile.Succeeded().Lines);
        (await Wms.RunAsync("reset", "--data", data, "--station", "rock")).Refused("no station 'rock'");
    }
}
