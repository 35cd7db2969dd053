using WmsActors.Pipeline.Journal;
using WmsActors.Pipeline.Serialization;

namespace WmsActors.Record.Tests;

/// <summary>In the eventful journal, events 1 to 3 are run, settings and status, and event 6 is measurement 3 of run a.</summary>
[Collection(nameof(RecordedPlant))]
public sealed class DamageTests(RecordedPlant plant)
{
    [Fact]
    public async Task A_whole_journal_verifies()
    {
        using var journal = await MadeJournal.EventfulAsync(plant);
        await journal.Cell.SnapshotAsync();
        await journal.KeepAsync();

        Assert.Contains(
            "cell: 28 measurements (28 recomputed), 2 runs, 2 gaps", (await journal.WmsAsync("verify")).Succeeded().Out);
        Assert.Contains("(2 recomputed)", (await journal.WmsAsync("verify", "--from", "2026-01-05T12:06:50Z")).Succeeded().Out);
        Assert.Contains("nothing is wrong", (await plant.WmsAsync("verify")).Succeeded().Out);
    }

    [Theory]
    [InlineData("UPDATE journal SET message = x'ffff' WHERE sequence_number = 6", "event 6 cannot be decoded")]
    [InlineData("DELETE FROM journal WHERE sequence_number = 6", "run a lacks measurement 3, and no gap event says so")]
    [InlineData("DELETE FROM journal WHERE sequence_number = 3", "the stream lacks event 3")]
    [InlineData("DELETE FROM journal WHERE manifest = 'gap'", "run a lacks measurements 8 to 9, and no gap")]
    [InlineData("DELETE FROM journal WHERE manifest = 'gap'", "between run b and the run before it")]
    [InlineData("DELETE FROM journal WHERE manifest = 'settings'", "its settings, event 2, are lost")]
    [InlineData("DELETE FROM journal WHERE manifest = 'run'", "whose start is not in the journal")]
    [InlineData("DELETE FROM journal WHERE sequence_number > 35", "the stream ends at event 35")]
    [InlineData("UPDATE journal SET message = (SELECT message FROM journal WHERE sequence_number = 5) WHERE sequence_number = 6",
        "repeated")]
    [InlineData("UPDATE snapshot SET snapshot = x'ffff'", "the snapshot at event")]
    [InlineData("UPDATE wms_minutes SET minute = minute + 1", "the history of 2026-01-05T12:00:00.000Z")]
    public async Task Verify_names_what_is_wrong_and_changes_nothing(string damage, string expected)
    {
        using var journal = await MadeJournal.EventfulAsync(plant);
        await journal.Cell.SnapshotAsync();
        await journal.KeepAsync();
        await journal.SqlAsync(damage);
        var before = await journal.BytesAsync();

        var outcome = await journal.WmsAsync("verify");

        Assert.Contains(expected, outcome.Out);
        Assert.Equal(1, outcome.ExitCode);
        Assert.Equal(before, await journal.BytesAsync());
    }

    [Theory]
    [InlineData(1e-9, 0)]
    [InlineData(1e-4, 1)]
    public async Task Verify_tells_an_altered_result_from_rounding(double change, int exitCode)
    {
        using var journal = await MadeJournal.EventfulAsync(plant);
        var message = Convert.FromHexString(
            (await journal.SqlAsync("SELECT hex(message) FROM journal WHERE sequence_number = 6"))[0]);
        var measured = (Measured)WmsSerializer.Decode(message, "measured");
        var altered =
            measured with { Result = measured.Result with { TemperatureK = measured.Result.TemperatureK * (1 + change) } };
        await journal.SqlAsync("UPDATE journal SET message = @p1 WHERE sequence_number = 6", WmsSerializer.Encode(altered));

        var outcome = await journal.WmsAsync("verify");

        Assert.Equal(exitCode, outcome.ExitCode);
        Assert.Equal(exitCode == 1,
            outcome.Out.Contains("event 6, measurement 3 of run a: temperature_k is stored as", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData("message = x'ffff'")]
    [InlineData("message = x''")]
    [InlineData("message = 'some text'")]
    [InlineData("manifest = 'System.Object'")]
    [InlineData("manifest = NULL")]
    [InlineData("identifier = 99")]
    public async Task One_undecodable_event_is_named_and_the_rest_is_given(string damage)
    {
        using var journal = await MadeJournal.EventfulAsync(plant);
        var rest = (await journal.ExportedAsync()).Replace(" a3 ", " ", StringComparison.Ordinal);
        await journal.SqlAsync($"UPDATE journal SET {damage} WHERE sequence_number = 6");

        foreach (var verb in new[] { "export", "replay" })
        {
            var outcome = await journal.WmsAsync(verb, "--format", "jsonl");

            outcome.Refused("path cell: event 6 cannot be decoded");
            Assert.Equal(rest, MadeJournal.Names(outcome.Records));
        }
    }

    [Fact]
    public async Task Results_keep_their_columns_when_their_settings_are_damaged()
    {
        using var journal = await MadeJournal.EventfulAsync(plant);
        var whole = (await journal.WmsAsync("export")).Out;
        await journal.SqlAsync("UPDATE journal SET message = x'ffff' WHERE manifest = 'settings'");

        Assert.Equal(whole, (await journal.WmsAsync("export")).Out);
        (await journal.WmsAsync("replay")).Refused("event 2 cannot be decoded", "has lost its settings");
    }

    [Fact]
    public async Task A_plant_goes_on_past_an_undecodable_event_and_retention_leaves_it_alone()
    {
        using var journal = await MadeJournal.EventfulAsync(plant);
        await journal.KeepAsync();
        await journal.SqlAsync("UPDATE journal SET message = x'ffff' WHERE sequence_number = 6");

        var run = await RecordedPlant.RunAsync(journal.Folder.Root, plant.PlantFile());
        await journal.KeepAsync(dropBefore: MadeJournal.Noon.AddHours(1));

        Assert.Contains("path cell: event 6 of the journal cannot be decoded", run.Error);
        Assert.Equal(9, run.Lines.Length);
        Assert.Equal(["FFFF"], await journal.SqlAsync(
            "SELECT hex(message) FROM journal WHERE persistence_id = 'path-cell' AND sequence_number = 6"));
    }

    [Fact]
    public async Task A_truncated_file_is_refused_untouched_and_what_it_still_holds_can_be_salvaged()
    {
        using var journal = await MadeJournal.EmptyAsync(plant);
        await journal.MeasureAsync(MadeJournal.Run("a", MadeJournal.Noon), 1, 300);
        var whole = (await journal.JsonAsync("export")).Lines;
        var cut = (await journal.BytesAsync())[..^200_000];
        await File.WriteAllBytesAsync(journal.File, cut);
        var rescued = journal.Folder.PathOf("rescued");

        foreach (var verb in new[] { "export", "replay", "verify", "run" })
            (await journal.WmsAsync(verb)).Refused(journal.File, "truncated", "--salvage");
        Assert.Contains("salvaged", (await journal.WmsAsync("verify", "--salvage", rescued, "--to", "2026-01-01")).Out);

        var left = (await Wms.RunAsync("export", "--data", rescued, "--format", "jsonl")).Lines;
        Assert.InRange(left.Length, 100, 299);
        Assert.Equal(whole[..100], left[..100]);
        Assert.Subset(whole.ToHashSet(), left.ToHashSet());
        Assert.Equal(cut, await journal.BytesAsync());
        (await journal.WmsAsync("verify", "--salvage", rescued)).Refused("has a journal already");
    }

    [Fact]
    public async Task A_corrupt_page_costs_only_its_own_events()
    {
        const int PageBytes = 16_384;
        using var journal = await MadeJournal.EmptyAsync(plant);
        await journal.MeasureAsync(MadeJournal.Run("a", MadeJournal.Noon), 1, 300);
        var bytes = await journal.BytesAsync();
        bytes.AsSpan(bytes.Length - 5 * PageBytes, PageBytes).Fill(0xA5);
        await File.WriteAllBytesAsync(journal.File, bytes);
        var rescued = journal.Folder.PathOf("rescued");

        (await journal.WmsAsync("export")).Refused("--salvage");
        var outcome = await journal.WmsAsync("verify", "--salvage", rescued, "--to", "2026-01-01");

        Assert.Contains("run a lacks measurements", outcome.Out);
        Assert.InRange((await Wms.RunAsync("export", "--data", rescued)).Lines.Length, 280, 300);
    }

    [Theory]
    [InlineData("UPDATE wms_journal SET format = 2", "has journal format 2")]
    [InlineData("DROP TABLE wms_journal", "not a journal of wms")]
    public async Task A_newer_or_foreign_database_is_refused_untouched(string change, string expected)
    {
        using var journal = await MadeJournal.EventfulAsync(plant);
        await journal.SqlAsync(change);
        var before = await journal.BytesAsync();

        foreach (var verb in new[] { "export", "replay", "verify", "run" })
            (await journal.WmsAsync(verb)).Refused(expected);
        (await journal.WmsAsync("verify", "--salvage", journal.Folder.PathOf("rescued"))).Refused("left as it is");

        Assert.Equal(before, await journal.BytesAsync());
    }
}
