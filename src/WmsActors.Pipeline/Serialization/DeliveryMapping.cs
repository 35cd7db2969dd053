using Google.Protobuf;
using WmsActors.Pipeline.Cluster;
using WmsActors.Pipeline.Journal;
using WmsActors.Pipeline.Outbox;
using WmsActors.Pipeline.Paths;

namespace WmsActors.Pipeline.Serialization;

/// <summary>What an outbox stores, and what nodes send each other, to Protobuf and back.</summary>
internal static class DeliveryMapping
{
    public static byte[] ToBytes(this OutboxEntry entry)
    {
        var proto = new Protos.OutboxEntry { Run = entry.Run.ToProto() };
        if (entry is ObservedEntry observed)
        {
            proto.Observed = new()
            {
                Sequence = observed.Sequence,
                StartUs = observed.Start.ToMicroseconds(),
                EndUs = observed.End.ToMicroseconds(),
                FramesDropped = observed.FramesDropped,
                Observation = observed.Observation.ToProto(),
            };
        }
        else if (entry is UpkeepEntry upkeep)
        {
            proto.Upkeep = upkeep.Done.ToProto();
        }
        else
        {
            proto.Interrupted = ((InterruptedEntry)entry).Interruption.ToProto();
        }

        return proto.ToByteArray();
    }

    public static OutboxEntry ReadEntry(ReadOnlySpan<byte> bytes)
    {
        var proto = Protos.OutboxEntry.Parser.ParseFrom(bytes);
        if (proto.Upkeep is { } upkeep)
            return new UpkeepEntry(proto.Run.FromProto(), upkeep.FromProto());
        return proto.Observed is { } observed
            ? new ObservedEntry(proto.Run.FromProto(), observed.Sequence, EventMapping.TimeOf(observed.StartUs),
                EventMapping.TimeOf(observed.EndUs), observed.FramesDropped, observed.Observation.FromProto())
            : new InterruptedEntry(proto.Run.FromProto(), proto.Interrupted.FromProto());
    }

    public static byte[] ToBytes(this PathSettings settings) => settings.ToProto().ToByteArray();

    public static PathSettings ReadSettings(ReadOnlySpan<byte> bytes) =>
        Protos.SettingsChanged.Parser.ParseFrom(bytes).ToSettings();

    public static Protos.Deliver ToProto(this Deliver batch)
    {
        var proto = new Protos.Deliver
        {
            Path = batch.Path,
            ThroughId = batch.ThroughId,
            Entries = { batch.Entries.Select(UnsafeByteOperations.UnsafeWrap) },
            SettingsDigest = batch.SettingsDigest,
            SentUs = batch.SentAt.ToMicroseconds(),
        };
        if (!batch.Settings.IsEmpty)
            proto.Settings = UnsafeByteOperations.UnsafeWrap(batch.Settings);
        if (batch.LiveRun is { } run)
            proto.LiveRun = run;
        return proto;
    }

    public static Deliver FromProto(this Protos.Deliver proto) =>
        new(proto.Path, proto.ThroughId, [.. proto.Entries.Select(entry => entry.Memory)], proto.SettingsDigest)
        {
            Settings = proto.Settings.Memory,
            LiveRun = proto.HasLiveRun ? proto.LiveRun : null,
            SentAt = EventMapping.TimeOf(proto.SentUs),
        };

    public static Protos.ClusterDescription ToProto(this ClusterDescription cluster)
    {
        var proto = new Protos.ClusterDescription
        {
            Address = cluster.Address,
            ClusterId = cluster.ClusterId,
            Members =
            {
                cluster.Members.Select(member => new Protos.MemberDescription
                {
                    Name = member.Name,
                    Address = member.Address,
                    PlantDigest = member.PlantDigest,
                    Version = member.Version,
                }),
            },
        };
        if (cluster.JournalId is { } journal)
            proto.JournalId = journal;
        return proto;
    }

    public static ClusterDescription FromProto(this Protos.ClusterDescription proto) => new(
        proto.Address,
        proto.ClusterId,
        proto.HasJournalId ? proto.JournalId : null,
        [.. proto.Members.Select(
            member => new MemberDescription(member.Name, member.Address, member.PlantDigest, member.Version))]);
}
