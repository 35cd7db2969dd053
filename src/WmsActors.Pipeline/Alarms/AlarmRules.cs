using System.Globalization;
using WmsActors.Formats.Results;
using WmsActors.Pipeline.Journal;
using WmsActors.Pipeline.Live;
using WmsActors.Plant.Model;
using WmsActors.Spectroscopy.Retrieval;

namespace WmsActors.Pipeline.Alarms;

/// <summary>An alarm's condition holds, and has for this much measured time since the first measurement that showed it.</summary>
/// <remarks>For a loss, all time counts from when a valid result was due.</remarks>
internal sealed record Excursion(string Alarm, TimeSpan Lasted);

/// <summary>Decides when the plant file's alarms of one path are raised and cleared. It reads no clock.</summary>
internal sealed class AlarmRules
{
    private readonly ImmutableArray<Rule> _rules;
    private readonly TimeSpan _period;

    public AlarmRules(StationPlan station, PathPlan path)
    {
        var quantities = ResultColumns.Of([station.SettingsFor(path)]).Quantities()
            .Append(new Quantity(AlarmPlan.Transmission, result => result.Transmission())).ToList();
        _rules = [.. path.Alarms.Select(plan => new Rule(plan, quantities.Find(quantity => quantity.Name == plan.Quantity)))];
        _period = station.ResultPeriod();
    }

    /// <summary>The excursions after one more measurement. Where it has no value, they stay as they were.</summary>
    /// <param name="previous">The measurement before it, if there is one.</param>
    public ImmutableArray<Excursion> Follow(ImmutableArray<Excursion> excursions, Measured measured, Measured? previous)
    {
        // A loss goes on between results, and began when a valid one was due.
        var sincePrevious = Longer(measured.Span, measured.Time - previous?.Time ?? TimeSpan.Zero);
        ImmutableArray<Excursion> after = [];
        foreach (var rule in _rules)
        {
            var before = Find(excursions, rule);
            var now = rule.IsViolatedBy(measured.Result, margin: 0) switch
            {
                true when rule.Plan.IsLoss =>
                    new(rule.Plan.Name, before?.Lasted + sincePrevious ?? Longer(sincePrevious - _period, TimeSpan.Zero)),
                true => new(rule.Plan.Name, before?.Lasted + measured.Span ?? TimeSpan.Zero),
                false => null,
                null => before,
            };
            after = now is null ? after : after.Add(now);
        }

        return after;
    }

    /// <summary>What a path's newest measurement raises and clears.</summary>
    /// <param name="excursions">Those that include it.</param>
    /// <param name="age">How long it took to reach the path.</param>
    public IEnumerable<AlarmChanged> Judge(
        Measured measured, TimeSpan age, ImmutableArray<Excursion> excursions, AlarmList alarms)
    {
        foreach (var rule in _rules)
        {
            var (plan, result) = (rule.Plan, measured.Result);
            if (alarms.Find(plan.Name) is not { IsActive: true, RaisedAt: var raisedAt })
            {
                if (Find(excursions, rule)?.Lasted >= rule.Delay && rule.IsViolatedBy(result, margin: 0) == true)
                    yield return rule.Raised(measured.Time, rule.ValueIn(result));
            }
            else if (rule.IsViolatedBy(result, plan.Hysteresis) == false && !(plan.IsLoss && age - _period >= rule.Delay))
            {
                // A backlog does not end a loss until it has caught up, and may even then be older than the alarm.
                var time = plan.IsLoss && measured.Time < raisedAt ? raisedAt : measured.Time;
                yield return new(time, plan.Name, Active: false) { Value = rule.ValueIn(result) };
            }
        }
    }

    /// <summary>
    /// What is due although no measurement has come: a loss, and the end of alarms that the plant no longer has.
    /// </summary>
    /// <param name="silence">How long nothing has come.</param>
    public IEnumerable<AlarmChanged> Review(
        DateTimeOffset now, TimeSpan silence, ImmutableArray<Excursion> excursions, AlarmList alarms)
    {
        var overdue = silence - _period;
        foreach (var rule in _rules.Where(rule => rule.Plan.IsLoss && !alarms.IsActive(rule.Plan.Name)))
        {
            if (overdue > TimeSpan.Zero && overdue + (Find(excursions, rule)?.Lasted ?? TimeSpan.Zero) >= rule.Delay)
                yield return rule.Raised(now, null);
        }

        foreach (var alarm in alarms.All.Where(alarm => alarm.IsActive && !GapCauses.IsAlarm(alarm.Name)))
        {
            if (!_rules.Any(rule => rule.Plan.Name == alarm.Name))
                yield return new(now, alarm.Name, Active: false) { Condition = "it is no longer in the plant file" };
        }
    }

    private static TimeSpan Longer(TimeSpan one, TimeSpan other) => one > other ? one : other;

    private static Excursion? Find(ImmutableArray<Excursion> excursions, Rule rule) =>
        excursions.IsEmpty ? null : excursions.FirstOrDefault(excursion => excursion.Alarm == rule.Plan.Name);

    private sealed record Rule(AlarmPlan Plan, Quantity? Quantity)
    {
        public TimeSpan Delay { get; } = TimeSpan.FromSeconds(Plan.DelayS);

        // A result that has failed holds no value but its transmission, and a blocked beam is just what that is watched for.
        public double? ValueIn(GasResult result) =>
            result.Status != ResultStatus.Check && Quantity?.Of(result) is { } value && double.IsFinite(value) ? value : null;

        /// <param name="margin">How far inside the limits a value must be.</param>
        /// <returns>Null if the result does not say.</returns>
        public bool? IsViolatedBy(GasResult result, double margin) =>
            Plan.IsLoss ? !result.Status.IsValid()
            : ValueIn(result) is { } value ? value > Plan.High - margin || value < Plan.Low + margin
            : null;

        public AlarmChanged Raised(DateTimeOffset time, double? value) => new(time, Plan.Name, Active: true)
        {
            Value = value,
            Condition = Plan.IsLoss ? string.Create(CultureInfo.InvariantCulture, $"no valid measurement for {Plan.DelayS} s")
                : value > Plan.High ? string.Create(CultureInfo.InvariantCulture, $"{Plan.Quantity} above {Plan.High}")
                : string.Create(CultureInfo.InvariantCulture, $"{Plan.Quantity} below {Plan.Low}"),
        };
    }
}
