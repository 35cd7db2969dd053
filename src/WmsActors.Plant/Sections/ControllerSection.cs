using WmsActors.Plant.Model;
using WmsActors.Plant.Toml;

namespace WmsActors.Plant.Sections;

/// <summary>
/// A <c>[station.laser.controller]</c> table. Whatever could harm the diode is refused here, before any connection.
/// </summary>
internal static class ControllerSection
{
    private static readonly Bounds CurrentMa = Bounds.Positive((int)CurrentRange.High);
    private static readonly Bounds TemperatureC = new(-55, 150);

    private static readonly string[] DriveKeys = ["bias_ma", "scan_ma", "modulation_ma", "modulation_gain_ma_per_v", "input_ohm"];

    /// <param name="place">The laser's place in the firing order, from 0.</param>
    public static ControllerPlan Read(Section section, InstrumentLink link, LaserPlan laser, int place)
    {
        double Required(string key, Bounds bounds) => section.Number(section.Required(key), bounds) ?? bounds.Max;

        var thresholdMa = Required("threshold_ma", CurrentMa);
        var usual = new ControllerPlan(link)
        {
            GeneratorChannel = section.Integer("generator_channel", 1, GeneratorPlan.Channels) ?? place + 1,
            CurrentLimitMa = Required("current_limit_ma", CurrentMa),
            VoltageLimitV = Required("voltage_limit_v", new(0.1, 10)),
            ThresholdMa = thresholdMa,
            BiasMa = Required("bias_ma", CurrentMa),
            ScanMa = Required("scan_ma", CurrentMa),
            ModulationMa = Required("modulation_ma", CurrentMa),
            IdleMa = section.Number("idle_ma", new(0, CurrentMa.Max)) ?? thresholdMa / 2,
            Range = section.Choice(
                section.Required("range"), Enum.GetValues<CurrentRange>(), range => range.ToString().ToLowerInvariant())
                ?? CurrentRange.High,
            ModulationGainMaPerV = Required("modulation_gain_ma_per_v", new(0.1, 1000)),
            TemperatureC = Required("temperature_c", TemperatureC),
            MinTemperatureC = Required("min_temperature_c", TemperatureC),
            MaxTemperatureC = Required("max_temperature_c", TemperatureC),
            TecLimitA = Required("tec_limit_a", new(0.01, 4.5)),
            TecLimitV = Required("tec_limit_v", new(0.1, 8.5)),
        };
        var controller = usual with
        {
            InputOhm = section.Number("input_ohm", new(50, 10_000)) is { } ohm ? Math.Round(ohm) : usual.InputOhm,
            StableWithinK = section.Number("stable_within_k", new(0.001, 1)) ?? usual.StableWithinK,
            StableFor =
                section.Number("stable_for_s", new(0, 120)) is { } seconds ? TimeSpan.FromSeconds(seconds) : usual.StableFor,
        };
        CheckCurrents(section, controller);
        CheckTemperatures(section, controller, laser.MaxTrimK);
        return controller;
    }

    private static void CheckCurrents(Section section, ControllerPlan plan)
    {
        var (driveMa, isDriveSound) = (plan.ScanMa + plan.ModulationMa, section.IsSound(DriveKeys));
        var (hasLimit, hasThreshold) = (section.IsSound("current_limit_ma"), section.IsSound("threshold_ma", "idle_ma"));
        if (hasLimit && plan.CurrentLimitMa > (int)plan.Range)
            section.Refuse("range", $"the low range ends at {(int)plan.Range} mA, below current_limit_ma. Use \"high\".");

        if (isDriveSound && hasLimit && plan.WorstCurrentMa() > plan.CurrentLimitMa)
        {
            section.Refuse(
                "bias_ma",
                $"the laser could get {Math.Ceiling(plan.WorstCurrentMa() * 10) / 10} mA, and current_limit_ma is "
                + $"{plan.CurrentLimitMa}. Bias, scan and modulation add up to {plan.BiasMa + driveMa:G6} mA; the rest "
                + "allows for tolerances, an input that does not load the generator, and a gain of "
                + $"{Math.Max(plan.ModulationGainMaPerV, ControllerPlan.LargestGainMaPerV)} mA/V. "
                + "Lower bias_ma, scan_ma or modulation_ma.");
        }

        if (hasThreshold && plan.IdleMa >= plan.ThresholdMa)
            section.Refuse(
                "idle_ma", $"idle_ma must be below threshold_ma ({plan.ThresholdMa}), or the laser shines out of turn.");
        if (!isDriveSound || !hasThreshold)
            return;

        if (plan.BiasMa - driveMa <= plan.ThresholdMa)
        {
            section.Refuse("bias_ma", $"the current would fall to {plan.BiasMa - driveMa:G6} mA in each scan, and the laser goes "
                + $"dark at threshold_ma ({plan.ThresholdMa}). Raise bias_ma, or lower scan_ma or modulation_ma.");
        }

        var neededV = plan.OpenCircuitV(Math.Max(driveMa, plan.BiasMa - plan.IdleMa) / plan.ModulationGainMaPerV);
        if (neededV > GeneratorPlan.MaxOpenCircuitV)
        {
            section.Refuse("modulation_gain_ma_per_v", $"at this gain the generator needs {neededV:G3} V to take the laser from "
                + $"bias_ma to idle_ma, and it has {GeneratorPlan.MaxOpenCircuitV} V. Check the gain, or lower bias_ma.");
        }
    }

    private static void CheckTemperatures(Section section, ControllerPlan plan, double maxTrimK)
    {
        if (section.IsSound("temperature_c", "min_temperature_c", "max_temperature_c")
            && !(plan.MinTemperatureC < plan.TemperatureC - maxTrimK && plan.TemperatureC + maxTrimK < plan.MaxTemperatureC))
        {
            section.Refuse("temperature_c", $"temperature_c is {plan.TemperatureC}, and the laser's max_trim_k may move it by "
                + $"{maxTrimK}. It must stay above min_temperature_c ({plan.MinTemperatureC}) and below max_temperature_c "
                + $"({plan.MaxTemperatureC}).");
        }
    }
}
