using WmsActors.Spectroscopy.Retrieval;

namespace WmsActors.Pipeline.Serialization;

/// <summary>Results to Protobuf and back, bit for bit.</summary>
internal static class ResultMapping
{
    public static Protos.GasResult ToProto(this GasResult result)
    {
        var proto = new Protos.GasResult
        {
            Method = (Protos.Method)result.Method,
            Status = (Protos.Status)result.Status,
            Reasons = { result.Reasons },
            Species = { result.Species.Select(ToProto) },
            PressureAtm = result.PressureAtm,
            Lasers = { result.Lasers.Select(ToProto) },
        };
        if (result.TemperatureK is { } temperature)
            proto.TemperatureK = temperature;
        if (result.TemperatureSdK is { } scatter)
            proto.TemperatureSdK = scatter;
        return proto;
    }

    public static GasResult FromProto(this Protos.GasResult proto) => new(
        (RetrievalMethod)proto.Method,
        (ResultStatus)proto.Status,
        [.. proto.Reasons],
        proto.HasTemperatureK ? proto.TemperatureK : null,
        proto.HasTemperatureSdK ? proto.TemperatureSdK : null,
        [.. proto.Species.Select(FromProto)],
        proto.PressureAtm,
        [.. proto.Lasers.Select(FromProto)]);

    private static Protos.SpeciesResult ToProto(SpeciesResult species)
    {
        var proto = new Protos.SpeciesResult { Name = species.Name };
        if (species.MoleFraction is { } fraction)
            proto.MoleFraction = fraction;
        if (species.MoleFractionSd is { } scatter)
            proto.MoleFractionSd = scatter;
        return proto;
    }

    private static SpeciesResult FromProto(Protos.SpeciesResult proto) =>
        new(proto.Name, proto.HasMoleFraction ? proto.MoleFraction : null, proto.HasMoleFractionSd ? proto.MoleFractionSd : null);

    private static Protos.LaserResult ToProto(LaserResult laser)
    {
        var proto = new Protos.LaserResult
        {
            Name = laser.Name,
            Orders = { laser.Harmonics.Select(peak => peak.Order) },
            Peaks = { laser.Harmonics.Select(peak => peak.Value ?? double.NaN) },
        };
        if (laser.AreaPerCm is { } area)
            proto.AreaPerCm = area;
        if (laser.FwhmPerCm is { } width)
            proto.FwhmPerCm = width;
        if (laser.ModulationIndex is { } index)
            proto.ModulationIndex = index;
        if (laser.Transmission is { } transmission)
            proto.Transmission = transmission;
        return proto;
    }

    private static LaserResult FromProto(Protos.LaserResult proto) => new(
        proto.Name,
        proto.HasAreaPerCm ? proto.AreaPerCm : null,
        proto.HasFwhmPerCm ? proto.FwhmPerCm : null,
        proto.HasModulationIndex ? proto.ModulationIndex : null,
        proto.HasTransmission ? proto.Transmission : null,
        [.. proto.Orders.Zip(proto.Peaks, (order, peak) => new HarmonicPeak(order, double.IsNaN(peak) ? null : peak))]);
}
