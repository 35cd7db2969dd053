using WmsActors.Pipeline.Journal;
using WmsActors.Pipeline.Paths;
using WmsActors.Spectroscopy.Retrieval;

namespace WmsActors.Pipeline.Serialization;

/// <summary>A path's events and its snapshot to Protobuf and back.</summary>
internal static class EventMapping
{
    public static long ToMicroseconds(this DateTimeOffset time) =>
        (time - DateTimeOffset.UnixEpoch).Ticks / TimeSpan.TicksPerMicrosecond;

    public static long ToMicroseconds(this TimeSpan span) => span.Ticks / TimeSpan.TicksPerMicrosecond;

    public static DateTimeOffset TimeOf(long microseconds) => DateTimeOffset.UnixEpoch + TimeSpan.FromMicroseconds(microseconds);

    public static Protos.SettingsChanged ToProto(this SettingsChanged change)
    {
        var proto = change.Settings.ToProto();
        proto.TimeUs = change.Time.ToMicroseconds();
        return proto;
    }

    public static SettingsChanged FromProto(this Protos.SettingsChanged proto) => new(TimeOf(proto.TimeUs), proto.ToSettings());

    public static Protos.RunStarted ToProto(this RunStarted run)
    {
        var proto = new Protos.RunStarted
        {
            Run = run.Run,
            TimeUs = run.Time.ToMicroseconds(),
            Station = run.Station,
            Node = run.Node,
            Simulated = run.Simulated,
        };
        if (run.BeforeRun is { } successor)
            proto.BeforeRun = successor;
        return proto;
    }

    public static RunStarted FromProto(this Protos.RunStarted proto) =>
        new(proto.Run, TimeOf(proto.TimeUs), proto.Station, proto.Node, proto.Simulated)
        {
            BeforeRun = proto.HasBeforeRun ? proto.BeforeRun : null,
        };

    public static Protos.Measured ToProto(this Measured measured)
    {
        var proto = new Protos.Measured
        {
            Run = measured.Run,
            Sequence = measured.Sequence,
            TimeUs = measured.Time.ToMicroseconds(),
            SpanUs = measured.Span.ToMicroseconds(),
            Simulated = measured.Simulated,
            SettingsEvent = measured.SettingsEvent,
            FramesDropped = measured.FramesDropped,
            Observation = measured.Observation.ToProto(),
            Result = measured.Result.ToProto(),
            Late = measured.IsLate,
        };
        if (measured.LivePressureAtm is { } pressureAtm)
            proto.LivePressureAtm = pressureAtm;
        return proto;
    }

    public static Measured FromProto(this Protos.Measured proto) =>
        new(proto.Run, proto.Sequence, TimeOf(proto.TimeUs), TimeSpan.FromMicroseconds(proto.SpanUs), proto.Simulated,
            proto.SettingsEvent, proto.FramesDropped, proto.Observation.FromProto(), proto.Result.FromProto())
        {
            LivePressureAtm = proto.HasLivePressureAtm ? proto.LivePressureAtm : null,
            IsLate = proto.Late,
        };

    public static Protos.StatusChanged ToProto(this StatusChanged change) => new()
    {
        Run = change.Run,
        Sequence = change.Sequence,
        TimeUs = change.Time.ToMicroseconds(),
        Status = (Protos.Status)change.Status,
        Reasons = { change.Reasons },
    };

    public static StatusChanged FromProto(this Protos.StatusChanged proto) =>
        new(proto.Run, proto.Sequence, TimeOf(proto.TimeUs), (ResultStatus)proto.Status, [.. proto.Reasons]);

    public static Protos.Interrupted ToProto(this Interrupted interruption) => new()
    {
        Run = interruption.Run,
        AfterSequence = interruption.AfterSequence,
        TimeUs = interruption.Time.ToMicroseconds(),
        Cause = interruption.Cause,
        Detail = interruption.Detail,
    };

    public static Interrupted FromProto(this Protos.Interrupted proto) =>
        new(proto.Run, proto.AfterSequence, TimeOf(proto.TimeUs), proto.Cause, proto.Detail);

    public static Protos.GapRecorded ToProto(this GapRecorded gap) => new()
    {
        Run = gap.Run,
        BeforeSequence = gap.BeforeSequence,
        FromUs = gap.From.ToMicroseconds(),
        ToUs = gap.To.ToMicroseconds(),
        Cause = gap.Cause,
        Missing = gap.Missing,
    };

    public static GapRecorded FromProto(this Protos.GapRecorded proto) =>
        new(proto.Run, proto.BeforeSequence, TimeOf(proto.FromUs), TimeOf(proto.ToUs), proto.Cause, proto.Missing);

    public static Protos.PathState ToProto(this PathState state) => new()
    {
        SettingsDigest = state.SettingsDigest,
        SettingsEvent = state.SettingsEvent,
        Runs = { state.Runs.Select(ToProto) },
        Alarms = { state.Alarms.All.Select(AlarmMapping.ToProto) },
        Measurements = state.Measurements,
        Latest = state.Latest?.ToProto(),
        Excursions = { state.Excursions.Select(AlarmMapping.ToProto) },
        Pressures = { state.Pressures.Select(LiveMapping.ToProto) },
    };

    public static PathState FromProto(this Protos.PathState proto) =>
        new(proto.SettingsDigest, proto.SettingsEvent, [.. proto.Runs.Select(FromProto)], AlarmMapping.AlarmsOf(proto))
        {
            Measurements = proto.Measurements,
            Latest = proto.Latest?.FromProto(),
            Excursions = [.. proto.Excursions.Select(AlarmMapping.FromProto)],
            Pressures = [.. proto.Pressures.Select(LiveMapping.FromProto)],
        };

    private static Protos.RunState ToProto(RunState run) => new()
    {
        Start = run.Start.ToProto(),
        FirstSequence = run.FirstSequence,
        FromUs = run.From.ToMicroseconds(),
        LastSequence = run.LastSequence,
        ToUs = run.To.ToMicroseconds(),
        Status = run.Status?.ToProto(),
        Interruption = run.Interruption?.ToProto(),
        GapBefore = run.GapBefore?.ToProto(),
        LastUpkeep = run.LastUpkeep,
    };

    private static RunState FromProto(Protos.RunState proto) => new(proto.Start.FromProto())
    {
        FirstSequence = proto.FirstSequence,
        From = TimeOf(proto.FromUs),
        LastSequence = proto.LastSequence,
        To = TimeOf(proto.ToUs),
        Status = proto.Status?.FromProto(),
        Interruption = proto.Interruption?.FromProto(),
        GapBefore = proto.GapBefore?.FromProto(),
        LastUpkeep = proto.LastUpkeep,
    };
}
