using Microsoft.Extensions.Logging.Abstractions;
using WmsActors.Clients.Tests.Http;
using WmsActors.Pipeline;
using WmsActors.Plant;

namespace WmsActors.Clients.Tests.Browser;

public sealed class ResetButtonTests
{
    [BrowserFact]
    public async Task An_operator_resets_a_station_that_has_tripped()
    {
        using var folder = new TempFolder();
        var station = PlantFile.Load(TestPlant.Write(folder)).Stations[0];
        station = station with { Lasers = [station.Lasers[0] with { Simulate = new() { TripAtS = 0 } }, station.Lasers[1]] };
        await using var node = await PlantNode.StartAsync(
            new([station]), new(folder.PathOf("data"), "test"), NullLoggerProvider.Instance, default);
        await using var server = new Served(node);
        await using var browser = await BrowsedPlant.LaunchAsync();
        var page = await browser.NewPageAsync();
        page.DefaultTimeout = (int)Waiting.Patience.TotalMilliseconds;

        await page.GoToAsync($"{server.Endpoint.Url}#system");
        await page.WaitForSelectorAsync("tbody button");
        await page.EvaluateExpressionAsync("document.querySelector('tbody button').click()");
        await page.TypeAsync("dialog [name=operator]", "night shift");
        await page.TypeAsync("dialog [name=token]", $"{server.Endpoint.Token}\n");

        await page.WaitForExpressionAsync("document.body.innerText.includes('Measuring')");
        Assert.Null(await page.QuerySelectorAsync("tbody button"));
    }
}
