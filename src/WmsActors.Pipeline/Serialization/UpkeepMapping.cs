using Google.Protobuf;
using WmsActors.Pipeline.Commands;
using WmsActors.Pipeline.Facts;
using WmsActors.Pipeline.Upkeep;

namespace WmsActors.Pipeline.Serialization;

/// <summary>The upkeep event, the stations' facts and the operator's commands to Protobuf and back.</summary>
internal static class UpkeepMapping
{
    public static Protos.UpkeepDone ToProto(this UpkeepDone done)
    {
        var proto = new Protos.UpkeepDone
        {
            Run = done.Run,
            Number = done.Number,
            TimeUs = done.Time.ToMicroseconds(),
            Step = done.Step.Code,
            Detail = done.Step.Detail,
        };
        if (done.Step.Laser is { } laser)
            proto.Laser = laser;
        if (done.Step.Value is { } value)
            proto.Value = value;
        if (done.Step.By is { } by)
            proto.By = by;
        return proto;
    }

    public static UpkeepDone FromProto(this Protos.UpkeepDone proto) =>
        new(proto.Run, proto.Number, EventMapping.TimeOf(proto.TimeUs), new(proto.Step, proto.Detail)
        {
            Laser = proto.HasLaser ? proto.Laser : null,
            Value = proto.HasValue ? proto.Value : null,
            By = proto.HasBy ? proto.By : null,
        });

    public static Protos.StationFact ToProto(this StationFact fact) => new()
    {
        Station = fact.Station,
        Name = fact.Name,
        Version = fact.Version,
        Body = UnsafeByteOperations.UnsafeWrap(fact.Body),
    };

    public static StationFact FromProto(this Protos.StationFact proto) =>
        new(proto.Station, proto.Name, proto.Version, proto.Body.Memory);

    public static Protos.FactsHeld ToProto(this FactsHeld held) =>
        new() { Facts = { held.Facts.Select(ToProto) }, IsAnswer = held.IsAnswer };

    public static FactsHeld FromProto(this Protos.FactsHeld proto) => new([.. proto.Facts.Select(FromProto)], proto.IsAnswer);

    public static Protos.RecordBackground ToProto(this RecordBackground command) => new()
    {
        Station = command.Station,
        Paths = { command.Paths },
        Frames = command.Frames,
        Force = command.Force,
        By = command.By,
    };

    public static RecordBackground FromProto(this Protos.RecordBackground proto) =>
        new(proto.Station, [.. proto.Paths], proto.Frames, proto.Force, proto.By);

    public static Protos.CommandOutcome ToProto(this CommandOutcome outcome) => new()
    {
        Verdict = (Protos.CommandOutcome.Types.Verdict)outcome.Verdict,
        Message = outcome.Message,
        Paths =
        {
            outcome.Paths.Select(path => path.Problem is null
                ? new Protos.CommandOutcome.Types.Path { Name = path.Name }
                : new() { Name = path.Name, Problem = path.Problem }),
        },
    };

    public static CommandOutcome FromProto(this Protos.CommandOutcome proto) => new((Verdict)proto.Verdict, proto.Message)
    {
        Paths = [.. proto.Paths.Select(path => new PathOutcome(path.Name, path.HasProblem ? path.Problem : null))],
    };
}
