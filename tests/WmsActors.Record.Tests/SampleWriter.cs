using Microsoft.Extensions.Logging.Abstractions;
using WmsActors.Pipeline;
using WmsActors.Pipeline.Commands;
using WmsActors.Pipeline.History;
using WmsActors.Pipeline.Journal;
using WmsActors.Pipeline.Outbox;
using WmsActors.Plant;

namespace WmsActors.Record.Tests;

/// <summary>For the next format: writes a data folder with every kind of event, and its exports.</summary>
[Collection(nameof(RecordedPlant))]
public sealed class SampleWriter(RecordedPlant plant) : IDisposable
{
    internal const string UndeliveredRun = "undelivered";

    internal static readonly string[] Files = [SqliteJournal.FileName, OutboxStore.FileName, "stations.db"];

    internal static readonly (string File, string[] Options)[] Exports =
        [("measurements", []), ("events", ["--events"]), ("history", ["--history"])];

    private const string Variable = "WMS_WRITE_SAMPLE";
    private const string Alarm = """{ name = "hot", quantity = "temperature_k", high = 900 }""";

    private readonly TempFolder _data = new();

    public void Dispose() => _data.Dispose();

    [SampleFact]
    public async Task Write_a_new_sample()
    {
        var journal = new SqliteJournal(_data.Root);
        await RecordedPlant.RunAsync(_data.Root, plant.PlantFile());
        await new JournalKeeper(journal, TimeSpan.FromHours(-1), TimeProvider.System)
            .MakeRoundAsync(searchForLostRows: true, default);
        await OperateAsync();

        var cell = await BulkPath.RecoverAsync(journal, "cell", plant.Settings);
        var full = RunNow("full");
        await cell.AppendAsync([(new InterruptedEntry(full, new(full.Run, 0, full.Time, GapCauses.DiskFull, "no space")), null)]);
        await cell.SnapshotAsync();
        await RecordedPlant.RunAsync(_data.Root, plant.PlantFile(("refined", "even-harmonics")));
        await new JournalKeeper(journal, null, TimeProvider.System).MakeRoundAsync(searchForLostRows: true, default);
        journal.Close();
        LeaveBacklog();

        var folder = Directory.CreateDirectory(Environment.GetEnvironmentVariable(Variable)!).FullName;
        foreach (var file in Files)
            File.Copy(_data.PathOf(file), Path.Combine(folder, file));
        foreach (var (file, options) in Exports)
        {
            var exported = (await Wms.RunAsync(["export", "--data", _data.Root, "--format", "jsonl", .. options])).Succeeded();
            await File.WriteAllTextAsync(Path.Combine(folder, $"{file}.jsonl"), exported.Out);
        }

        (await Wms.RunAsync("verify", "--data", _data.Root)).Succeeded();
    }

    private static RunStarted RunNow(string name) =>
        MadeJournal.Run(name, DateTimeOffset.FromUnixTimeSeconds(DateTimeOffset.UtcNow.ToUnixTimeSeconds()));

    // A place, an alarm and its acknowledgement, a live pressure, and a background.
    private async Task OperateAsync()
    {
        var operated = PlantFile.Load(plant.PlantFile(
            ("dark_ms = 10", $"dark_ms = 10\naverage_frames = 4\nalarm = [{Alarm}]"),
            ("length_cm = 20,", "length_cm = 20, from_cm = [0, 0], to_cm = [20, 0],")));
        await using var node =
            await PlantNode.StartAsync(operated, new(_data.Root, "sample"), NullLoggerProvider.Instance, default);
        while (!node.Board.Find("cell")!.Alarms.Any())
            await node.Results.ReadAsync();

        await node.AcknowledgeAsync("cell", "hot", "operator", default);
        await node.SetPressureAsync(RecordedPlant.Duct, 1.3, "operator", default);
        var request = new BackgroundRequest { Paths = ["cell"], Duration = TimeSpan.FromSeconds(0.3) };
        Assert.Equal(Verdict.Done, (await node.Stations.RecordBackgroundAsync("rack", request, "operator", default)).Verdict);
    }

    private void LeaveBacklog()
    {
        var run = RunNow(UndeliveredRun);
        var entries = plant.Good.Take(2).Select((like, index) => (OutboxEntry)new ObservedEntry(
            run, index + 1, run.Time + index * like.Span, run.Time + (index + 1) * like.Span, 0, like.Observation));
        using var outbox = OutboxStore.Open(_data.Root);
        outbox.Commit([.. entries.Select(entry => new Posting("cell", plant.Settings, entry))], new Dictionary<string, long>());
    }

    [AttributeUsage(AttributeTargets.Method)]
    private sealed class SampleFactAttribute : FactAttribute
    {
        public SampleFactAttribute() => Skip = Environment.GetEnvironmentVariable(Variable) is null ? $"{Variable} is not set."
            : null;
    }
}
