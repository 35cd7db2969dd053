using System.Text.Json;
using WmsActors.Formats;
using WmsActors.Pipeline.Serialization;
using WmsActors.Plant;

namespace WmsActors.Record.Tests;

[Collection(nameof(RecordedPlant))]
public sealed class HistoryTests(RecordedPlant plant)
{
    private const string Rows =
        "SELECT last_event || ' ' || after_event || ' ' || dropped || ' ' || hex(summary) FROM wms_minutes ORDER BY last_event";

    [Fact]
    public async Task Each_minute_has_the_extremes_and_mean_of_its_valid_measurements_and_the_time_that_they_cover()
    {
        using var journal = await MadeJournal.EventfulAsync(plant);
        await journal.KeepAsync();
        var valid = (await journal.JsonAsync("export")).Records.Where(record => record.Text("status") != "failure")
            .ToLookup(record => record.Text("time")![..16], record => record.Number("temperature_k"));

        var minutes = (await journal.JsonAsync("export", "--history")).Records;

        Assert.Equal([5, 4, 6, 1, 0, 5, 6, 1], minutes.Select(minute => minute.Number("measurements")));
        Assert.Equal([60, 40, 50, 0, 0, 60, 60, 0], minutes.Select(minute => Math.Round(60 * minute.Number("availability"), 6)));
        Assert.Equal(JsonValueKind.Null, minutes[4].GetProperty("temperature_k.mean").ValueKind);
        Assert.All(minutes.Where(minute => minute.Number("measurements") > 0), minute =>
        {
            var values = valid[minute.Text("time")![..16]];
            Assert.Equal((values.Min(), values.Max()), (minute.Number("temperature_k.min"), minute.Number("temperature_k.max")));
            Assert.Equal(values.Average(), minute.Number("temperature_k.mean"), tolerance: 1e-9);
        });

        var hour = Assert.Single((await journal.JsonAsync("export", "--history", "--step", "1h")).Records);
        Assert.Equal(270 / 3600.0, hour.Number("availability"), tolerance: 1e-12);
        Assert.Equal(valid.SelectMany(values => values).Average(), hour.Number("temperature_k.mean"), tolerance: 1e-9);
        var window = await journal.JsonAsync(
            "export", "--history", "--from", "2026-01-05T12:01:30Z", "--to", "2026-01-05T12:03:00Z");
        Assert.Equal(minutes[1..3].Select(minute => minute.GetRawText()), window.Lines);
    }

    [Fact]
    public async Task A_measurement_longer_than_a_minute_covers_each_minute_that_it_spans()
    {
        using var journal = await MadeJournal.EmptyAsync(plant);
        await journal.MeasureAsync(MadeJournal.Run("a", MadeJournal.Noon), 1, 1, spanS: 150);

        Assert.Equal([1, 1, 0.5],
            (await journal.JsonAsync("export", "--history")).Records.Select(minute => minute.Number("availability")));
    }

    [Theory]
    [InlineData("DELETE FROM wms_minutes")]
    [InlineData("DELETE FROM wms_minutes WHERE minute % 2 = 0")]
    [InlineData("DROP TABLE wms_minutes")]
    public async Task Lost_history_reads_the_same_and_is_rebuilt_even_after_retention(string loss)
    {
        using var journal = await MadeJournal.EventfulAsync(plant);
        await journal.KeepAsync(dropBefore: MadeJournal.Noon.AddMinutes(2));
        var (history, rows) = ((await journal.WmsAsync("export", "--history")).Out, await journal.SqlAsync(Rows));

        await journal.SqlAsync(loss);

        Assert.Equal(history, (await journal.WmsAsync("export", "--history")).Succeeded().Out);
        await journal.KeepAsync();
        Assert.Equal(rows, await journal.SqlAsync(Rows));
        Assert.Equal(9, rows.Count);
    }

    [Fact]
    public async Task Retention_drops_old_measurements_and_keeps_history_events_and_what_the_rest_need()
    {
        using var journal = await MadeJournal.EventfulAsync(plant);
        var (history, events) =
            ((await journal.WmsAsync("export", "--history")).Out, (await journal.WmsAsync("export", "--events")).Out);
        await journal.KeepAsync();
        Assert.Equal(28, (await journal.JsonAsync("export")).Lines.Length);

        await journal.KeepAsync(dropBefore: MadeJournal.Noon.AddMinutes(6).AddSeconds(30));

        var exported = await journal.JsonAsync("export");
        Assert.Equal("b6 b7 b8 b9 b10 b11 b12", MadeJournal.Names(exported.Records));
        Assert.Contains("retention has dropped 21 measurements", exported.Error);
        Assert.Equal(exported.Out, (await journal.JsonAsync("replay")).Out);
        Assert.Equal(history, (await journal.WmsAsync("export", "--history")).Out);
        Assert.Equal(events, (await journal.WmsAsync("export", "--events")).Out);
        Assert.Contains("21 dropped by retention", (await journal.WmsAsync("verify")).Succeeded().Out);

        // Without a snapshot, the path still knows what is a repeat.
        var recovered = await BulkPath.RecoverAsync(journal.Database, "cell", plant.Settings);
        Assert.Equal(WmsSerializer.Encode(journal.Cell.State), WmsSerializer.Encode(recovered.State));
    }

    [Fact]
    public async Task Retention_goes_by_the_events_and_not_by_a_history_that_is_wrong()
    {
        using var journal = await MadeJournal.EventfulAsync(plant);
        await journal.KeepAsync();
        await journal.SqlAsync("UPDATE wms_minutes SET minute = 0");

        await journal.KeepAsync(dropBefore: MadeJournal.Noon);

        Assert.Equal(28, (await journal.JsonAsync("export", "--from", "2026-01-05")).Lines.Length);
    }

    [Fact]
    public async Task A_running_plant_applies_the_retention_of_its_plant_file()
    {
        using var journal = await MadeJournal.EventfulAsync(plant);
        var config = plant.PlantFile(("[[station]]", "[journal]\nretention_days = 0.5\n[[station]]"));
        using var stop = new CancellationTokenSource(TimeSpan.FromSeconds(90));
        var running = Cli.Shell.CommandLine.RunAsync(
            ["run", "--config", config, "--data", journal.Folder.Root, "--format", "jsonl", "--http", "off"],
            new(TextWriter.Null, TextWriter.Null), stop.Token);

        while (await journal.ExportedAsync("--to", "2026-01-06") is not "")
            await Task.Delay(250, stop.Token);
        var whileRunning = await journal.WmsAsync("verify");
        await stop.CancelAsync();
        await running;

        Assert.Contains("28 dropped by retention", whileRunning.Succeeded().Out);
    }

    [Fact]
    public void Retention_is_off_unless_the_plant_file_gives_an_age()
    {
        Assert.Null(PlantFile.Load(plant.PlantFile()).Retention);
        var none = plant.PlantFile(("[[station]]", "[journal]\nretention_days = 0\n[[station]]"));
        Assert.Contains("retention_days is 0", Assert.Throws<InputException>(() => PlantFile.Load(none)).Message);
    }
}
