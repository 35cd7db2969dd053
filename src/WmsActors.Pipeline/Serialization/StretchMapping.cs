using Google.Protobuf;
using WmsActors.Pipeline.History;

namespace WmsActors.Pipeline.Serialization;

/// <summary>The summaries of the history to Protobuf and back.</summary>
internal static class StretchMapping
{
    public static byte[] ToBytes(this Stretch stretch) => stretch.ToProto().ToByteArray();

    /// <returns>Null if these bytes are not a summary.</returns>
    public static Stretch? Read(byte[] bytes)
    {
        try
        {
            return Protos.Stretch.Parser.ParseFrom(bytes).FromProto() is { FirstEvent: > 0 } stretch ? stretch : null;
        }
        catch (Exception error) when (error is InvalidProtocolBufferException or ArgumentException or OverflowException)
        {
            return null;
        }
    }

    public static Protos.Stretch ToProto(this Stretch stretch) => new()
    {
        Run = stretch.Run,
        FirstEvent = stretch.FirstEvent,
        FirstSequence = stretch.FirstSequence,
        LastSequence = stretch.LastSequence,
        FromUs = stretch.From.ToMicroseconds(),
        ToUs = stretch.To.ToMicroseconds(),
        Simulated = stretch.Simulated,
        ValidUs = stretch.Valid.Ticks / TimeSpan.TicksPerMicrosecond,
        ValidBeforeUs = stretch.ValidBefore.Ticks / TimeSpan.TicksPerMicrosecond,
        Statistics =
        {
            stretch.Statistics.Select(
                one => new Protos.Statistic { Name = one.Name, Count = one.Count, Min = one.Min, Sum = one.Sum, Max = one.Max }),
        },
    };

    public static Stretch FromProto(this Protos.Stretch proto) => new(
        proto.Run, proto.FirstEvent, proto.FirstSequence, proto.LastSequence,
        EventMapping.TimeOf(proto.FromUs), EventMapping.TimeOf(proto.ToUs),
        proto.Simulated, TimeSpan.FromMicroseconds(proto.ValidUs), TimeSpan.FromMicroseconds(proto.ValidBeforeUs),
        [.. proto.Statistics.Select(one => new Statistic(one.Name, one.Count, one.Min, one.Sum, one.Max))]);
}
