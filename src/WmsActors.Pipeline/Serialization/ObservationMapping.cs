using System.Buffers.Binary;
using System.Runtime.InteropServices;
using Google.Protobuf;
using WmsActors.Spectroscopy.Observations;

namespace WmsActors.Pipeline.Serialization;

/// <summary>Observations to Protobuf and back, bit for bit.</summary>
internal static class ObservationMapping
{
    public static Protos.Observation ToProto(this Observation observation)
    {
        var proto = new Protos.Observation
        {
            FramesUsed = observation.FramesUsed,
            FramesRejected = observation.FramesRejected,
            Lasers = { observation.Lasers.Select(ToProto) },
            Background = (Protos.Observation.Types.Source)observation.Background,
            Conditions = { observation.Conditions },
        };
        if (observation.BackgroundAgeS is { } age)
            proto.BackgroundAgeS = age;
        return proto;
    }

    public static Observation FromProto(this Protos.Observation proto) =>
        new(proto.FramesUsed, proto.FramesRejected, [.. proto.Lasers.Select(FromProto)])
        {
            Background = (BackgroundSource)proto.Background,
            BackgroundAgeS = proto.HasBackgroundAgeS ? proto.BackgroundAgeS : null,
            Conditions = [.. proto.Conditions],
        };

    private static Protos.LaserObservation ToProto(LaserObservation laser)
    {
        var proto = new Protos.LaserObservation
        {
            Faults = (int)laser.Faults,
            LightV = laser.LightV,
            Noise = laser.Noise,
            BackgroundNoise = laser.BackgroundNoise,
            QuadratureFraction = laser.QuadratureFraction,
            ModulationFrequencyError = laser.ModulationFrequencyError,
            ScanLag = laser.ScanLag,
            LinePlace = laser.LinePlace,
            Grid = new()
            {
                Start = laser.Grid.Start,
                Step = laser.Grid.Step,
                Cutoff = laser.Grid.Cutoff,
                Runs = { laser.Grid.Runs.SelectMany(run => new[] { run.First, run.Count }) },
            },
            Orders = { laser.Harmonics.Select(profile => profile.Order) },
            Peaks = { laser.Harmonics.Select(profile => profile.Peak) },
            Scales = { laser.Harmonics.Select(profile => profile.Scale) },
            Counts = { laser.Harmonics.Select(profile => Pack(profile.Counts)) },
        };
        if (laser.LightFraction is { } fraction)
            proto.LightFraction = fraction;
        if (laser.CenterAbsorbance is { } absorbance)
            proto.CenterAbsorbance = absorbance;
        if (laser.ModulationDepthPerCm is { } depth)
            proto.ModulationDepthPerCm = depth;
        return proto;
    }

    private static LaserObservation FromProto(Protos.LaserObservation proto) => new()
    {
        Faults = (SignalFaults)proto.Faults,
        LightV = proto.LightV,
        LightFraction = proto.HasLightFraction ? proto.LightFraction : null,
        Noise = proto.Noise,
        BackgroundNoise = proto.BackgroundNoise,
        QuadratureFraction = proto.QuadratureFraction,
        ModulationFrequencyError = proto.ModulationFrequencyError,
        ScanLag = proto.ScanLag,
        LinePlace = proto.LinePlace,
        CenterAbsorbance = proto.HasCenterAbsorbance ? proto.CenterAbsorbance : null,
        ModulationDepthPerCm = proto.HasModulationDepthPerCm ? proto.ModulationDepthPerCm : null,
        Grid = new(proto.Grid.Start, proto.Grid.Step, proto.Grid.Cutoff,
            [.. proto.Grid.Runs.Chunk(2).Select(pair => new StepRun(pair[0], pair[1]))]),
        Harmonics =
            [.. proto.Orders.Select(
                (order, i) => new HarmonicProfile(order, proto.Peaks[i], proto.Scales[i], Unpack(proto.Counts[i])))],
    };

    private static ByteString Pack(ImmutableArray<short> counts)
    {
        var bytes = new byte[counts.Length * sizeof(short)];
        for (var i = 0; i < counts.Length; i++)
            BinaryPrimitives.WriteInt16LittleEndian(bytes.AsSpan(i * sizeof(short)), counts[i]);
        return UnsafeByteOperations.UnsafeWrap(bytes);
    }

    private static ImmutableArray<short> Unpack(ByteString bytes)
    {
        var counts = MemoryMarshal.Cast<byte, short>(bytes.Span).ToArray();
        if (!BitConverter.IsLittleEndian)
            BinaryPrimitives.ReverseEndianness(counts, counts);
        return ImmutableCollectionsMarshal.AsImmutableArray(counts);
    }
}
