using WmsActors.Plant.Model;
using WmsActors.Plant.Toml;
using WmsActors.Spectroscopy.Maps;

namespace WmsActors.Plant.Sections;

/// <summary>A <c>[[station.path]]</c> table.</summary>
internal static class PathSection
{
    public static Bounds PressureAtm { get; } = Bounds.Positive(PathPlan.MaxPressureAtm);

    public static PathPlan Read(Section section, UniqueNames names, ModbusBlocks blocks)
    {
        var usual = new PathPlan(
            names.Read(section),
            section.Number(section.Required("length_cm"), Bounds.Positive(1e7)) ?? 1,
            section.Number(section.Required("pressure_atm"), PressureAtm) ?? 1);
        var path = usual with
        {
            Channel = section.Text("channel"),
            TemperatureK = section.Number("temperature_k", Bounds.TemperatureK),
            FromCm = ReadPoint(section, "from_cm"),
            ToCm = ReadPoint(section, "to_cm"),
            WeakTransmission = section.Number("weak_transmission", Bounds.Fraction) ?? usual.WeakTransmission,
            SaturationV = section.Number("saturation_v", Bounds.Positive(1e9)),
            ModbusBlock = blocks.Read(section),
        };

        if (section.Has("from_cm") != section.Has("to_cm"))
            section.Refuse(
                section.Has("from_cm") ? "from_cm" : "to_cm",
                "from_cm and to_cm go together. Give both ends of the path, or neither.");
        else if (path.FromCm is not null && path.FromCm == path.ToCm)
            section.Refuse("to_cm", "from_cm and to_cm are the same point. Give the two ends of the path.");
        return path with { Simulate = SimulateSections.ForPath(section.Table("simulate"), path) };
    }

    public static PlanePoint? ReadPoint(Section section, string key)
    {
        var numbers = section.Numbers(key, Bounds.Within(1e7));
        if (numbers is not (null or [_, _]))
            section.Refuse(key, $"{key} must be two numbers, [x, y].");
        return numbers is [var x, var y] ? new(x, y) : null;
    }
}
