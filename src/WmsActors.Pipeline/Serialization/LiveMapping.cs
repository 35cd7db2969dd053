using WmsActors.Pipeline.Journal;
using WmsActors.Pipeline.Paths;
using static WmsActors.Pipeline.Serialization.EventMapping;

namespace WmsActors.Pipeline.Serialization;

/// <summary>What paths and the nodes' boards tell each other, and the live pressure, to Protobuf and back.</summary>
internal static class LiveMapping
{
    public static Protos.Committed ToProto(this Committed committed)
    {
        var summary = committed.Summary;
        var proto = new Protos.Committed
        {
            Path = committed.Path,
            Measurements = { committed.Measurements.Select(WithoutProfiles) },
            AlarmChanges = { committed.AlarmChanges.Select(AlarmMapping.ToProto) },
            AgeUs = committed.Age.ToMicroseconds(),
            LastEvent = summary.LastEvent,
            MeasurementCount = summary.Measurements,
            Latest = summary.Latest is { } latest && ReferenceEquals(latest.Measured, committed.Measurements.LastOrDefault())
                ? new() { Event = latest.Event, Counter = latest.Counter }
                : summary.Latest?.ToProto(),
            Interruption = summary.Interruption?.ToProto(),
            Alarms = { summary.Alarms.Select(AlarmMapping.ToProto) },
        };
        if (summary.PressureAtm is { } pressureAtm)
            proto.PressureAtm = pressureAtm;
        return proto;
    }

    public static Committed FromProto(this Protos.Committed proto)
    {
        ImmutableArray<Measured> measurements = [.. proto.Measurements.Select(EventMapping.FromProto)];
        var summary = new PathSummary(
            proto.LastEvent,
            proto.MeasurementCount,
            proto.Latest is { Measured: null } latest
                ? new(measurements[^1], latest.Event, latest.Counter) : proto.Latest?.FromProto(),
            proto.Interruption?.FromProto(),
            [.. proto.Alarms.Select(AlarmMapping.FromProto)],
            proto.HasPressureAtm ? proto.PressureAtm : null);
        return new(
            proto.Path, measurements, [.. proto.AlarmChanges.Select(AlarmMapping.FromProto)], summary,
            TimeSpan.FromMicroseconds(proto.AgeUs));
    }

    public static Protos.LatestMeasurement ToProto(this LatestMeasurement latest) =>
        new() { Measured = WithoutProfiles(latest.Measured), Event = latest.Event, Counter = latest.Counter };

    public static LatestMeasurement FromProto(this Protos.LatestMeasurement proto) =>
        new(proto.Measured.FromProto(), proto.Event, proto.Counter);

    public static Protos.ReviewPath ToProto(this ReviewPath review) =>
        new() { Path = review.Path, SilenceUs = review.Silence.ToMicroseconds() };

    public static ReviewPath FromProto(this Protos.ReviewPath proto) =>
        new(proto.Path, TimeSpan.FromMicroseconds(proto.SilenceUs));

    public static Protos.PressureSet ToProto(this PressureSet set)
    {
        var proto = new Protos.PressureSet { TimeUs = set.Time.ToMicroseconds(), By = set.By };
        if (set.PressureAtm is { } pressureAtm)
            proto.PressureAtm = pressureAtm;
        return proto;
    }

    public static PressureSet FromProto(this Protos.PressureSet proto) =>
        new(TimeOf(proto.TimeUs), proto.HasPressureAtm ? proto.PressureAtm : null, proto.By);

    public static Protos.SetPressure ToProto(this SetPressure command)
    {
        var proto = new Protos.SetPressure { Path = command.Path, By = command.By };
        if (command.PressureAtm is { } pressureAtm)
            proto.PressureAtm = pressureAtm;
        return proto;
    }

    public static SetPressure FromProto(this Protos.SetPressure proto) =>
        new(proto.Path, proto.HasPressureAtm ? proto.PressureAtm : null, proto.By);

    public static Protos.Obeyed ToProto(this Obeyed obeyed) =>
        new() { LastEvent = obeyed.LastEvent, Alarm = obeyed.Alarm?.ToProto() };

    public static Obeyed FromProto(this Protos.Obeyed proto) => new(proto.LastEvent, proto.Alarm?.FromProto());

    private static Protos.Measured WithoutProfiles(Measured measured) =>
        (measured with { Observation = measured.Observation with { Lasers = [] } }).ToProto();
}
