using Microsoft.Data.Sqlite;
using Microsoft.Extensions.Logging.Abstractions;
using WmsActors.Formats;
using WmsActors.Pipeline.Facts;
using WmsActors.Pipeline.Stations;

namespace WmsActors.Pipeline.Tests;

public sealed class FactStoreTests : IDisposable
{
    private readonly TempFolder _data = new();

    private string FilePath => Path.Combine(_data.Root, FactFile.FileName);

    public void Dispose() => _data.Dispose();

    [Fact]
    public async Task A_change_outranks_what_it_replaces_even_from_a_clock_that_is_behind_and_is_there_after_a_restart()
    {
        var store = await OpenAsync();
        var fromTheFuture = new StationFact("rack", "trip", long.MaxValue / 2, new byte[] { 1 });
        store.Merge([fromTheFuture]);

        Assert.True(await store.SetAsync("rack", "trip", new byte[] { 2 }));
        store.Merge([fromTheFuture]);

        Assert.Equal([2], store.Find("rack", "trip")!.Body.ToArray());
        Assert.Equal([2], (await OpenAsync()).Find("rack", "trip")!.Body.ToArray());
    }

    [Fact]
    public async Task What_the_disk_refuses_holds_all_the_same_and_is_saved_later()
    {
        var store = await OpenAsync();
        Directory.CreateDirectory(FilePath);

        Assert.False(await store.SetAsync("rack", "trip", new byte[] { 1 }));
        Directory.Delete(FilePath);

        Assert.True(await store.SaveAsync());
        Assert.NotNull((await OpenAsync()).Find("rack", "trip"));
    }

    [Theory]
    [InlineData("PRAGMA user_version = 2", "Upgrade wms")]
    [InlineData("PRAGMA application_id = 1", "not a file of wms")]
    [InlineData("ALTER TABLE wms_stations RENAME TO other", "cannot be read")]
    public async Task A_file_that_might_hide_a_trip_is_refused(string damage, string message)
    {
        await (await OpenAsync()).SetAsync("rack", "trip", new byte[] { 1 });
        await using (var connection = new SqliteConnection($"Data Source={FilePath};Pooling=false"))
        {
            await connection.OpenAsync();
            await Journal.Sql.ExecuteAsync(connection, damage, default);
        }

        Assert.Contains(message, (await Assert.ThrowsAsync<InputException>(OpenAsync)).Message);
    }

    [Fact]
    public async Task A_trip_that_cannot_be_decoded_is_still_a_trip()
    {
        var store = await OpenAsync();
        await store.SetAsync("rack", "trip", new byte[] { 0xFF, 0xFF });

        Assert.NotNull(StationMemory.TripOf(store, "rack"));
    }

    /// <summary>Version 0.1.0 wrote the file, which never changes. Every later version must find all of this in it.</summary>
    [Fact]
    public async Task A_file_of_format_1_opens_whole_and_still_suits_its_station()
    {
        File.Copy(Path.Combine(AppContext.BaseDirectory, "Data", "stations-format-1.db"), FilePath);
        var plan = Examples.Station("rack") with { Etalon = new(0.06, [0]) };
        var node = new NodeServices("a", TimeProvider.System, NullLogger.Instance);
        await node.Facts.OpenAsync(_data.Root, default);

        var memory = new StationContext(plan, node, StationLease.Permanent(node.Time)).Memory;

        Assert.Equal(("laser_too_hot", "laser h2o-7444: too hot"), (memory.Trip?.Reason, memory.Trip?.Detail));
        Assert.Equal((0.125, 0.0), (memory.TrimK(0), memory.TrimK(1)));
        Assert.Equal(0.1375, memory.DepthPerCm(0));
        Assert.Null(memory.Background(0)!.Background!.Problem);
    }

    private async Task<FactStore> OpenAsync()
    {
        var store = new FactStore(TimeProvider.System, NullLogger.Instance);
        await store.OpenAsync(_data.Root, default);
        return store;
    }
}
