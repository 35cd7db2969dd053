using WmsActors.Pipeline.Alarms;
using WmsActors.Pipeline.Journal;

namespace WmsActors.Pipeline.Reading;

/// <summary>Checks that one path's alarms change in a possible order, and that each live pressure was set by someone.</summary>
internal sealed class OperationAudit(Action<string> report)
{
    private readonly Queue<double?> _pressuresSet = new();
    private AlarmList _alarms = AlarmList.Empty;
    private double? _lastPressureAtm;

    public long Alarms { get; private set; }

    public long Acknowledgements { get; private set; }

    public void Add(StoredEvent stored)
    {
        switch (stored.Event)
        {
            case IAlarmEvent happened:
                Follow(stored.Number, happened);
                break;
            case PressureSet set:
                // More than a path remembers, since it may be set again while a batch is being solved.
                _pressuresSet.Enqueue(_lastPressureAtm = set.PressureAtm);
                if (_pressuresSet.Count > 2 * Paths.PathState.PressuresKept)
                    _pressuresSet.Dequeue();
                break;
            case Measured { LivePressureAtm: { } used } when used != _lastPressureAtm && !_pressuresSet.Contains(used):
                report(
                    FormattableString.Invariant($"event {stored.Number} has a live pressure of {used} atm, which no event set"));
                _lastPressureAtm = used;
                break;
        }
    }

    private void Follow(long number, IAlarmEvent happened)
    {
        var problem = (happened, _alarms.Find(happened.Alarm)) switch
        {
            (AlarmChanged { Active: true }, { IsActive: true }) => "is raised while it is active",
            (AlarmChanged { Active: false }, not { IsActive: true }) => "is cleared while it is not active",
            (AlarmAcknowledged, not { IsAcknowledged: false }) => "is acknowledged while it awaits no acknowledgement",
            _ => null,
        };
        if (problem is not null)
            report($"event {number}: alarm {happened.Alarm} {problem}");

        _alarms = _alarms.Apply(happened);
        Alarms += happened is AlarmChanged { Active: true } ? 1 : 0;
        Acknowledgements += happened is AlarmAcknowledged ? 1 : 0;
    }
}
