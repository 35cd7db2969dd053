using WmsActors.Instruments.Simulation;
using WmsActors.Plant;

namespace WmsActors.Cli.Tests;

public sealed class MapTests : IDisposable
{
    private readonly TempFolder _folder = new();

    private string Data => _folder.PathOf("data");

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task The_built_in_furnace_is_mapped_from_its_journal_alone_at_a_moment_and_as_a_mean()
    {
        var station = BuiltInPlant.LoadFurnace().Stations[0];
        var averageS = station.AverageFrames * station.Layout.FrameS;
        var run = (await Wms.RunAsync("run", "--data", Data, "--duration", $"{2 * averageS}s", "--format", "jsonl", "--http",
            "off"))
            .Succeeded().Records;
        Assert.Equal(Enumerable.Repeat("good", 32), run.Select(record => record.GetProperty("status").GetString()));

        async Task<(double Error, double Peak)> MapAsync(double timeS, params string[] selectors)
        {
            var cells = (await Wms.RunAsync(["map", "--data", Data, "--format", "jsonl", .. selectors])).Succeeded().Records;
            Assert.All(cells, cell => Assert.True(cell.GetProperty("simulated").GetBoolean()));
            return (cells.Average(cell => Math.Abs(cell.GetProperty("temperature_k").GetDouble() / station.Simulate.Field!
                    .TruthAt(new(cell.GetProperty("x_cm").GetDouble(), cell.GetProperty("y_cm").GetDouble()), timeS).TemperatureK
                        - 1)),
                cells.Max(cell => cell.GetProperty("temperature_k").GetDouble()));
        }

        var secondEnded = run.Where(record => record.GetProperty("sequence").GetInt32() == 2)
            .Min(record => record.GetProperty("time").GetString())!;
        var (first, last, mean) = (await MapAsync(averageS / 2, "--to", secondEnded), await MapAsync(1.5 * averageS),
            await MapAsync(averageS, "--from", "-1h"));
        Assert.All([first, last, mean], map => Assert.InRange(map.Error, 0, 0.025));
        Assert.Distinct([first.Peak, last.Peak, mean.Peak]);

        var plot = _folder.PathOf("map.svg");
        Assert.Contains("16 paths", (await Wms.RunAsync("map", "--data", Data, "--plot", plot)).Succeeded().Out,
            StringComparison.Ordinal);
        Assert.True(new FileInfo(plot).Length > 1000);
        (await Wms.RunAsync("map", "--data", Data, "--to", "2001-01-01")).Refused("at that time");

        (await Wms.RunAsync("init", _folder.PathOf("unplaced"))).Succeeded();
        (await Wms.RunAsync("map", "--data", Data, "--config", _folder.PathOf("unplaced/plant.toml")))
            .Refused("from_cm and to_cm");
    }
}
