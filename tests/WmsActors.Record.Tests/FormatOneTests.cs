using System.Text.Json;
using WmsActors.Pipeline.Journal;

namespace WmsActors.Record.Tests;

/// <summary>
/// Data/format-1 is a data folder that version 0.1.0 wrote, with what it exported. Every later version must pass with it
/// unchanged.
/// </summary>
[Collection(nameof(RecordedPlant))]
public sealed class FormatOneTests : IDisposable
{
    // Processors round differently, and a later version may correct results by this much without calling it a new method.
    private const double ReplayTolerance = 0.002;

    private static readonly string Sample = Path.Combine(AppContext.BaseDirectory, "Data", "format-1");

    private readonly RecordedPlant _plant;
    private readonly TempFolder _copy = new();

    public FormatOneTests(RecordedPlant plant) => _plant = plant;

    public void Dispose() => _copy.Dispose();

    [Fact]
    public async Task It_opens_whole_and_every_field_reads_as_it_did()
    {
        CopySample();

        foreach (var (file, options) in SampleWriter.Exports)
        {
            var expected = Stored(file);
            var exported = (await WmsAsync(["export", "--format", "jsonl", .. options])).Records;
            Assert.Equal(expected.Length, exported.Length);
            Assert.All(expected.Zip(exported), pair => AssertHolds(pair.Item1, pair.Item2, tolerance: 0));
        }

        Assert.Contains("dropped by retention", (await WmsAsync("verify", "--to", "2000-01-01")).Out);
    }

    [Fact]
    public async Task It_replays_to_the_results_that_it_stores()
    {
        CopySample();

        var replayed = (await WmsAsync("replay", "--format", "jsonl")).Records;

        Assert.Equal(Stored("measurements").Length, replayed.Length);
        Assert.All(Stored("measurements").Zip(replayed), pair => AssertHolds(pair.Item1, pair.Item2, ReplayTolerance));
    }

    [Fact]
    public async Task A_plant_continues_it_from_its_snapshot()
    {
        CopySample();

        await RecordedPlant.RunAsync(_copy.Root, _plant.PlantFile());

        Assert.Equal(Stored("measurements").Length + 9, (await WmsAsync("export", "--format", "jsonl")).Lines.Length);
        await WmsAsync("verify", "--to", "2000-01-01");
    }

    [Fact]
    public async Task A_plant_delivers_its_outbox_and_measures_with_its_backgrounds_and_live_pressure()
    {
        foreach (var file in SampleWriter.Files)
            File.Copy(Path.Combine(Sample, file), _copy.PathOf(file));
        var unpurged = _plant.PlantFile(("dark_ms = 10", "dark_ms = 10\nsimulate.background = false"));

        var printed = (await RecordedPlant.RunAsync(_copy.Root, unpurged)).Records.ToLookup(record => record.Text("path"));

        Assert.Equal(2, printed["cell"].Count(record => record.Text("run") == SampleWriter.UndeliveredRun));
        Assert.Equal(Enumerable.Repeat("good", 5), printed["cell"].Select(record => record.Text("status")));
        Assert.All(printed["cell"], record => Assert.Equal(1000, record.Number("temperature_k"), tolerance: 10.0));
        Assert.Equal([1.3, 1.3, 1.3], printed[RecordedPlant.Duct].Select(record => record.Number("pressure_atm")));
    }

    private static JsonElement[] Stored(string name) =>
        [.. File.ReadLines(Path.Combine(Sample, $"{name}.jsonl")).Select(line => JsonElement.Parse(line))];

    // Later versions may add fields, and reword what is for people. Scatter is itself only an estimate.
    private static void AssertHolds(JsonElement expected, JsonElement actual, double tolerance)
    {
        Assert.Equal(expected.ValueKind, actual.ValueKind);
        switch (expected.ValueKind)
        {
            case JsonValueKind.Object:
                foreach (var member in expected.EnumerateObject().Where(member => member.Name != "detail"))
                    AssertHolds(member.Value, actual.GetProperty(member.Name),
                        member.Name.Contains("_sd", StringComparison.Ordinal) ? 100 * tolerance : tolerance);
                break;
            case JsonValueKind.Array:
                Assert.Equal(expected.GetArrayLength(), actual.GetArrayLength());
                foreach (var (index, item) in expected.EnumerateArray().Index())
                    AssertHolds(item, actual[index], tolerance);
                break;
            case JsonValueKind.Number:
                Assert.Equal(expected.GetDouble(), actual.GetDouble(), tolerance * Math.Abs(expected.GetDouble()));
                break;
            default:
                Assert.Equal(expected.ToString(), actual.ToString());
                break;
        }
    }

    private void CopySample() => File.Copy(Path.Combine(Sample, SqliteJournal.FileName), _copy.PathOf(SqliteJournal.FileName));

    private async Task<Outcome> WmsAsync(params string[] arguments) =>
        (await Wms.RunAsync([.. arguments, "--data", _copy.Root])).Succeeded();
}
