using Microsoft.Extensions.Logging.Abstractions;
using WmsActors.Formats;
using WmsActors.Formats.Results;
using WmsActors.Pipeline.Alarms;
using WmsActors.Pipeline.History;
using WmsActors.Pipeline.Journal;
using WmsActors.Pipeline.Live;
using WmsActors.Pipeline.Reading;
using WmsActors.Plant.Model;
using WmsActors.Spectroscopy.Retrieval;

namespace WmsActors.Pipeline.Tests;

/// <summary>Alarms and live pressure on a whole node in the test's process.</summary>
public sealed class OperationTests : IDisposable
{
    // Sharding escapes such a name, and the path must still find its alarms.
    private const string Cell = "cell 1/é%";
    private const string Elsewhere = "elsewhere-0";

    private readonly TempFolder _data = new();
    private readonly HurriedClock _clock = new();

    private static PlantPlan Plant { get; } = new(
    [
        Examples.Station("rack") with
        {
            Paths = [new(Cell, 20, 1)
            {
                Simulate = new() { PressureAtm = 1.25 },
                Alarms = [new("hot", "temperature_k", 0) { High = 500 }],
            }],
        },
        Examples.Station("elsewhere") with { Host = "b", Paths = [new(Elsewhere, 20, 1) { Alarms = [new("lost", null, 1)] }] },
    ]);

    public void Dispose() => _data.Dispose();

    [Fact]
    public async Task Alarms_acknowledgements_and_a_live_pressure_are_journaled_and_survive_retention_and_a_restart()
    {
        Alarm acknowledged;
        PathView stopped;
        await using (var node = await StartAsync())
        {
            using var alarms = node.Board.SubscribeToAlarms(10);
            var before = await UntilAsync(node, Cell, path => path.Alarms.Any());
            acknowledged = (await node.AcknowledgeAsync(Cell, "hot", "day shift", default))!;
            Assert.Equal((AlarmState.Acknowledged, "day shift"), (acknowledged.State, acknowledged.AcknowledgedBy));
            Assert.Equal([acknowledged], node.Board.Find(Cell)!.Alarms);
            Assert.Equal(acknowledged, await node.AcknowledgeAsync(Cell, "hot", "night shift", default));
            Assert.Null(await node.AcknowledgeAsync(Cell, "cold", "day shift", default));

            foreach (var wrong in new[] { 0, -1, 200.1, double.NaN, double.PositiveInfinity })
                await Assert.ThrowsAsync<InputException>(() => node.SetPressureAsync(Cell, wrong, "dcs", default));
            await Assert.ThrowsAsync<InputException>(() => node.SetPressureAsync("no such", 1, "dcs", default));
            await Assert.ThrowsAsync<InputException>(() => node.SetPressureAsync(Cell, 1, "two\nlines", default));
            await node.SetPressureAsync(Cell, 1.25, "dcs", default);
            var after = await UntilAsync(node, Cell, path => path.Latest!.Result.PressureAtm == 1.25);
            Assert.Equal(0.05, after.Latest!.Result.Species[0].MoleFraction!.Value, 0.001);
            Assert.InRange(before.Latest!.Result.Species[0].MoleFraction!.Value, 0.058, 0.067);

            var seen = (await node.LatestObservationAsync(Cell, default))!;
            Assert.Equal(
                ResultJson.Serialize(seen.Record),
                ResultJson.Serialize(seen.Record with { Result = GasRetrieval.Solve(seen.Observation, seen.Settings) }));

            await node.DisposeAsync();
            stopped = node.Board.Find(Cell)!;
            Assert.Equal(
                [AlarmState.Unacknowledged, AlarmState.Acknowledged],
                await alarms.Reader.ReadAllAsync().Where(one => one.Path == Cell).Select(one => one.Alarm.State).ToListAsync());
        }

        Assert.Equal(stopped.Counter, await CheckJournalAsync());
        await new JournalKeeper(JournalDatabase.InDirectory(_data.Root), TimeSpan.FromHours(-1), TimeProvider.System)
            .MakeRoundAsync(searchForLostRows: true, default);

        await using (var node = await StartAsync())
        {
            var again = await UntilAsync(node, Cell, path => path.Latest is { } latest && latest.Run != stopped.Latest!.Run);
            Assert.Equal([acknowledged], again.Alarms);
            Assert.Equal(1.25, again.Latest!.Result.PressureAtm);
            Assert.InRange(again.Counter, stopped.Counter + 1, stopped.Counter + again.Latest.Sequence);

            await node.SetPressureAsync(Cell, null, "dcs", default);
            await UntilAsync(node, Cell, path => path is { LivePressureAtm: null, Latest.Result.PressureAtm: 1 });
            Assert.Equal(
                ["alarm hot  ", "acknowledged hot day shift ", "pressure  dcs 1.25", "pressure  dcs "],
                await node.Journal.EventLogAsync(Cell, default, new(), default).Where(one => (one.Alarm ?? one.By) is not null)
                    .Select(one => $"{one.Kind} {one.Alarm} {one.By} {one.PressureAtm}").ToListAsync());
        }
    }

    [Fact]
    public async Task A_node_shows_what_the_journal_holds_of_a_station_that_never_starts_and_raises_its_loss()
    {
        await using (var other = await StartAsync("b", new([Plant.Stations[1]]), TimeSpan.FromSeconds(0.2)))
            await other.Finished.WaitAsync(Examples.Patience);

        await using var node = await StartAsync();
        var seeded = await UntilAsync(node, Elsewhere, path => path.IsKnown);
        _clock.Skip(TimeSpan.FromSeconds(12));
        var lost = await UntilAsync(node, Elsewhere, path => path.Alarms.Any());

        Assert.Equal((2, true, GapCauses.Stopped), (seeded.Counter, seeded.IsStale, seeded.Interruption!.Cause));
        Assert.Equal("no valid measurement for 1 s", lost.Alarms.Single().Condition);
    }

    private static async Task<PathView> UntilAsync(PlantNode node, string path, Func<PathView, bool> condition)
    {
        using var patience = new CancellationTokenSource(Examples.Patience);
        while (true)
        {
            if (node.Board.Find(path)! is var view && condition(view))
                return view;
            await Task.Delay(10, patience.Token);
        }
    }

    /// <returns>The number of measurements.</returns>
    private async Task<long> CheckJournalAsync()
    {
        await using var journal = await JournalReader.OpenAsync(JournalDatabase.InDirectory(_data.Root), default);
        var extract = await Extract.OfAsync(journal, [Cell], default, default);
        var exported = await extract.RecordsAsync(null, default).Select(ResultJson.Serialize).ToListAsync();
        async Task<List<ResultRecord>> ReplayAsync(PlantPlan? plant) =>
            await (await Replay.PrepareAsync(extract, plant, null, default))
            .RunAsync(null, default).Select(replayed => replayed.Record).ToListAsync();

        Assert.Equal(exported, (await ReplayAsync(null)).Select(ResultJson.Serialize));
        Assert.Equal(exported, (await ReplayAsync(Plant)).Select(ResultJson.Serialize));
        var corrected = Plant.Stations[0] with { Paths = [new(Cell, 20, 1.3)] };
        Assert.All(await ReplayAsync(new([corrected])), record => Assert.Equal(1.3, record.Result.PressureAtm));

        var verdict = await journal.VerifyAsync(Cell, default, null, default);
        Assert.Empty(verdict.Problems);
        Assert.Equal((1, 1), (verdict.Alarms, verdict.Acknowledgements));
        return exported.Count;
    }

    private Task<PlantNode> StartAsync(
        string name = "a", PlantPlan? plant = null, TimeSpan? duration = null) => PlantNode.StartAsync(
        plant ?? Plant, new(_data.Root, name) { Duration = duration }, NullLoggerProvider.Instance,
        new(name, _clock, NullLogger.Instance), default);

    private sealed class HurriedClock : TimeProvider
    {
        private long _skipped;

        public override long GetTimestamp() => base.GetTimestamp() + Interlocked.Read(ref _skipped);

        public void Skip(TimeSpan time) => Interlocked.Add(ref _skipped, (long)(time.TotalSeconds * TimestampFrequency));
    }
}
