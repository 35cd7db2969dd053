using System.Text.Json;
using WmsActors.Cli.Tests.Support;

namespace WmsActors.Rack.Tests;

public sealed class UpkeepTests : WholeRackTest
{
    [RackFact]
    public async Task A_running_station_works_its_valve_for_a_background_and_gives_only_check_until_the_gas_is_back()
    {
        await using var setup = await EmulatedSetup.StartAsync();
        var plant = PlantFor(setup, ("purge_s = 0", "purge_s = 1"));
        using var run = Run(plant);
        var first = await NextAsync(run, IsGood);

        var recorded = await Wms.RunAsync("background", "--config", plant, "--data", Data, "--duration", "1s");

        Assert.Equal(["cell: recorded"], recorded.Succeeded().Lines);
        Assert.False(setup.Rack.Bench.IsPurged);
        Assert.Equal(["recording_background"], ReasonsOf(await NextAsync(run, result => !IsGood(result))));
        var after = await NextAsync(run, result => result.GetProperty("status").GetString() != "check");
        AssertTrueGas(after);
        Assert.Equal(RunOf(first), RunOf(after));
    }

    private static string? RunOf(JsonElement result) => result.GetProperty("run").GetString();
}
