using WmsActors.Formats;
using WmsActors.Pipeline.Journal;

namespace WmsActors.Pipeline.Tests;

public sealed class JournalDatabaseTests : IDisposable
{
    private readonly TempFolder _data = new();

    private SqliteJournal Journal => new(_data.Root);

    public void Dispose()
    {
        Journal.Close();
        _data.Dispose();
    }

    [Fact]
    public async Task A_journal_keeps_its_identity_and_syncs_every_commit_to_disk()
    {
        Assert.Null(await Journal.InspectAsync(default));
        Assert.Empty(Directory.GetFiles(_data.Root));

        Assert.Equal(await Journal.OpenAsync(default), await Journal.OpenAsync(default));
        Assert.Equal(
            ["wal 2"], await SqlAsync("SELECT journal_mode || ' ' || synchronous FROM pragma_journal_mode, pragma_synchronous"));
    }

    [Theory]
    [InlineData("UPDATE wms_journal SET format = 2", "has journal format 2")]
    [InlineData("DROP TABLE wms_journal", "not a journal of wms")]
    [InlineData("DROP INDEX journal_uq", "journal_uq")]
    public async Task A_newer_foreign_or_unguarded_journal_is_refused_untouched(string change, string expected)
    {
        await Journal.OpenAsync(default);
        await SqlAsync(change);
        Journal.Close();

        await AssertRefusedUntouchedAsync(expected);
    }

    [Fact]
    public async Task A_file_that_is_no_database_is_refused_untouched()
    {
        _data.Write(SqliteJournal.FileName, "These are someone's notes, and are long enough to be mistaken for a header.");

        await AssertRefusedUntouchedAsync("not a database");
    }

    [Theory]
    [InlineData("postgres://wms:hunter2@db/wms")]
    [InlineData("Host=db;Pasword=hunter2")]
    [InlineData("Password=hunter2")]
    [InlineData("Host=db;Port=hunter2")]
    public void A_bad_connection_string_is_refused_without_being_quoted(string connection) =>
        Assert.DoesNotContain("hunter2", Assert.Throws<InputException>(() => JournalDatabase.OnPostgres(connection)).ToString());

    private async Task AssertRefusedUntouchedAsync(string expected)
    {
        var before = File.ReadAllBytes(_data.PathOf(SqliteJournal.FileName));

        Assert.Contains(expected, (await Assert.ThrowsAsync<InputException>(() => Journal.InspectAsync(default))).Message);
        Assert.Contains(expected, (await Assert.ThrowsAsync<InputException>(() => Journal.OpenAsync(default))).Message);
        Journal.Close();
        Assert.Equal(before, File.ReadAllBytes(_data.PathOf(SqliteJournal.FileName)));
    }

    private async Task<List<string>> SqlAsync(string sql)
    {
        await using var connection = Journal.Connect(readOnly: false);
        await connection.OpenAsync();
        return await connection.QueryAsync(sql, row => row.GetString(0), default);
    }
}
