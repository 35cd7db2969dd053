using System.Collections.Frozen;
using System.Runtime.Serialization;
using Akka.Actor;
using Akka.Serialization;
using Google.Protobuf;
using WmsActors.Pipeline.Cluster;
using WmsActors.Pipeline.Commands;
using WmsActors.Pipeline.Facts;
using WmsActors.Pipeline.History;
using WmsActors.Pipeline.Journal;
using WmsActors.Pipeline.Monitoring;
using WmsActors.Pipeline.Paths;
using WmsActors.Pipeline.Upkeep;

namespace WmsActors.Pipeline.Serialization;

/// <summary>
/// Every <see cref="ISerialized"/> type with its manifest. Journals store the identifier and the manifests: never change one.
/// </summary>
internal sealed class WmsSerializer(ExtendedActorSystem system) : SerializerWithStringManifest(system)
{
    public const int Id = 7185;

    public const string Hocon = """
        akka.actor.serializers.wms = "WmsActors.Pipeline.Serialization.WmsSerializer, WmsActors.Pipeline"
        akka.actor.serialization-bindings { "WmsActors.Pipeline.Journal.ISerialized, WmsActors.Pipeline" = wms }
        """;

    private static readonly Codec[] Codecs =
    [
        Of<SettingsChanged, Protos.SettingsChanged>("settings", EventMapping.ToProto, EventMapping.FromProto),
        Of<RunStarted, Protos.RunStarted>("run", EventMapping.ToProto, EventMapping.FromProto),
        Of<Measured, Protos.Measured>("measured", EventMapping.ToProto, EventMapping.FromProto),
        Of<StatusChanged, Protos.StatusChanged>("status", EventMapping.ToProto, EventMapping.FromProto),
        Of<Interrupted, Protos.Interrupted>("interrupted", EventMapping.ToProto, EventMapping.FromProto),
        Of<GapRecorded, Protos.GapRecorded>("gap", EventMapping.ToProto, EventMapping.FromProto),
        Of<AlarmChanged, Protos.AlarmChanged>("alarm", AlarmMapping.ToProto, AlarmMapping.FromProto),
        Of<AlarmAcknowledged, Protos.AlarmAcknowledged>("acknowledged", AlarmMapping.ToProto, AlarmMapping.FromProto),
        Of<PressureSet, Protos.PressureSet>("pressure", LiveMapping.ToProto, LiveMapping.FromProto),
        Of<UpkeepDone, Protos.UpkeepDone>("upkeep", UpkeepMapping.ToProto, UpkeepMapping.FromProto),
        Of<MeasurementsDropped, Protos.Stretch>("dropped", m => m.Stretch.ToProto(), p => new(p.FromProto())),
        Of<PathState, Protos.PathState>("state", EventMapping.ToProto, EventMapping.FromProto),

        Of<Deliver, Protos.Deliver>("deliver", DeliveryMapping.ToProto, DeliveryMapping.FromProto),
        Of<Delivered, Protos.DeliveryReply>(
            "delivered", m => new() { Path = m.Path, ThroughId = m.ThroughId }, p => new(p.Path, p.ThroughId)),
        Of<SendSettings, Protos.Name>("send-settings", m => new() { Value = m.Path }, p => new(p.Value)),
        Of<Committed, Protos.Committed>("committed", LiveMapping.ToProto, LiveMapping.FromProto),
        Of<ReviewPath, Protos.ReviewPath>("review-path", LiveMapping.ToProto, LiveMapping.FromProto),
        Of<AcknowledgeAlarm, Protos.AcknowledgeAlarm>("acknowledge-alarm", AlarmMapping.ToProto, AlarmMapping.FromProto),
        Of<SetPressure, Protos.SetPressure>("set-pressure", LiveMapping.ToProto, LiveMapping.FromProto),
        Of<Obeyed, Protos.Obeyed>("obeyed", LiveMapping.ToProto, LiveMapping.FromProto),
        Of<StationFact, Protos.StationFact>("fact", UpkeepMapping.ToProto, UpkeepMapping.FromProto),
        Of<FactsHeld, Protos.FactsHeld>("facts-held", UpkeepMapping.ToProto, UpkeepMapping.FromProto),
        Of<ResetStation, Protos.ResetStation>("reset", m => new() { Station = m.Station, By = m.By }, p => new(p.Station, p.By)),
        Of<RecordBackground, Protos.RecordBackground>("record-background", UpkeepMapping.ToProto, UpkeepMapping.FromProto),
        Of<CommandOutcome, Protos.CommandOutcome>("outcome", UpkeepMapping.ToProto, UpkeepMapping.FromProto),
        Of<NodeReport, Protos.NodeReport>("node-report", MonitoringMapping.ToProto, MonitoringMapping.FromProto),
        Of<KeepRunning, Protos.Name>("keep-running", m => new() { Value = m.Station }, p => new(p.Value)),
        Of<RenewLease, Protos.Timestamp>("renew-lease", m => new() { Value = m.Timestamp }, p => new(p.Value)),
        Of<LeaseRenewed, Protos.Timestamp>("lease-renewed", m => new() { Value = m.Timestamp }, p => new(p.Value)),
        Of<DescribeCluster, Protos.Name>("describe-cluster", m => new() { Value = m.Asker }, p => new(p.Value)),
        Of<ClusterDescription, Protos.ClusterDescription>("cluster", DeliveryMapping.ToProto, DeliveryMapping.FromProto),
    ];

    private static readonly FrozenDictionary<Type, Codec> ByType = Codecs.ToFrozenDictionary(codec => codec.Type);
    private static readonly FrozenDictionary<string, Codec> ByManifest = Codecs.ToFrozenDictionary(codec => codec.Manifest);

    public override int Identifier => Id;

    public static string ManifestOf(ISerialized message) => ByType[message.GetType()].Manifest;

    public static byte[] Encode(ISerialized message) => ByType[message.GetType()].Encode(message);

    /// <exception cref="SerializationException">The manifest is unknown, or the bytes are not such a message.</exception>
    public static ISerialized Decode(byte[] bytes, string manifest)
    {
        var codec = ByManifest.GetValueOrDefault(manifest) ?? throw new SerializationException($"unknown manifest '{manifest}'");
        try
        {
            return codec.Decode(bytes);
        }
        catch (Exception error)
        {
            throw new SerializationException($"a '{manifest}' message is damaged", error);
        }
    }

    public override string Manifest(object o) => ManifestOf((ISerialized)o);

    public override byte[] ToBinary(object obj) => Encode((ISerialized)obj);

    public override object FromBinary(byte[] bytes, string manifest)
    {
        try
        {
            return Decode(bytes, manifest);
        }
        catch (SerializationException error)
            when (ByManifest.GetValueOrDefault(manifest)?.Type is not { } type
                || type.IsAssignableTo(typeof(IPathEvent)) || type == typeof(PathState))
        {
            return new Undecodable(error.Message);
        }
    }

    private static Codec Of<T, TProto>(string manifest, Func<T, TProto> toProto, Func<TProto, T> fromProto)
        where T : ISerialized
        where TProto : IMessage<TProto>, new()
    {
        var parser = new MessageParser<TProto>(() => new());
        return new(typeof(T), manifest, message => toProto((T)message).ToByteArray(),
            bytes => fromProto(parser.ParseFrom(bytes)));
    }

    private sealed record Codec(Type Type, string Manifest, Func<ISerialized, byte[]> Encode, Func<byte[], ISerialized> Decode);
}
