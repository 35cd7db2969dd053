using WmsActors.Plant.Model;
using WmsActors.Plant.Toml;

namespace WmsActors.Plant.Sections;

/// <summary>The <c>simulate</c> tables of a station, a laser and a path.</summary>
internal static class SimulateSections
{
    private static readonly Bounds Phase = Bounds.Within(100);
    private static readonly Bounds Duration = Bounds.Positive(1e9);

    public static StationSimulation ForStation(Section section)
    {
        var usual = new StationSimulation();
        return new()
        {
            Seed = section.Integer("seed", 0, int.MaxValue) ?? usual.Seed,
            Field = section.OptionalTable("field") is { } field ? FieldSection.Read(field) : null,
            PremadeFrames = section.Integer("premade_frames", 0, 16) ?? usual.PremadeFrames,
            NoiseV = section.Number("noise_v", new(0, 100)) ?? usual.NoiseV,
            Bits = section.Integer("bits", 8, 16) ?? usual.Bits,
            RangeV = section.Number("range_v", Bounds.Positive(1000)) ?? usual.RangeV,
            OffsetV = section.Number("offset_v", Bounds.Within(1000)) ?? usual.OffsetV,
            ModulationError = section.Number("modulation_error", Bounds.Within(0.5)) ?? usual.ModulationError,
            ModulationLocked = section.Flag("modulation_locked") ?? usual.ModulationLocked,
            Background = section.Flag("background") ?? usual.Background,
            BackgroundAgeH = section.Number("background_age_h", new(0, 1e6)) ?? usual.BackgroundAgeH,
        };
    }

    public static LaserSimulation ForLaser(Section section)
    {
        var usual = new LaserSimulation();
        return new()
        {
            PowerV = section.Number("power_v", new(0, 1000)) ?? usual.PowerV,
            OffsetPerCm = section.Number("offset_per_cm", Bounds.Within(10)) ?? usual.OffsetPerCm,
            DriftPerCmPerH = section.Number("drift_per_cm_per_h", Bounds.Within(1000)) ?? usual.DriftPerCmPerH,
            ModulationPhaseRad = section.Number("modulation_phase_rad", Phase) ?? usual.ModulationPhaseRad,
            ScanLagRad = section.Number("scan_lag_rad", Bounds.Within(Math.PI)) ?? usual.ScanLagRad,
            ScanBend = section.Number("scan_bend", Bounds.Within(0.25)) ?? usual.ScanBend,
            DepthScale = section.Number("depth_scale", new(0, 10)) ?? usual.DepthScale,
            DepthDriftPerH = section.Number("depth_drift_per_h", Bounds.Within(1000)) ?? usual.DepthDriftPerH,
            TripAtS = section.Number("trip_at_s", new(0, 1e9)),
            InterlockOpenFromS = section.Number(
                section.Has("interlock_open_for_s") ? section.Required("interlock_open_from_s") : "interlock_open_from_s",
                    new(0, 1e9)),
            InterlockOpenForS = section.Number("interlock_open_for_s", Duration),
            ScanIntensity = section.Number("scan_intensity", Bounds.Within(1)) ?? usual.ScanIntensity,
            ModulationIntensity = section.Number("modulation_intensity", Bounds.Within(1)) ?? usual.ModulationIntensity,
            NonlinearIntensity = section.Number("nonlinear_intensity", Bounds.Within(1)) ?? usual.NonlinearIntensity,
            IntensityPhaseRad = section.Number("intensity_phase_rad", Phase) ?? usual.IntensityPhaseRad,
            SettlingMs = section.Number("settling_ms", new(0, 10_000)) ?? usual.SettlingMs,
        };
    }

    public static PathSimulation ForPath(Section section, PathPlan path)
    {
        var usual = new PathSimulation();
        var gas = new PathSimulation
        {
            TemperatureK = section.Number("temperature_k", Bounds.TemperatureK),
            TemperatureSwingK = section.Number("temperature_swing_k", new(0, 2000)) ?? usual.TemperatureSwingK,
            SwingPeriodS = section.Number("swing_period_s", Duration) ?? usual.SwingPeriodS,
            MoleFraction = MoleFractions(section, "mole_fraction") ?? usual.MoleFraction,
            PressureAtm = section.Number("pressure_atm", PathSection.PressureAtm),
            LayerFraction = section.Number("layer_fraction", Bounds.Fraction) ?? usual.LayerFraction,
            LayerTemperatureK = section.Number("layer_temperature_k", Bounds.TemperatureK) ?? usual.LayerTemperatureK,
            WidthScale = section.Number("width_scale", Bounds.Positive(10)) ?? usual.WidthScale,
            UnlistedShiftPerCmAtm = section.Number("unlisted_shift_per_cm_atm", Bounds.Within(1)) ?? usual.UnlistedShiftPerCmAtm,
            NarrowingPerCmAtm = section.Number("narrowing_per_cm_atm", new(0, 1)) ?? usual.NarrowingPerCmAtm,
            SpeedDependence = section.Number("speed_dependence", new(0, 0.5)) ?? usual.SpeedDependence,
            Transmission = section.Number("transmission", new(0, 100)) ?? usual.Transmission,
            Flicker = section.Number("flicker", Bounds.Fraction) ?? usual.Flicker,
            GlowV = section.Number("glow_v", new(0, 1000)) ?? usual.GlowV,
            FringeAmplitude = section.Number("fringe_amplitude", Bounds.Fraction) ?? usual.FringeAmplitude,
            FringePeriodPerCm = section.Number("fringe_period_per_cm", new(1e-4, 100)) ?? usual.FringePeriodPerCm,
            BlockedFromS = section.Number("blocked_from_s", new(0, 1e9)),
            BlockedForS = section.Number("blocked_for_s", Duration),
            BlockedEveryS = section.Number("blocked_every_s", Duration),
        };

        var meanK = gas.TemperatureK ?? path.TemperatureK ?? 1000;
        var (coldestK, hottestK) = (meanK - gas.TemperatureSwingK, meanK + gas.TemperatureSwingK);
        if (section.IsSound("temperature_k")
            && !(Bounds.TemperatureK.Contains(coldestK) && Bounds.TemperatureK.Contains(hottestK)))
            section.Refuse(
                "temperature_swing_k",
                $"the temperature would swing from {coldestK} to {hottestK} K. It must stay {Bounds.TemperatureK}.");
        if (!section.Has("blocked_from_s") && (gas.BlockedForS ?? gas.BlockedEveryS) is not null)
            section.Refuse(
                section.Has("blocked_for_s") ? "blocked_for_s" : "blocked_every_s",
                "a blockage needs blocked_from_s, the time at which it starts.");
        return gas;
    }

    public static ImmutableSortedDictionary<string, double>? MoleFractions(Section section, string key)
    {
        var species = section.Table(key);
        var fractions = species.Keys.ToImmutableSortedDictionary(
            name => name, name => species.Number(name, Bounds.Fraction) ?? 0, StringComparer.Ordinal);
        if (fractions.Values.Sum() > 1 + 1e-9)
            section.Refuse(key, $"the mole fractions add up to {fractions.Values.Sum():G6}, which is more than 1.");
        return section.Has(key) ? fractions : null;
    }
}
