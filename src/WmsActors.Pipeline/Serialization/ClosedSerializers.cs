using System.Runtime.Serialization;
using Akka.Actor;
using Akka.Configuration;
using Akka.Dispatch.SysMsg;
using Akka.Remote.Serialization;
using Akka.Serialization;

namespace WmsActors.Pipeline.Serialization;

// The sender of a message picks its serializer, so unbinding one is not enough. These take the identifiers of
// Akka's serializers that would build an object of a type that the message names.

/// <summary>Holds a serializer's identifier, and reads and writes nothing.</summary>
internal abstract class ClosedSerializer(ExtendedActorSystem system, int identifier) : SerializerWithStringManifest(system)
{
    public override int Identifier => identifier;

    public override string Manifest(object o) => "";

    public override byte[] ToBinary(object obj) => throw new SerializationException($"{obj.GetType()} has no wire format");

    public override object FromBinary(byte[] bytes, string manifest) => throw Refusal(this);

    internal static SerializationException Refusal(Serializer serializer) =>
        new($"refused a message for serializer {serializer.Identifier} that names its own type");
}

#pragma warning disable CS9113 // Akka passes the JSON serializer's settings to whatever takes its name.
internal sealed class ClosedJsonSerializer(ExtendedActorSystem system, Config settings) : ClosedSerializer(system, 1);
#pragma warning restore CS9113

internal sealed class ClosedProtobufSerializer(ExtendedActorSystem system) : ClosedSerializer(system, 2);

internal sealed class ClosedDeploymentSerializer(ExtendedActorSystem system) : ClosedSerializer(system, 3);

internal sealed class ClosedPersistenceSerializer(ExtendedActorSystem system) : ClosedSerializer(system, 7);

internal sealed class ClosedStreamSerializer(ExtendedActorSystem system) : ClosedSerializer(system, 30);

internal sealed class ClosedDeliverySerializer(ExtendedActorSystem system) : ClosedSerializer(system, 36);

/// <summary>Akka's miscellany, less failures, configuration and routers.</summary>
internal sealed class NarrowMiscSerializer(ExtendedActorSystem system) : SerializerWithStringManifest(system)
{
    // Identify, its reply, an actor reference, PoisonPill, and the remote watcher's heartbeats.
    private static readonly string[] Allowed = ["ID", "AID", "AR", "PP", "RWHB", "RWHR"];

    private readonly MiscMessageSerializer _akka = new(system);

    public override int Identifier => 16;

    public override string Manifest(object o) => _akka.Manifest(o);

    public override byte[] ToBinary(object obj) => _akka.ToBinary(obj);

    public override object FromBinary(byte[] bytes, string manifest) =>
        Allowed.Contains(manifest) ? _akka.FromBinary(bytes, manifest) : throw ClosedSerializer.Refusal(this);
}

/// <summary>Of Akka's system messages, only death watch: the others carry exceptions, or supervise remote children.</summary>
internal sealed class DeathWatchSerializer(ExtendedActorSystem system) : SerializerWithStringManifest(system)
{
    private static readonly Type[] Allowed = [typeof(Watch), typeof(Unwatch), typeof(DeathWatchNotification)];

    private readonly SystemMessageSerializer _akka = new(system);

    public override int Identifier => 22;

    public override string Manifest(object o) => o.GetType().Name;

    public override byte[] ToBinary(object obj) => _akka.ToBinary(obj);

    public override object FromBinary(byte[] bytes, string manifest) =>
        _akka.FromBinary(bytes, Array.Find(Allowed, type => type.Name == manifest) ?? throw ClosedSerializer.Refusal(this));
}
