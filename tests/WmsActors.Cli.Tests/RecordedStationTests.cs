using System.Text.Json;
using static WmsActors.Cli.Tests.Support.SimulatedBench;

namespace WmsActors.Cli.Tests;

public sealed class RecordedStationTests
{
    [Fact]
    public async Task A_capture_goes_through_the_actors_into_the_journal_as_analyze_reads_it()
    {
        using var bench = await CreateAsync(
            5, "#station", "average_frames = 2\ncapture = { file = \"capture.csv\", background = \"background.csv\" }");
        Rewrite(bench.Capture, samples => samples[777..]);
        File.Delete(bench.Folder.PathOf("capture.truth.csv"));
        var data = bench.Folder.PathOf("data");

        var run = (await WmsProcess.RunAsync(
            "run", "--config", bench.Config, "--data", data, "--format", "jsonl", "--http", "off")).Succeeded();

        var analyzed = (await bench.AnalyzeAsync()).Succeeded();
        Assert.Equal(2, analyzed.Records.Length);
        Assert.True(run.Records.Length == 2, run.Error);
        Assert.Equal(analyzed.Records.Select(Values), run.Records.Select(Values));
        Assert.Equal(run.Lines, (await Wms.RunAsync("export", "--data", data, "--format", "jsonl")).Succeeded().Lines);
        Assert.Contains("starts in mid-frame", run.Error, StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_bad_row_is_refused_before_anything_is_journaled()
    {
        using var bench = await CreateAsync(2, "#station", "capture.file = \"capture.csv\"");
        Assert.Contains(
            "2 frames", (await Wms.RunAsync("check", "--config", bench.Config)).Succeeded().Out, StringComparison.Ordinal);
        File.AppendAllText(bench.Capture, "oops\n1.0\n");

        (await Wms.RunAsync("run", "--config", bench.Config, "--data", bench.Folder.PathOf("data"))).Refused("capture.csv:24002");

        Assert.False(Directory.Exists(bench.Folder.PathOf("data")));
    }

    private static string Values(JsonElement record) =>
        string.Join(',', record.EnumerateObject().Where(field => field.Name is not ("time" or "run")));
}
