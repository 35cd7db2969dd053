using System.Text.Json;

namespace WmsActors.Cli.Tests;

public sealed class PortablePathTests : IDisposable
{
    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task Without_AVX_512_and_without_any_vector_instruction_the_results_are_the_same_to_a_millionth()
    {
        var (plant, capture) = (_folder.PathOf("plant.toml"), _folder.PathOf("capture.csv"));
        (await Wms.RunAsync("init", Path.GetDirectoryName(plant)!)).Succeeded();
        (await Wms.RunAsync("simulate", "--config", plant, "--out", Path.GetDirectoryName(plant)!, "--frames", "1")).Succeeded();
        string[] analyze = ["analyze", capture, "--config", plant, "--background", _folder.PathOf("background.csv"), "--format",
            "jsonl"];
        var widest = (await Wms.RunAsync(analyze)).Succeeded().Records;
        Assert.Equal(4, widest.Length);

        foreach (var instructions in (string[])["DOTNET_EnableAVX512", "DOTNET_EnableHWIntrinsic"])
        {
            using var wms = new WmsProcess(analyze, environment: new Dictionary<string, string> { [instructions] = "0" });
            Assert.Equal(widest.SelectMany(Values), (await wms.ExitAsync()).Succeeded().Records.SelectMany(Values),
                (expected, found) => Math.Abs(found / expected - 1) < 1e-6);
        }
    }

    private static double[] Values(JsonElement record) =>
        [record.GetProperty("temperature_k").GetDouble(), record.GetProperty("mole_fraction").GetProperty("H2O").GetDouble()];
}
