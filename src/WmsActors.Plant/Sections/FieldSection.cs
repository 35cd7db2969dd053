using WmsActors.Plant.Model;
using WmsActors.Plant.Toml;

namespace WmsActors.Plant.Sections;

/// <summary>A station's <c>simulate.field</c> table.</summary>
internal static class FieldSection
{
    public static FieldSimulation Read(Section section)
    {
        var usual = new FieldSimulation(
            PathSection.ReadPoint(section, section.Required("hot_spot_cm")) ?? default,
            section.Number(section.Required("hot_spot_sigma_cm"), Bounds.Positive(1e7)) ?? 1);
        return usual with
        {
            TemperatureK = section.Number("temperature_k", Bounds.TemperatureK) ?? usual.TemperatureK,
            MoleFraction = SimulateSections.MoleFractions(section, "mole_fraction") ?? usual.MoleFraction,
            HotSpotTemperatureK = section.Number("hot_spot_temperature_k", Bounds.TemperatureK) ?? usual.HotSpotTemperatureK,
            HotSpotMoleFraction = SimulateSections.MoleFractions(section, "hot_spot_mole_fraction") ?? usual.HotSpotMoleFraction,
            WanderCm = section.Number("wander_cm", new(0, 1e7)) ?? usual.WanderCm,
            WanderPeriodS = section.Number("wander_period_s", Bounds.Positive(1e9)) ?? usual.WanderPeriodS,
        };
    }
}
