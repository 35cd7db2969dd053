using WmsActors.Pipeline.Alarms;
using WmsActors.Pipeline.Journal;
using WmsActors.Pipeline.Paths;
using static WmsActors.Pipeline.Serialization.EventMapping;

namespace WmsActors.Pipeline.Serialization;

/// <summary>Alarms, their events and their command to Protobuf and back.</summary>
internal static class AlarmMapping
{
    public static Protos.AlarmChanged ToProto(this AlarmChanged change)
    {
        var proto = new Protos.AlarmChanged
        {
            TimeUs = change.Time.ToMicroseconds(),
            Alarm = change.Alarm,
            Active = change.Active,
            Condition = change.Condition,
        };
        if (change.Value is { } value)
            proto.Value = value;
        return proto;
    }

    public static AlarmChanged FromProto(this Protos.AlarmChanged proto) => new(TimeOf(proto.TimeUs), proto.Alarm, proto.Active)
    {
        Condition = proto.Condition,
        Value = proto.HasValue ? proto.Value : null,
    };

    public static Protos.AlarmAcknowledged ToProto(this AlarmAcknowledged seen) =>
        new() { TimeUs = seen.Time.ToMicroseconds(), Alarm = seen.Alarm, By = seen.By };

    public static AlarmAcknowledged FromProto(this Protos.AlarmAcknowledged proto) =>
        new(TimeOf(proto.TimeUs), proto.Alarm, proto.By);

    public static Protos.AcknowledgeAlarm ToProto(this AcknowledgeAlarm command) =>
        new() { Path = command.Path, Alarm = command.Alarm, By = command.By };

    public static AcknowledgeAlarm FromProto(this Protos.AcknowledgeAlarm proto) => new(proto.Path, proto.Alarm, proto.By);

    public static Protos.Alarm ToProto(this Alarm alarm)
    {
        var proto =
            new Protos.Alarm { Name = alarm.Name, Condition = alarm.Condition, RaisedUs = alarm.RaisedAt.ToMicroseconds() };
        if (alarm.Value is { } value)
            proto.Value = value;
        if (alarm.ClearedAt is { } cleared)
            proto.ClearedUs = cleared.ToMicroseconds();
        if (alarm.AcknowledgedAt is { } acknowledged)
            proto.AcknowledgedUs = acknowledged.ToMicroseconds();
        if (alarm.AcknowledgedBy is { } by)
            proto.AcknowledgedBy = by;
        return proto;
    }

    public static Alarm FromProto(this Protos.Alarm proto) => new(proto.Name, proto.Condition, TimeOf(proto.RaisedUs))
    {
        Value = proto.HasValue ? proto.Value : null,
        ClearedAt = proto.HasClearedUs ? TimeOf(proto.ClearedUs) : null,
        AcknowledgedAt = proto.HasAcknowledgedUs ? TimeOf(proto.AcknowledgedUs) : null,
        AcknowledgedBy = proto.HasAcknowledgedBy ? proto.AcknowledgedBy : null,
    };

    public static AlarmList AlarmsOf(Protos.PathState state) => new(ImmutableArray.CreateRange(state.Alarms.Select(FromProto)
        .Concat(state.AlarmNames.Select(name => new Alarm(name, "", TimeOf(state.Runs.LastOrDefault()?.ToUs ?? 0))))));

    public static Protos.Excursion ToProto(this Excursion excursion) =>
        new() { Alarm = excursion.Alarm, LastedUs = excursion.Lasted.ToMicroseconds() };

    public static Excursion FromProto(this Protos.Excursion proto) => new(proto.Alarm, TimeSpan.FromMicroseconds(proto.LastedUs));
}
