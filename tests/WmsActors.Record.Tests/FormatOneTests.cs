using System.Text.Json;
using WmsActors.Pipeline.History;
using WmsActors.Pipeline.Journal;
using WmsActors.Pipeline.Outbox;

namespace WmsActors.Record.Tests;

/// <summary>
/// Data/format-1 is a journal that version 0.1.0 wrote, with what it exported. Every later version must pass with them unchanged.
/// </summary>
[Collection(nameof(RecordedPlant))]
public sealed class FormatOneTests : IDisposable
{
    // Processors round differently, and a later version may correct results by this much without calling it a new method.
    private const double ReplayTolerance = 0.002;

    private static readonly string Sample = Path.Combine(AppContext.BaseDirectory, "Data", "format-1");
    private static readonly (string File, string[] Options)[] Exports =
        [("measurements", []), ("events", ["--events"]), ("history", ["--history"])];

    private readonly RecordedPlant _plant;
    private readonly TempFolder _copy = new();

    public FormatOneTests(RecordedPlant plant) => _plant = plant;

    public void Dispose() => _copy.Dispose();

    [Fact]
    public async Task It_opens_whole_and_every_field_reads_as_it_did()
    {
        CopySample();

        foreach (var (file, options) in Exports)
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

    /// <summary>For the next format: writes a sample with every kind of event into the folder that the variable names.</summary>
    [SampleFact]
    public async Task Write_a_new_sample()
    {
        var journal = new SqliteJournal(_copy.Root);
        await RecordedPlant.RunAsync(_copy.Root, _plant.PlantFile());
        await new JournalKeeper(journal, TimeSpan.FromHours(-1), TimeProvider.System)
            .MakeRoundAsync(searchForLostRows: true, default);
        await RecordedPlant.RunAsync(_copy.Root, _plant.PlantFile());

        var cell = await BulkPath.RecoverAsync(journal, "cell", _plant.Settings);
        var full = MadeJournal.Run("full", DateTimeOffset.FromUnixTimeSeconds(DateTimeOffset.UtcNow.ToUnixTimeSeconds()));
        await cell.AppendAsync([(new InterruptedEntry(full, new(full.Run, 0, full.Time, GapCauses.DiskFull, "no space")), null)]);
        await cell.SnapshotAsync();
        await RecordedPlant.RunAsync(_copy.Root, _plant.PlantFile(("refined", "even-harmonics")));
        await new JournalKeeper(journal, null, TimeProvider.System).MakeRoundAsync(searchForLostRows: true, default);
        journal.Close();

        var folder = Directory.CreateDirectory(Environment.GetEnvironmentVariable(SampleFactAttribute.Variable)!).FullName;
        File.Copy(_copy.PathOf(SqliteJournal.FileName), Path.Combine(folder, SqliteJournal.FileName));
        foreach (var (file, options) in Exports)
            await File.WriteAllTextAsync(
                Path.Combine(folder, $"{file}.jsonl"), (await WmsAsync(["export", "--format", "jsonl", .. options])).Out);
        await WmsAsync("verify");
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

    [AttributeUsage(AttributeTargets.Method)]
    private sealed class SampleFactAttribute : FactAttribute
    {
        public const string Variable = "WMS_WRITE_SAMPLE";

        public SampleFactAttribute() =>
            Skip = Environment.GetEnvironmentVariable(Variable) is null ? $"{Variable} is not set." : null;
    }
}
