using System.Security.Cryptography;
using Google.Protobuf;
using WmsActors.Pipeline.Journal;
using WmsActors.Plant.Model;
using WmsActors.Signals;
using WmsActors.Spectroscopy.Lines;
using WmsActors.Spectroscopy.Observations;
using WmsActors.Spectroscopy.Retrieval;
using Shape = WmsActors.Pipeline.Protos.RetrievalSettings.Types.Shape;

namespace WmsActors.Pipeline.Serialization;

/// <summary>Settings, line data included, to Protobuf and back, bit for bit.</summary>
internal static class SettingsMapping
{
    public static PathSettings JournalSettingsFor(this StationPlan station, PathPlan path)
    {
        var settings = new PathSettings("", station.SettingsFor(path), station.Layout, station.AverageFrames)
        {
            Place = PathPlace.Of(path),
        };
        return settings with { Digest = Convert.ToHexStringLower(SHA256.HashData(settings.ToProto().ToByteArray()), 0, 16) };
    }

    public static Protos.SettingsChanged ToProto(this PathSettings settings) => new()
    {
        Digest = settings.Digest,
        Settings = ToProto(settings.Retrieval),
        Layout = ToProto(settings.Layout),
        AverageFrames = settings.AverageFrames,
        Place = settings.Place is var (from, to) ? new() { FromXCm = from.X, FromYCm = from.Y, ToXCm = to.X, ToYCm = to.Y }
            : null,
    };

    public static PathSettings ToSettings(this Protos.SettingsChanged proto) =>
        new(proto.Digest, FromProto(proto.Settings), FromProto(proto.Layout), proto.AverageFrames)
        {
            Place = proto.Place is { } place ? new(new(place.FromXCm, place.FromYCm), new(place.ToXCm, place.ToYCm)) : null,
        };

    private static Protos.FrameLayout ToProto(FrameLayout layout) => new()
    {
        SampleRateHz = layout.SampleRateHz,
        ScanHz = layout.ScanHz,
        ModulationHz = layout.ModulationHz,
        LaserCount = layout.LaserCount,
        ScansPerLaser = layout.ScansPerLaser,
        SettlingScans = layout.SettlingScans,
        DarkMs = layout.DarkMs,
        ScanShape = (Shape)layout.ScanShape,
    };

    private static FrameLayout FromProto(Protos.FrameLayout proto) => new(
        proto.SampleRateHz, proto.ScanHz, proto.ModulationHz, proto.LaserCount,
        proto.ScansPerLaser, proto.SettlingScans, proto.DarkMs, (ScanShape)proto.ScanShape);

    private static Protos.RetrievalSettings ToProto(RetrievalSettings settings)
    {
        var proto = new Protos.RetrievalSettings
        {
            Lasers = { settings.Lasers.Select(ToProto) },
            LengthCm = settings.LengthCm,
            PressureAtm = settings.PressureAtm,
            Method = (Protos.Method)settings.Method,
            Orders = { settings.Orders },
            ScanShape = (Shape)settings.ScanShape,
            WeakTransmission = settings.WeakTransmission,
            BackgroundMaxAgeH = settings.BackgroundMaxAgeH,
        };
        if (settings.TemperatureK is { } temperature)
            proto.TemperatureK = temperature;
        return proto;
    }

    private static RetrievalSettings FromProto(Protos.RetrievalSettings proto) =>
        new([.. proto.Lasers.Select(FromProto)], proto.LengthCm, proto.PressureAtm)
        {
            Method = (RetrievalMethod)proto.Method,
            Orders = [.. proto.Orders],
            ScanShape = (ScanShape)proto.ScanShape,
            TemperatureK = proto.HasTemperatureK ? proto.TemperatureK : null,
            WeakTransmission = proto.WeakTransmission,
            BackgroundMaxAgeH = proto.BackgroundMaxAgeH,
        };

    private static Protos.LaserSettings ToProto(LaserSettings laser) => new()
    {
        Name = laser.Name,
        CenterPerCm = laser.Sweep.CenterPerCm,
        ScanDepthPerCm = laser.Sweep.ScanDepthPerCm,
        ModulationDepthPerCm = laser.Sweep.ModulationDepthPerCm,
        DepthSlope = laser.Sweep.DepthSlope,
        DepthCurve = laser.Sweep.DepthCurve,
        TargetWindowPerCm = laser.TargetWindowPerCm,
        Lines = { laser.Lines.Lines.Select(ToProto) },
        Isotopologues = { laser.Lines.Isotopologues.Select(ToProto) },
    };

    private static LaserSettings FromProto(Protos.LaserSettings proto)
    {
        var sweep = new LaserSweep(proto.CenterPerCm, proto.ScanDepthPerCm, proto.ModulationDepthPerCm)
        {
            DepthSlope = proto.DepthSlope,
            DepthCurve = proto.DepthCurve,
        };
        var lines = new LineList([.. proto.Lines.Select(FromProto)], [.. proto.Isotopologues.Select(FromProto)]);
        return new(proto.Name, sweep, lines) { TargetWindowPerCm = proto.TargetWindowPerCm };
    }

    private static Protos.SpectralLine ToProto(SpectralLine line) => new()
    {
        MolecId = line.Isotopologue.Molecule,
        LocalIsoId = line.Isotopologue.Local,
        Nu = line.WavenumberPerCm,
        Sw = line.StrengthCmPerMolecule,
        GammaAir = line.AirHalfWidthPerCmAtm,
        GammaSelf = line.SelfHalfWidthPerCmAtm,
        Elower = line.LowerEnergyPerCm,
        NAir = line.WidthExponent,
        DeltaAir = line.AirShiftPerCmAtm,
    };

    private static SpectralLine FromProto(Protos.SpectralLine proto) => new(
        new(proto.MolecId, proto.LocalIsoId),
        proto.Nu, proto.Sw, proto.GammaAir, proto.GammaSelf, proto.Elower, proto.NAir, proto.DeltaAir);

    private static Protos.Isotopologue ToProto(Isotopologue absorber) => new()
    {
        MolecId = absorber.Id.Molecule,
        LocalIsoId = absorber.Id.Local,
        Species = absorber.Species,
        MassU = absorber.MassU,
        MinTemperatureK = absorber.PartitionSum.MinTemperatureK,
        MaxTemperatureK = absorber.PartitionSum.MaxTemperatureK,
        PartitionCoefficients = { absorber.PartitionSum.Coefficients },
    };

    private static Isotopologue FromProto(Protos.Isotopologue proto) => new(
        new(proto.MolecId, proto.LocalIsoId),
        proto.Species,
        proto.MassU,
        new PartitionSum(proto.MinTemperatureK, proto.MaxTemperatureK, [.. proto.PartitionCoefficients]));
}
