using System.Runtime.Serialization;
using Akka.Actor;
using Akka.Serialization;
using Google.Protobuf;
using WmsActors.Pipeline.Journal;

namespace WmsActors.Pipeline.Serialization;

/// <summary>How much of a measurement a reader needs. Its observation is most of the bytes, and most of the decoding.</summary>
internal enum Depth
{
    Whole,

    /// <summary>The observation has no lasers, and the settings are not named.</summary>
    ResultOnly,
}

/// <summary>An event as the journal holds it.</summary>
internal sealed record EncodedEvent(byte[] Message, string Manifest)
{
    private static readonly MessageParser<Protos.MeasuredResult> ResultParser =
        Protos.MeasuredResult.Parser.WithDiscardUnknownFields(true);

    public StoredEvent Decode(long number, Depth depth)
    {
        try
        {
            return StoredEvent.Of(
                number, (depth, Manifest) is (Depth.ResultOnly, "measured") ? ReadResult() : WmsSerializer.Decode(Message, Manifest));
        }
        catch (Exception error)
        {
            return new(number, null, error is SerializationException ? error.Message : $"a '{Manifest}' message is damaged");
        }
    }

    private Measured ReadResult()
    {
        var proto = ResultParser.ParseFrom(Message);
        return new(
            proto.Run, proto.Sequence, EventMapping.TimeOf(proto.TimeUs), TimeSpan.FromMicroseconds(proto.SpanUs), proto.Simulated,
            SettingsEvent: 0, FramesDropped: 0, new(proto.Observation.Used, proto.Observation.Rejected, []), proto.Result.FromProto());
    }
}

/// <summary>Takes the place of <see cref="WmsSerializer"/> in a reader, which decodes for itself and writes nothing.</summary>
internal sealed class EncodedEventSerializer(ExtendedActorSystem system) : SerializerWithStringManifest(system)
{
    public const string Hocon =
        "akka.actor.serializers.wms = \"WmsActors.Pipeline.Serialization.EncodedEventSerializer, WmsActors.Pipeline\"";

    public override int Identifier => WmsSerializer.Id;

    public override object FromBinary(byte[] bytes, string manifest) => new EncodedEvent(bytes, manifest);

    public override string Manifest(object o) => ((EncodedEvent)o).Manifest;

    public override byte[] ToBinary(object obj) => ((EncodedEvent)obj).Message;
}
