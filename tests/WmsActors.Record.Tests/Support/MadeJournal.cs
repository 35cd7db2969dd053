using System.Text.Json;
using WmsActors.Pipeline.History;
using WmsActors.Pipeline.Journal;
using WmsActors.Pipeline.Outbox;
using WmsActors.Spectroscopy.Retrieval;

namespace WmsActors.Record.Tests.Support;

/// <summary>A journal of the path <c>cell</c>, whose recorded observations are laid out in time as a test likes.</summary>
internal sealed class MadeJournal : IDisposable
{
    public static readonly DateTimeOffset Noon = new(2026, 1, 5, 12, 0, 0, TimeSpan.Zero);

    private readonly RecordedPlant _plant;

    private MadeJournal(RecordedPlant plant) => (_plant, Cell) = (plant, new(Database, "cell", plant.Settings));

    public TempFolder Folder { get; } = new();

    public SqliteJournal Database => new(Folder.Root);

    public string File => Folder.PathOf(SqliteJournal.FileName);

    public BulkPath Cell { get; }

    public static async Task<MadeJournal> EmptyAsync(RecordedPlant plant)
    {
        var journal = new MadeJournal(plant);
        await journal.Database.OpenAsync(default);
        return journal;
    }

    /// <summary>
    /// Ten seconds a measurement. Run a, from noon, lacks 8 and 9, is blocked in 13, and ends with 18 at 12:03. Run b follows
    /// at 12:05 with 12. The last six of a come as a backlog, between 6 and 7 of b.
    /// </summary>
    public static async Task<MadeJournal> EventfulAsync(RecordedPlant plant)
    {
        var journal = await EmptyAsync(plant);
        var (a, b) = (Run("a", Noon), Run("b", Noon.AddMinutes(5)));
        await journal.MeasureAsync(a, 1, 7);
        await journal.Cell.AppendAsync(
            [(new InterruptedEntry(a, new("a", 7, Noon.AddSeconds(70), GapCauses.OutboxFull, "=no room")), null)]);
        await journal.MeasureAsync(a, 10, 12);
        await journal.MeasureAsync(b, 1, 6);
        await journal.MeasureAsync(a, 13, 13, isBlocked: true);
        await journal.MeasureAsync(a, 14, 18);
        await journal.MeasureAsync(b, 7, 12);
        return journal;
    }

    public static RunStarted Run(string name, DateTimeOffset start) => new(name, start, "rack", $"node-{name}", Simulated: true);

    public Task MeasureAsync(RunStarted run, int first, int last, bool isBlocked = false, double spanS = 10) =>
        Cell.AppendAsync(Enumerable.Range(first, last - first + 1).Select(sequence =>
        {
            var (like, end) =
                (isBlocked ? _plant.Blocked : _plant.Good[sequence % _plant.Good.Count], run.Time.AddSeconds(sequence * spanS));
            return ((OutboxEntry)new ObservedEntry(run, sequence, end.AddSeconds(-spanS), end, 0, like.Observation),
                (GasResult?)like.Result);
        }));

    /// <summary>One round of a running node's upkeep.</summary>
    public Task KeepAsync(DateTimeOffset? dropBefore = null) =>
        new JournalKeeper(Database, dropBefore is null ? null : TimeSpan.FromDays(1), new ClockAt(dropBefore?.AddDays(1) ?? Noon))
            .MakeRoundAsync(searchForLostRows: true, default);

    public async Task<List<string>> SqlAsync(string sql, params object[] values)
    {
        await using var session = await JournalSession.OpenAsync(Database, readOnly: false, default);
        return await session.QueryAsync(sql, row => $"{row.GetValue(0)}", values);
    }

    public async Task<byte[]> BytesAsync()
    {
        Database.Close();
        return await System.IO.File.ReadAllBytesAsync(File);
    }

    public Task<Outcome> WmsAsync(params string[] arguments) => Wms.RunAsync([.. arguments, "--data", Folder.Root]);

    public async Task<Outcome> JsonAsync(params string[] arguments) =>
        (await WmsAsync([.. arguments, "--format", "jsonl"])).Succeeded();

    /// <summary>The measurements that export gives, such as "a1 a2 b1".</summary>
    public async Task<string> ExportedAsync(params string[] selectors) =>
        Names((await JsonAsync(["export", .. selectors])).Records);

    public static string Names(IEnumerable<JsonElement> records) =>
        string.Join(' ', records.Select(record => $"{record.Text("run")}{record.Number("sequence")}"));

    public void Dispose()
    {
        Database.Close();
        Folder.Dispose();
    }

    private sealed class ClockAt(DateTimeOffset now) : TimeProvider
    {
        public override DateTimeOffset GetUtcNow() => now;
    }
}
