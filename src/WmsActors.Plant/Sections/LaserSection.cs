using WmsActors.Plant.Model;
using WmsActors.Plant.Toml;
using WmsActors.Spectroscopy.Lines;
using WmsActors.Spectroscopy.Observations;
using WmsActors.Spectroscopy.Retrieval;

namespace WmsActors.Plant.Sections;

/// <summary>A <c>[[station.laser]]</c> table.</summary>
internal static class LaserSection
{
    private const double LeastTuningPerCmPerK = 1e-3;

    public static LaserPlan Read(Section section, UniqueNames names, LineCatalog catalog, double maxPressureAtm)
    {
        var usual = new LaserSettings(names.Read(section), ReadSweep(section), LineList.Empty);
        var settings = usual with
        {
            TargetWindowPerCm = section.Number("target_window_per_cm", Bounds.Positive(10)) ?? usual.TargetWindowPerCm,
        };
        var laser = new LaserPlan(catalog.WithLines(section, settings, maxPressureAtm));
        var tuningPerCmPerK = section.Number("tuning_per_cm_per_k", Bounds.Within(100)) ?? laser.TuningPerCmPerK;
        if (Math.Abs(tuningPerCmPerK) < LeastTuningPerCmPerK)
            section.Refuse("tuning_per_cm_per_k", $"tuning_per_cm_per_k is {tuningPerCmPerK}. A diode has about -0.4.");
        return laser with
        {
            TuningPerCmPerK = tuningPerCmPerK,
            MaxTrimK = section.Number("max_trim_k", new(0, 10)) ?? laser.MaxTrimK,
            Simulate = SimulateSections.ForLaser(section.Table("simulate")),
        };
    }

    private static LaserSweep ReadSweep(Section section)
    {
        var sweep = new LaserSweep(
            section.Number(section.Required("center_per_cm"), new(1, 100_000)) ?? 1,
            section.Number(section.Required("scan_depth_per_cm"), Bounds.Positive(10)) ?? 1,
            section.Number(section.Required("modulation_depth_per_cm"), Bounds.Positive(10)) ?? 1)
        {
            DepthSlope = section.Number("modulation_depth_slope", Bounds.Within(0.9)) ?? 0,
            DepthCurve = section.Number("modulation_depth_curve", Bounds.Within(0.9)) ?? 0,
        };
        if (Math.Min(sweep.ModulationDepthAt(-1), sweep.ModulationDepthAt(1)) <= 0)
            section.Refuse(
                "modulation_depth_curve",
                "with this slope and curve the modulation depth falls to 0 within the scan. 'wms etalon' measures both.");
        return sweep;
    }
}
