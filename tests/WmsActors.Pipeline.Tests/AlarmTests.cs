using WmsActors.Pipeline.Alarms;
using WmsActors.Pipeline.Journal;
using WmsActors.Pipeline.Paths;
using WmsActors.Pipeline.Reading;
using WmsActors.Pipeline.Serialization;
using WmsActors.Plant.Model;
using WmsActors.Spectroscopy.Retrieval;
using static WmsActors.Pipeline.Tests.Support.Examples;

namespace WmsActors.Pipeline.Tests;

/// <summary>The rules alone, with a measurement a second.</summary>
public sealed class AlarmTests
{
    private static readonly RunStarted First = Run("first");
    private static readonly AlarmPlan Hot = new("hot", "temperature_k", 0) { High = 1500 };
    private static readonly AlarmPlan Lost = new("lost", null, 3);
    private static readonly GasResult Blocked = Good with { Status = ResultStatus.Failure, TemperatureK = null };

    private AlarmRules _rules = null!;
    private LedgerPath _path = null!;
    private int _sequence;

    [Theory]
    [InlineData(0, 0, "1500 1501 1500 1501", "+2 -3 +4")]
    [InlineData(0, 20, "1501 1490 1510 1481 1480 1499", "+1 -5")]
    [InlineData(2, 0, "1501 1501 1400 1501 1501 1501 1501 1400", "+6 -8")]
    [InlineData(2, 20, "1501 1490 1501 1501 1490", "")]
    [InlineData(2, 0, "1501 x x 1501 x 1501 x 1400", "+6 -8")]
    public void A_high_limit_waits_for_its_delay_and_clears_past_its_hysteresis(
        double delayS, double hysteresis, string temperatures, string changes)
    {
        Watch(Hot with { DelayS = delayS, Hysteresis = hysteresis });

        foreach (var word in temperatures.Split(' '))
            Measure(double.TryParse(word, out var kelvin) ? Good with { TemperatureK = kelvin } : Blocked);

        Assert.Equal(changes, Changes());
    }

    [Fact]
    public void Each_quantity_is_read_from_its_own_place_and_transmission_also_when_the_result_has_failed()
    {
        static LaserResult Laser(string name, double transmission) => new(name, null, null, null, transmission, []);
        Watch(
            new("dry", "mole_fraction.H2O", 0) { Low = 0.02, High = 0.3, Hysteresis = 0.01 },
            new("dim", "transmission", 0) { Low = 0.5 },
            new("dim-7185", "h2o-7185.transmission", 0) { Low = 0.5 });

        Measure(Good with { Species = [new("H2O", 0.01, null)] });
        Measure(Good with { Species = [new("H2O", 0.025, null)] });
        Measure(Blocked with { Status = ResultStatus.Check, Lasers = [Laser("h2o-7185", 0), Laser("h2o-7444", 0)] });
        Measure(Blocked with { Lasers = [Laser("h2o-7185", 0.9), Laser("h2o-7444", 0.001)] });

        Assert.Equal(
            [("dry", "mole_fraction.H2O below 0.02", 0.01), ("dim", "transmission below 0.5", 0.001)],
            _path.Of<AlarmChanged>().Select(change => (change.Alarm, change.Condition, change.Value!.Value)));
    }

    [Fact]
    public void An_alarm_that_clears_unacknowledged_stays_listed_and_one_that_returns_must_be_acknowledged_again()
    {
        Watch(Hot);
        var states = new List<AlarmState>();
        foreach (var step in "hot cool seen hot seen cool hot".Split(' '))
        {
            if (step == "seen")
                _path.Add(new AlarmAcknowledged(Noon, "hot", "day shift"));
            else
                Measure(Good with { TemperatureK = step == "hot" ? 1600 : 1000 });
            states.Add(_path.State.Alarms.Find("hot")!.State);
        }

        Assert.Equal(
            "unacknowledged cleared_unacknowledged normal unacknowledged acknowledged normal unacknowledged",
            string.Join(' ', states.Select(state => state.Name())));
        Assert.Equal(states, AlarmList.Empty.ChangesBy(_path.Events).Select(alarm => alarm.State));
        Assert.Empty(Audit(_path.Events));
    }

    [Fact]
    public void A_delay_goes_on_through_a_snapshot_a_step_of_the_clock_and_a_new_run()
    {
        Watch(Hot with { DelayS = 3 });
        var (hot, second) = (Good with { TemperatureK = 1600 }, Run("second", startS: -3600, node: "b"));

        _path.Deliver(First.Observed(1, 2), hot);
        _path.State = (PathState)WmsSerializer.Decode(WmsSerializer.Encode(_path.State), "state");
        _path.Deliver(second.Observed(1, 3), hot, live: second);

        Assert.Equal(second.Observed(2).End, Assert.Single(_path.Of<AlarmChanged>()).Time);
    }

    [Fact]
    public void A_late_backlog_neither_raises_nor_clears()
    {
        Watch(Hot, new("cold", "temperature_k", 0) { Low = 500 });
        var second = Run("second", startS: 100, node: "b");

        _path.Deliver(First.Observed(1, 2));
        _path.Deliver(second.Observed(1, 2), Good with { TemperatureK = 1600 }, live: second);
        _path.Deliver(First.Observed(3, 9), Good with { TemperatureK = 300 });

        Assert.Equal("+101", Changes());
    }

    [Fact]
    public void Invalid_results_alone_are_a_loss()
    {
        Watch(Lost);

        foreach (var result in
            new[] { Blocked, Blocked, Good, Blocked, Good with { Status = ResultStatus.Check }, Blocked, Blocked })
            Measure(result);
        Measure(Good with { Status = ResultStatus.OutOfSpec });

        Assert.Equal("+7 -8", Changes());
    }

    [Fact]
    public void Silence_is_a_loss_once_a_result_is_overdue_by_the_delay_and_a_backlog_ends_it_only_when_it_has_caught_up()
    {
        Watch(Lost);
        Measure(Good);

        Review(atS: 4.9, silenceS: 3.9);
        Review(atS: 5, silenceS: 4);
        Review(atS: 6, silenceS: 5);
        _path.Deliver(First.Observed(2, 60), now: Noon.AddSeconds(60));
        Review(atS: 70, silenceS: 10);
        _path.Deliver(First.Observed(61, 70), now: Noon.AddSeconds(70));

        Assert.Equal("+5 -57 +70 -70", Changes());
    }

    [Fact]
    public void Invalid_results_and_silence_add_up()
    {
        Watch(Lost);
        for (var i = 0; i < 3; i++)
            Measure(Blocked);

        Review(atS: 4, silenceS: 1);
        Review(atS: 5, silenceS: 2);

        Assert.Equal("+5", Changes());
    }

    [Fact]
    public void A_loss_counts_from_the_last_valid_result_although_failures_of_no_length_come_meanwhile()
    {
        Watch(Lost with { DelayS = 30 });
        Measure(Good);

        foreach (var run in Enumerable.Range(1, 5).Select(attempt => Run($"attempt-{attempt}", startS: 10 * attempt)))
            _path.Deliver([run.Observed(1) with { End = run.Time }], Blocked, live: run);

        Assert.Equal("+40", Changes());
    }

    [Fact]
    public void An_alarm_that_the_plant_file_no_longer_has_is_cleared_and_the_outboxs_are_not()
    {
        Watch(Lost);
        _path.Add(new AlarmChanged(Noon, "hot", Active: true), new AlarmChanged(Noon, GapCauses.DiskFull, Active: true));

        Review(atS: 1, silenceS: 0);

        Assert.Equal(
            [AlarmState.ClearedUnacknowledged, AlarmState.Unacknowledged], _path.Summary.Alarms.Select(alarm => alarm.State));
    }

    [Fact]
    public void Verification_finds_changes_that_cannot_have_happened()
    {
        Watch();
        Measure(Good);
        AlarmChanged raised = new(Noon, "hot", Active: true), cleared = raised with { Active = false };
        var measured = _path.Of<Measured>().Single();

        Assert.Equal(
            ["event 1: alarm hot is cleared while it is not active",
             "event 2: alarm hot is acknowledged while it awaits no acknowledgement",
             "event 4: alarm hot is raised while it is active",
             "event 7 has a live pressure of 3 atm, which no event set"],
            Audit([cleared, new AlarmAcknowledged(Noon, "hot", "x"), raised, raised, new PressureSet(Noon, 2, "x"),
                measured with { LivePressureAtm = 2 }, measured with { LivePressureAtm = 3 }]));
    }

    private static List<string> Audit(IEnumerable<IPathEvent> events)
    {
        var problems = new List<string>();
        var audit = new OperationAudit(problems.Add);
        foreach (var (index, happened) in events.Index())
            audit.Add(new(index + 1, happened));
        return problems;
    }

    private void Watch(params AlarmPlan[] alarms)
    {
        var station = Station("rack") with { AverageFrames = 10 };
        Assert.Equal(TimeSpan.FromSeconds(1), station.ResultPeriod());
        _rules = new(station, station.Paths[0] with { Alarms = [.. alarms] });
        _path = new(_rules);
    }

    private void Measure(GasResult result) => _path.Deliver([First.Observed(++_sequence)], result);

    private void Review(double atS, double silenceS) =>
        _path.Add(
            _rules.Review(Noon.AddSeconds(atS), TimeSpan.FromSeconds(silenceS), _path.State.Excursions, _path.State.Alarms));

    /// <summary>Such as "+2 -5": raised at 2 s, and cleared at 5.</summary>
    private string Changes() =>
        string.Join(' ', _path.Of<AlarmChanged>()
            .Select(change => $"{(change.Active ? '+' : '-')}{(change.Time - Noon).TotalSeconds}"));
}
