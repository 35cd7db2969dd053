using System.Runtime.Serialization;
using WmsActors.Formats.Results;
using WmsActors.Pipeline.History;
using WmsActors.Pipeline.Journal;
using WmsActors.Pipeline.Paths;
using WmsActors.Pipeline.Serialization;

namespace WmsActors.Pipeline.Reading;

/// <summary>What checking one path found.</summary>
/// <param name="Recomputed">The measurements whose results were computed again.</param>
/// <param name="Dropped">The measurements that retention has replaced by summaries.</param>
/// <param name="Problems">The first few, of <paramref name="ProblemCount"/>.</param>
public sealed record PathVerdict(
    string Path, long Measurements, long Recomputed, long Dropped, int Runs, int Gaps, long ProblemCount,
    IReadOnlyList<string> Problems)
{
    /// <summary>How often an alarm was raised.</summary>
    public long Alarms { get; init; }

    public long Acknowledgements { get; init; }
}

/// <summary>Checks a journal from its pages to its results, and changes nothing.</summary>
public static class Verification
{
    private const int MaxNamed = 20;

    /// <summary>What SQLite finds wrong with its own file. PostgreSQL looks after its own.</summary>
    public static async Task<IReadOnlyList<string>> VerifyFileAsync(this JournalReader reader, CancellationToken cancellation)
    {
        await using var session = await reader.ConnectAsync(cancellation);
        return session.IsSqlite
            ? [.. (await session.QueryAsync("PRAGMA integrity_check(5)", row => row.GetString(0).ReplaceLineEndings(" ")))
                .Where(line => line != "ok")]
            : [];
    }

    /// <param name="recompute">The measurements whose results are computed again. All else is checked for all time.</param>
    /// <param name="progress">Told the share that is done, from 0 to 1.</param>
    public static async Task<PathVerdict> VerifyAsync(
        this JournalReader reader, string path, TimeWindow recompute, Action<double>? progress, CancellationToken cancellation)
    {
        var (problems, problemCount, recomputed) = (new List<string>(), 0L, 0L);
        void Report(string problem)
        {
            if (++problemCount <= MaxNamed)
                problems.Add(problem);
        }

        await using var session = await reader.ConnectAsync(cancellation);
        var table = await MinuteTable.OpenAsync(session);

        // Before the extent, so that a running plant cannot put these ahead of it.
        var known = Math.Max(await CheckSnapshotAsync(session, path, Report), (await table.TailAsync(path)).After);
        var extent = await session.ExtentAsync(path);
        if (known > extent.Last)
            Report($"the stream ends at event {extent.Last}, but its snapshot or history has seen event {known}");

        var settings = await session.EventsAsync(path, extent, JournalSession.OnlySettings)
            .Where(stored => stored.Event is not null)
            .ToDictionaryAsync(
                stored => stored.Number, stored => ((SettingsChanged)stored.Event!).Settings, cancellationToken: cancellation);
        var (audit, cutter) = (new StreamAudit(Report), new StretchCutter(0));
        Stretch? misstated = null;
        await foreach (var (page, differences) in reader.ReadAsync(
            [(path, extent)], Depth.Whole, page => (page, Recompute(page, settings, recompute)), cancellation))
        {
            page.Events.ForEach(audit.Add);
            page.Events.ForEach(cutter.Add);
            recomputed += differences.Count;
            foreach (var difference in differences.OfType<string>())
                Report(difference);
            foreach (var placed in cutter.TakeFinished())
                misstated ??= await table.ContradictsAsync(path, placed) ? placed.Stretch : null;
            progress?.Invoke((double)page.Range.Last / extent.Last);
        }

        audit.Finish();

        // Where the events are damaged, it is they that are wrong.
        if (misstated is not null && problemCount == 0)
        {
            Report($"the history of {ResultJson.TimeText(Minutes.StartOf(misstated.Minute))} does not match its measurements; "
                + "empty the table wms_minutes, and 'wms run' rebuilds it");
        }

        return new(path, audit.Measurements, recomputed, audit.Dropped, audit.Runs, audit.Gaps, problemCount, problems)
        {
            Alarms = audit.Operation.Alarms,
            Acknowledgements = audit.Operation.Acknowledgements,
        };
    }

    /// <returns>For each measurement in the window, what is wrong with its result, or null.</returns>
    private static List<string?> Recompute(EventPage page, Dictionary<long, PathSettings> settings, TimeWindow window)
    {
        string? Check(long number, Measured measured)
        {
            var difference = settings.TryGetValue(measured.SettingsEvent, out var used)
                ? ResultAgreement.Difference(
                    measured.Result, Replay.Solve(measured.Observation, used.Retrieval.At(measured.LivePressureAtm)))
                : $"its settings, event {measured.SettingsEvent}, are lost";
            return difference is null
                ? null
                : $"event {number}, measurement {measured.Sequence} of run {measured.Run}: {difference}";
        }

        return [.. page.Events.AsParallel().AsOrdered()
            .Where(stored => stored.Event is Measured measured && window.Contains(measured.Time))
            .Select(stored => Check(stored.Number, (Measured)stored.Event!))];
    }

    /// <returns>The number of the last event that the snapshot has seen.</returns>
    private static async Task<long> CheckSnapshotAsync(JournalSession session, string path, Action<string> report)
    {
        var snapshots = await session.QueryAsync(
            """
            SELECT sequence_number, snapshot, manifest FROM snapshot
            WHERE persistence_id = @p1 ORDER BY sequence_number DESC LIMIT 1
            """,
            row => (row.GetInt64(0),
                !row.IsDBNull(1) && !row.IsDBNull(2) && IsState(row.GetFieldValue<byte[]>(1), row.GetString(2))),
            JournalStreams.IdOf(path));
        if (snapshots is [(var number, false)])
            report($"the snapshot at event {number} cannot be decoded; delete it from the table snapshot, which loses nothing");
        return snapshots.FirstOrDefault().Item1;
    }

    private static bool IsState(byte[] bytes, string manifest)
    {
        try
        {
            return WmsSerializer.Decode(bytes, manifest) is PathState;
        }
        catch (SerializationException)
        {
            return false;
        }
    }
}
