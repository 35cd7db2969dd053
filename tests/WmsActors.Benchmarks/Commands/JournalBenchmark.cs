using System.Diagnostics;
using WmsActors.Formats.Results;
using WmsActors.Pipeline.History;
using WmsActors.Pipeline.Journal;
using WmsActors.Pipeline.Outbox;
using WmsActors.Pipeline.Reading;
using WmsActors.Record.Tests.Support;
using WmsActors.Spectroscopy.Retrieval;

namespace WmsActors.Benchmarks.Commands;

/// <summary>Reading a large journal: one path of the built-in furnace, whose recorded observations repeat over 30 days.</summary>
internal sealed class JournalBenchmark(string scratch)
{
    private const string PathName = "row-2";
    private const int MostReplayed = 20_000;

    private static readonly TimeSpan Month = TimeSpan.FromDays(30);
    private static readonly DateTimeOffset Start = new(2026, 1, 1, 0, 0, 0, TimeSpan.Zero);

    public async Task RunAsync(int count)
    {
        var (settings, recorded) = await RecordAsync(Path.Combine(scratch, $"seed-{count}"));
        var data = Directory.CreateDirectory(Path.Combine(scratch, $"{count}")).FullName;
        Console.WriteLine($"A journal of {count} measurements");
        await FillAsync(data, count, settings, recorded);
        await QueryAsync(data);
        await RunCommandsAsync(data, count);
        Directory.Delete(data, recursive: true);
    }

    private static async Task<(PathSettings, List<Measured>)> RecordAsync(string data)
    {
        await WmsRun.OfAsync(["run", "--data", data, "--duration", "3s", "--format", "jsonl", "--http", "off"]);
        await using var reader = await JournalReader.OpenAsync(JournalDatabase.InDirectory(data), default);
        var events = await reader.EventsAsync(PathName).Select(stored => stored.Event).ToListAsync();
        return (events.OfType<SettingsChanged>().Single().Settings, [.. events.OfType<Measured>()]);
    }

    private static async Task FillAsync(string data, int count, PathSettings settings, List<Measured> recorded)
    {
        var (journal, run, span) =
            (new SqliteJournal(data), new RunStarted(recorded[0].Run, Start, "furnace", "bench", true), Month / count);
        var entries = (int first, int last) => Enumerable.Range(first, last - first + 1).Select(sequence =>
        {
            var (like, end) = (recorded[sequence % recorded.Count], Start + sequence * span);
            return ((OutboxEntry)new ObservedEntry(run, sequence, end - span, end, 0, like.Observation), (GasResult?)like.Result);
        });
        long Bytes()
        {
            journal.Close();
            return new FileInfo(journal.ToString()).Length;
        }

        // The snapshot is as far behind as a running path lets it get.
        await journal.OpenAsync(default);
        var path = new BulkPath(journal, PathName, settings);
        await path.AppendAsync(entries(1, count - 499));
        await path.SnapshotAsync();
        await path.AppendAsync(entries(count - 498, count));
        var withoutHistory = Bytes();

        await TimeAsync("rebuild the history", async () =>
        {
            await new JournalKeeper(journal, null, TimeProvider.System).MakeRoundAsync(searchForLostRows: true, default);
            return count;
        });
        Console.WriteLine(
            $"  size: {withoutHistory / count} bytes a measurement, "
            + $"{(Bytes() - withoutHistory) / Month.TotalMinutes:0} a minute of history");
    }

    private static async Task QueryAsync(string data)
    {
        await using var reader = await JournalReader.OpenAsync(JournalDatabase.InDirectory(data), default);
        foreach (var (turn, day) in new[] { ("first", 14), ("again", 15) })
        {
            var minute = new TimeWindow(Start.AddDays(day), Start.AddDays(day).AddMinutes(1));
            await TimeAsync($"query one minute, {turn}", async () =>
                await (await Extract.OfAsync(reader, [PathName], minute, default)).RecordsAsync(null, default).CountAsync());
            await TimeAsync($"query a 30-day trend by the minute, {turn}", async () =>
                (await reader.TrendAsync(PathName, new(Start, Start + Month), 1, default)).Count());
        }
    }

    private async Task RunCommandsAsync(string data, int count)
    {
        async Task ShowAsync(string title, long? measurements, params string[] arguments) =>
            Console.WriteLine($"  {title}: {(await WmsRun.OfAsync([.. arguments, "--data", data])).Describe(measurements)}");
        string Time(double share) => ResultJson.TimeText(Start + Month * share)!;

        foreach (var format in new[] { "csv", "jsonl", "parquet" })
            await ShowAsync($"wms export as {format}", count, "export", "--format", format);
        await ShowAsync("wms export of one minute", null, "export", "--from", Time(0.5), "--to",
            Time(0.5 + 1 / Month.TotalMinutes));

        var replayed = Math.Min(count / 2, MostReplayed);
        await ShowAsync($"wms replay of {replayed}, even-harmonics", replayed,
            "replay", "--method", "even-harmonics", "--from", Time(0.5), "--to", Time(0.5 + (double)replayed / count));

        // In turns, so that both meet the same load.
        var (empty, full) = (new List<WmsRun>(), new List<WmsRun>());
        for (var turn = 0; turn < 3; turn++)
        {
            foreach (var (runs, folder) in new[] { (empty, Path.Combine(scratch, $"empty-{count}-{turn}")), (full, data) })
                runs.Add(await WmsRun.OfAsync(["run", "--data", folder, "--format", "jsonl", "--http", "off"], until: PathName));
        }

        foreach (var (title, runs) in new[] { ("empty journal", empty), ("this journal", full) })
            Console.WriteLine($"  wms run to its first result, {title}, median of 3: {WmsRun.Median(runs).Describe()}");
    }

    private static async Task TimeAsync(string title, Func<Task<int>> action)
    {
        var (clock, cpu) = (Stopwatch.StartNew(), Environment.CpuUsage.TotalTime);
        var rows = await action();
        Console.WriteLine(
            $"  {title}: {clock.Elapsed.TotalSeconds:0.000} s, "
            + $"{(Environment.CpuUsage.TotalTime - cpu).TotalSeconds:0.000} s of CPU, "
            + $"load {WmsRun.Load()}; {rows} rows");
    }
}
