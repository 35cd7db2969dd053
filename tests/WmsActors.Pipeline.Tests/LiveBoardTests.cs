using Microsoft.Extensions.Logging.Abstractions;
using WmsActors.Pipeline.Alarms;
using WmsActors.Pipeline.History;
using WmsActors.Pipeline.Journal;
using WmsActors.Pipeline.Live;
using WmsActors.Pipeline.Paths;
using WmsActors.Pipeline.Serialization;
using WmsActors.Spectroscopy.Retrieval;
using static WmsActors.Pipeline.Tests.Support.Examples;

namespace WmsActors.Pipeline.Tests;

/// <summary>A board that hears of one path as another node would: through the wire format. A result is due each second.</summary>
public sealed class LiveBoardTests
{
    private const string Name = "rack-0";

    private static readonly RunStarted First = Run("first");
    private static readonly RunStarted Second = Run("second", startS: 100, node: "b");

    private readonly ManualClock _clock = new(Noon);
    private readonly LedgerPath _path = new();
    private readonly LiveBoard _board;
    private int _eventsSent;

    public LiveBoardTests() => _board = new(new([Station("rack") with { AverageFrames = 10 }]), _clock, NullLogger.Instance);

    private PathView View => _board.Find(Name)!;

    [Fact]
    public void A_path_is_stale_before_its_first_result_and_two_periods_and_5_s_after_its_last_whatever_the_wall_clock_does()
    {
        Assert.Equal((false, true, ResultStatus.Failure, null), (View.IsKnown, View.IsStale, View.Status, View.Age));

        _path.Deliver(First.Observed(1, 3));
        Show(Next(ageS: 1));
        _clock.Step(86_400);
        _clock.Pass(6);
        Assert.Equal((3, 7, ResultStatus.Good), (View.Counter, View.Age!.Value.TotalSeconds, View.Status));
        Assert.Equal(1000, View.ValidResult!.TemperatureK);

        // A node whose clock is behind takes the path over.
        _clock.Step(-172_800);
        _clock.Pass(0.1);
        _path.Add(new PressureSet(Noon, 2, "dcs"));
        Show(Next(ageS: 0));
        Assert.Equal((true, null, 3, 2), (View.IsStale, View.ValidResult, View.Latest!.Sequence, View.PressureAtm));
    }

    [Theory]
    [InlineData(GapCauses.DeviceFault, true)]
    [InlineData(GapCauses.Stopped, true)]
    [InlineData(GapCauses.Moved, false)]
    [InlineData(GapCauses.FramesDropped, false)]
    public void A_station_that_says_that_it_has_stopped_makes_its_paths_stale_at_once(string cause, bool isStale)
    {
        _path.Deliver([First.Observed(1), First.Interrupted(1, cause)]);
        _path.Add(Second);
        Show(Next());
        Assert.Equal((cause, isStale), (View.Interruption!.Cause, View.IsStale));

        _path.Deliver([Second.Observed(1)]);
        Show(Next());
        Assert.Equal((null, false), (View.Interruption, View.IsStale));
    }

    [Fact]
    public void A_late_backlog_reaches_subscribers_and_replaces_nothing()
    {
        using var results = _board.SubscribeToResults(10);
        _path.Deliver(First.Observed(1, 2));
        _path.Deliver([Second.Observed(1)], live: Second);
        _path.Deliver([First.Observed(3), First.Interrupted(3, GapCauses.Fenced)]);
        Show(Next());

        Assert.Equal(("second", 3, null), (View.Latest!.Run, View.Counter, View.Interruption));
        Assert.Equal([false, false, false, true], Drain(results).Select(result => result.IsLate));
    }

    [Fact]
    public void A_node_that_wakes_and_still_believes_its_run_is_live_does_not_shut_out_the_run_that_is()
    {
        _path.Deliver([Second.Observed(1)], live: Second);
        _path.Deliver([First.Observed(1)], live: First);
        _path.Deliver([Second.Observed(2)], live: Second);
        _path.Deliver([First.Observed(2)]);
        Show(Next());

        Assert.Equal(("second", 2), (View.Latest!.Run, View.Latest.Sequence));
    }

    [Fact]
    public void After_a_lost_message_the_next_puts_the_board_right_and_subscribers_learn_what_they_missed()
    {
        using var results = _board.SubscribeToResults(10);
        using var alarms = _board.SubscribeToAlarms(10);
        _path.Deliver([First.Observed(1)]);
        var first = Show(Next());
        _path.Deliver(First.Observed(2, 4));
        _path.Add(new AlarmChanged(Noon, "hot", Active: true));
        Next();

        Show(Next());
        Show(first with { Measurements = [] });

        Assert.Equal((4, "hot"), (View.Counter, View.Alarms.Single().Name));
        Assert.Equal((3, 1), (results.Dropped, alarms.Dropped));
        Assert.Equal(AlarmState.Unacknowledged, Drain(alarms).Single().Alarm.State);
    }

    [Fact]
    public void A_subscriber_that_does_not_read_loses_the_oldest_and_holds_up_nobody()
    {
        using var stuck = _board.SubscribeToResults(2);
        using var other = _board.SubscribeToResults(10);
        _path.Deliver(First.Observed(1, 5));

        Show(Next());
        _board.End();

        Assert.Equal([4, 5], Drain(stuck).Select(result => result.Record.Sequence));
        Assert.Equal((3, 0, 5), (stuck.Dropped, other.Dropped, Drain(other).Count));
        Assert.True(other.Reader.Completion.IsCompleted);
    }

    [Fact]
    public void The_counter_is_the_same_after_retention_wherever_the_snapshot_was()
    {
        _path.Deliver(First.Observed(1, 4));
        var dropped = new MeasurementsDropped(new("first", 4, 1, 9, Noon, Noon.AddSeconds(9), true, default, default, []));

        Assert.All([PathState.Empty.Apply(First, 1), _path.State], state =>
            Assert.Equal((9, null), (state.Apply(dropped, 12).Measurements, state.Apply(dropped, 12).Latest)));
    }

    [Theory]
    [InlineData(30, 0, null)]
    [InlineData(30, 15, 3.0)]
    [InlineData(30, 25, null)]
    [InlineData(30, 20, 2.0)]
    [InlineData(-3600, 0, null)]
    public void An_observation_gets_the_pressure_of_the_time_when_it_was_made(double nowS, double agoS, double? pressureAtm)
    {
        _path.Add(new (int S, double? Atm)[] { (10, 2), (12, 3), (20, null) }.Select(
            change => new PressureSet(Noon.AddSeconds(change.S), change.Atm, "dcs")));

        Assert.Equal(pressureAtm, _path.State.LivePressureAtmAt(Noon.AddSeconds(nowS), TimeSpan.FromSeconds(agoS)));
    }

    [Fact]
    public void A_pressure_that_is_set_every_second_does_not_grow_the_state_or_get_lost_when_the_clock_steps_back()
    {
        _path.Add(Enumerable.Range(1, 1500).Select(second => new PressureSet(Noon.AddSeconds(second), second / 100.0, "dcs")));

        Assert.Equal(PathState.PressuresKept, _path.State.Pressures.Count);
        Assert.Equal(5.01, _path.State.LivePressureAtmAt(Noon.AddSeconds(1500), TimeSpan.FromSeconds(1400)));
        Assert.Equal(15, _path.State.LivePressureAtmAt(Noon.AddSeconds(700), TimeSpan.Zero));
    }

    private static List<T> Drain<T>(Subscription<T> subscription) =>
        [.. Enumerable.Range(0, subscription.Reader.Count)
            .Select(_ => subscription.Reader.TryRead(out var item) ? item : default!)];

    private Committed Next(double ageS = 0)
    {
        var committed = new Committed(
            Name, [.. _path.Events.Skip(_eventsSent).OfType<Measured>()], [], _path.Summary, TimeSpan.FromSeconds(ageS));
        _eventsSent = _path.Events.Count;
        return (Committed)WmsSerializer.Decode(WmsSerializer.Encode(committed), "committed");
    }

    private Committed Show(Committed committed)
    {
        _board.Show(committed, [.. committed.Measurements.Select(measured => measured.ToRecord(Name))]);
        return committed;
    }
}
