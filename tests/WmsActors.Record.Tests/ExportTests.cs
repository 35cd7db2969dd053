using Parquet;
using WmsActors.Pipeline.Journal;

namespace WmsActors.Record.Tests;

[Collection(nameof(RecordedPlant))]
public sealed class ExportTests(RecordedPlant plant)
{
    [Fact]
    public async Task Times_may_count_back_from_now()
    {
        Assert.Equal(18, (await plant.RecordsAsync("export", "--from", "-2h", "--to", "now")).Length);
        Assert.Empty(await plant.RecordsAsync("export", "--to", "-1h30m"));
    }

    [Theory]
    [InlineData("SELECT 1")]
    [InlineData("DELETE FROM wms_minutes WHERE minute % 2 = 0")]
    [InlineData("DROP TABLE wms_minutes")]
    public async Task A_window_finds_a_late_backlog_whatever_is_left_of_the_index(string loss)
    {
        using var journal = await MadeJournal.EventfulAsync(plant);
        await journal.KeepAsync();
        await journal.SqlAsync(loss);

        Assert.Equal("a12 b1 a13 a14 a15 a16 a17 a18",
            await journal.ExportedAsync("--from", "2026-01-05T12:02:00Z", "--to", "2026-01-05T12:05:20Z"));
        Assert.Equal("b11 b12", await journal.ExportedAsync("--from", "2026-01-05T13:06:41+01:00"));
    }

    [Fact]
    public async Task A_long_stream_comes_whole_and_in_order()
    {
        using var journal = await MadeJournal.EmptyAsync(plant);
        await journal.MeasureAsync(MadeJournal.Run("a", MadeJournal.Noon), 1, 2100, spanS: 0.1);
        await journal.KeepAsync();

        Assert.Equal(Enumerable.Range(1, 2100),
            (await journal.JsonAsync("export")).Records.Select(record => (int)record.Number("sequence")));
        Assert.Equal([599, 600, 600, 301],
            (await journal.JsonAsync("export", "--history")).Records.Select(row => row.Number("measurements")));
    }

    [Fact]
    public async Task A_sound_journal_is_read_by_Akkas_queries_alone()
    {
        await using var reader = await JournalReader.OpenAsync(JournalDatabase.InDirectory(plant.Data), default);

        Assert.Equal(6, await reader.EventsAsync("cell").CountAsync(stored => stored.Event is Measured));
        Assert.Equal(0, reader.PagesReadBySql);
    }

    [Fact]
    public async Task Events_give_each_gap_as_last_corrected_with_alarms_and_changes_of_status()
    {
        using var journal = await MadeJournal.EventfulAsync(plant);

        var events = (await journal.JsonAsync("export", "--events")).Records.ToLookup(one => one.Text("event"));
        var late = (await journal.JsonAsync(
            "export", "--events", "--from", "2026-01-05T12:04:00Z", "--to", "2026-01-05T12:04:01Z")).Records;

        Assert.Equal(
            ["12:01:10 12:01:30 outbox_full 2", "12:03:00 12:05:00 node_lost 0"],
            events["gap"].Select(
                gap => $"{gap.Text("time")![11..19]} {gap.Text("until")![11..19]} {gap.Text("cause")} {gap.Number("missing")}"));
        Assert.Equal([true, false], events["alarm"].Select(alarm => alarm.GetProperty("active").GetBoolean()));
        Assert.Equal("a13", MadeJournal.Names(events["status"].Where(change => change.Text("status") == "failure")));
        Assert.Equal("gap", Assert.Single(late).Text("event"));
        Assert.Contains(",'=no room", (await journal.WmsAsync("export", "--events")).Out);
    }

    [Fact]
    public async Task A_change_of_settings_says_what_changed()
    {
        var changes = (await plant.RecordsAsync("export", "--events", "--path", "cell"))
            .Where(one => one.Text("event") == "settings").ToList();

        Assert.StartsWith("length_cm 20; pressure_atm 1;", changes[0].Text("detail"));
        Assert.Equal("method refined to even-harmonics", changes[1].Text("detail"));
    }

    [Theory]
    [InlineData("export")]
    [InlineData("export --events")]
    [InlineData("export --history")]
    [InlineData("replay --compare --format csv")]
    public async Task A_name_that_is_a_formula_stays_text_in_every_CSV(string command)
    {
        var rows = (await plant.WmsAsync([.. command.Split(' '), "--path", RecordedPlant.Duct])).Succeeded().Lines[1..];

        Assert.NotEmpty(rows);
        Assert.All(rows, row => Assert.StartsWith("'=duct,", row));
    }

    [Fact]
    public async Task Parquet_holds_the_same_values_with_their_types()
    {
        using var folder = new TempFolder();
        var records = await plant.RecordsAsync("export");

        (await plant.WmsAsync("export", "--out", folder.PathOf("all.parquet"))).Succeeded();

        await using var file = await ParquetReader.CreateAsync(folder.PathOf("all.parquet"));
        using var group = file.OpenRowGroupReader(0);
        var fields = file.Schema.DataFields.ToDictionary(field => field.Name);
        var (paths, times, fractions) = (new string?[18], new DateTime?[18], new double?[18]);
        await group.ReadAsync(fields["path"], paths.AsMemory());
        await group.ReadAsync(fields["time"], times.AsMemory());
        await group.ReadAsync(fields["mole_fraction.H2O"], fractions.AsMemory());
        Assert.Equal((await plant.WmsAsync("export")).Lines[0].Split(','), fields.Keys);
        Assert.Equal(records.Select(record => record.Text("path")), paths);
        Assert.Equal(records.Select(record => (DateTime?)record.GetProperty("time").GetDateTime()), times);
        Assert.Equal(records.Select(
            record => record.Text("path") == "dark" ? null : (double?)record.Number("mole_fraction", "H2O")), fractions);
    }
}
