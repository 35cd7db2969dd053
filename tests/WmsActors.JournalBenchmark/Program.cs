// Measures reading a large journal: one path of the built-in furnace, whose recorded observations repeat over 30 days.
// Arguments: the numbers of measurements to try. docs/history.md has the results.
using System.Diagnostics;
using System.Globalization;
using WmsActors.Formats.Results;
using WmsActors.JournalBenchmark;
using WmsActors.Pipeline.History;
using WmsActors.Pipeline.Journal;
using WmsActors.Pipeline.Outbox;
using WmsActors.Pipeline.Reading;
using WmsActors.Record.Tests.Support;
using WmsActors.Spectroscopy.Retrieval;

const string PathName = "burner";
const int MostReplayed = 20_000;
var month = TimeSpan.FromDays(30);
var start = new DateTimeOffset(2026, 1, 1, 0, 0, 0, TimeSpan.Zero);
var scratch = Directory.CreateTempSubdirectory("wms-benchmark-").FullName;
try
{
    var (settings, recorded) = await RecordAsync(Path.Combine(scratch, "seed"));
    foreach (var count in args is [] ? [100_000, 1_000_000] : args.Select(text => int.Parse(text, CultureInfo.InvariantCulture)))
    {
        var data = Directory.CreateDirectory(Path.Combine(scratch, $"{count}")).FullName;
        Console.WriteLine($"{count} measurements, {Environment.ProcessorCount} cores");
        await FillAsync(data, count, settings, recorded);
        await QueryAsync(data);
        await RunCommandsAsync(data, count);
        Directory.Delete(data, recursive: true);
    }
}
finally
{
    Directory.Delete(scratch, recursive: true);
}

static async Task<(PathSettings, List<Measured>)> RecordAsync(string data)
{
    await WmsRun.OfAsync(["run", "--data", data, "--duration", "3s", "--format", "jsonl", "--http", "off"]);
    await using var reader = await JournalReader.OpenAsync(JournalDatabase.InDirectory(data), default);
    var events = await reader.EventsAsync(PathName).Select(stored => stored.Event).ToListAsync();
    return (events.OfType<SettingsChanged>().Single().Settings, [.. events.OfType<Measured>()]);
}

async Task FillAsync(string data, int count, PathSettings settings, List<Measured> recorded)
{
    var (journal, run, span) =
        (new SqliteJournal(data), new RunStarted(recorded[0].Run, start, "furnace", "bench", true), month / count);
    var entries = (int first, int last) => Enumerable.Range(first, last - first + 1).Select(sequence =>
    {
        var (like, end) = (recorded[sequence % recorded.Count], start + sequence * span);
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
        + $"{(Bytes() - withoutHistory) / month.TotalMinutes:0} a minute of history");
}

async Task QueryAsync(string data)
{
    await using var reader = await JournalReader.OpenAsync(JournalDatabase.InDirectory(data), default);
    foreach (var (turn, day) in new[] { ("first", 14), ("again", 15) })
    {
        var minute = new TimeWindow(start.AddDays(day), start.AddDays(day).AddMinutes(1));
        await TimeAsync($"query one minute, {turn}", async () =>
            await (await Extract.OfAsync(reader, [PathName], minute, default)).RecordsAsync(null, default).CountAsync());
        await TimeAsync($"query a 30-day trend by the minute, {turn}", async () =>
            (await reader.TrendAsync(PathName, new(start, start + month), 1, default)).Count());
    }
}

async Task RunCommandsAsync(string data, int count)
{
    async Task ShowAsync(string title, long? measurements, params string[] arguments) =>
        Console.WriteLine($"  {title}: {(await WmsRun.OfAsync([.. arguments, "--data", data])).Describe(measurements)}");
    string Time(double share) => ResultJson.TimeText(start + month * share)!;

    foreach (var format in new[] { "csv", "jsonl", "parquet" })
        await ShowAsync($"wms export as {format}", count, "export", "--format", format);
    await ShowAsync("wms export of one minute", null, "export", "--from", Time(0.5), "--to", Time(0.5 + 1 / month.TotalMinutes));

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

    Console.WriteLine(
        $"  wms run to its first result, empty journal, median of 3: {empty.OrderBy(run => run.Wall).ElementAt(1).Describe()}");
    Console.WriteLine(
        $"  wms run to its first result, this journal, median of 3: {full.OrderBy(run => run.Wall).ElementAt(1).Describe()}");
}

static async Task TimeAsync(string title, Func<Task<int>> action)
{
    var (clock, cpu) = (Stopwatch.StartNew(), Environment.CpuUsage.TotalTime);
    var rows = await action();
    Console.WriteLine(
        $"  {title}: {clock.Elapsed.TotalSeconds:0.000} s, {(Environment.CpuUsage.TotalTime - cpu).TotalSeconds:0.000} s of CPU, "
        + $"load {WmsRun.Load()}; {rows} rows");
}
