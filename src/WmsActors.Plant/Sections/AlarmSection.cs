using WmsActors.Formats.Results;
using WmsActors.Formats.Text;
using WmsActors.Plant.Model;
using WmsActors.Plant.Toml;

namespace WmsActors.Plant.Sections;

/// <summary>The <c>[[station.path.alarm]]</c> tables, and those of <c>[[station.alarm]]</c>, which each path has.</summary>
internal static class AlarmSection
{
    private const int MaxAlarms = 32;
    private const double MaxDelayS = 86_400;
    private const double UsualLossDelayS = 10;

    private static readonly string[] BuiltInNames = ["outbox_full", "disk_full"];
    private static readonly string[] LimitKeys = ["quantity", "high", "low", "hysteresis"];

    /// <summary>The station's paths with their alarms.</summary>
    public static ImmutableArray<PathPlan> Read(Section section, Section[] pathSections, StationPlan station)
    {
        var quantities = QuantitiesOf(station);
        var shared = ReadAll(section, quantities);
        return [.. station.Paths.Zip(pathSections, (path, own) => path with
        {
            Alarms = [.. ReadAll(own, quantities).UnionBy(shared, alarm => alarm.Name, StringComparer.OrdinalIgnoreCase)],
        })];
    }

    // Only what the lasers measure: an alarm on anything else would never be raised.
    private static OrderedDictionary<string, Bounds> QuantitiesOf(StationPlan station)
    {
        var species = station.Lasers.SelectMany(laser => ResultColumns.Of([new([laser.Settings], 1, 1)]).Species).ToList();
        var quantities = new OrderedDictionary<string, Bounds>();
        if (species.Distinct().Count() < species.Count)
            quantities["temperature_k"] = Bounds.TemperatureK;
        foreach (var name in species)
            quantities[$"mole_fraction.{name}"] = Bounds.Fraction;
        foreach (var name in station.Lasers.Select(laser => $"{laser.Name}.transmission").Prepend(AlarmPlan.Transmission))
            quantities[name] = new(0, 2);
        return quantities;
    }

    private static AlarmPlan[] ReadAll(Section owner, OrderedDictionary<string, Bounds> quantities)
    {
        var names = new UniqueNames("alarm");
        return [.. owner.Tables("alarm", MaxAlarms).Select(section =>
        {
            var name = names.Read(section);
            if (BuiltInNames.Contains(name, StringComparer.OrdinalIgnoreCase))
                section.Refuse("name", $"every path has an alarm {Wording.Quoted(name)} already. Give this one another name.");
            return section.Flag("loss") == true ? ReadLoss(section, name) : ReadLimits(section, name, quantities);
        })];
    }

    private static AlarmPlan ReadLoss(Section section, string name)
    {
        foreach (var key in LimitKeys.Where(section.Has))
            section.Forbid(key, $"an alarm with loss = true has no {key}. Give the limit an alarm of its own.");
        return new(name, null, section.Number("delay_s", new(1, MaxDelayS)) ?? UsualLossDelayS);
    }

    private static AlarmPlan ReadLimits(Section section, string name, OrderedDictionary<string, Bounds> quantities)
    {
        var quantity = section.Text(section.Required("quantity"));
        if (!quantities.TryGetValue(quantity ?? "", out var bounds))
        {
            bounds = Bounds.Within(1e9);
            if (quantity is not null)
            {
                section.Refuse("quantity", $"quantity is {Wording.Quoted(quantity)}, which this station's lasers do not measure. "
                    + $"It must be {Wording.OneOf(quantities.Keys.Select(known => $"\"{known}\""))}.");
            }
        }

        var alarm = new AlarmPlan(name, quantity ?? "", section.Number("delay_s", new(0, MaxDelayS)) ?? 0)
        {
            High = section.Number("high", bounds),
            Low = section.Number("low", bounds),
            Hysteresis = section.Number("hysteresis", new(0, bounds.Max)) ?? 0,
        };

        if (!section.IsSound(LimitKeys))
            return alarm;
        if (alarm is { High: null, Low: null })
            section.Refuse("quantity", $"the alarm {Wording.Quoted(name)} has no limit. Give it high, low or both.");
        else if (alarm.Low >= alarm.High)
            section.Refuse("low", $"low is {alarm.Low}, which is not below high, {alarm.High}.");
        else if ((alarm.Low + alarm.Hysteresis ?? bounds.Min) > (alarm.High - alarm.Hysteresis ?? bounds.Max))
            section.Refuse(
                "hysteresis", $"with a hysteresis of {alarm.Hysteresis}, no {quantity} could clear the alarm. Lower it.");
        return alarm;
    }
}
