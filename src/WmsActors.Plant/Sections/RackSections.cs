using WmsActors.Formats.Text;
using WmsActors.Plant.Model;
using WmsActors.Plant.Toml;

namespace WmsActors.Plant.Sections;

/// <summary>The instruments of a plant's stations: generator, controllers and digitiser, all or none, and the etalon.</summary>
internal sealed class RackSections
{
    private const int GeneratorPort = 5555, ControllerPort = 8888;
    private const int FewestPointsPerPeriod = 20;

    // The fringes are π/2 times as fast in mid-swing as on average, which leaves two and a half samples for the fastest.
    private const int FewestSamplesPerFringe = 4;

    private readonly InstrumentLinks _links = new();

    public StationPlan Read(Section section, Section[] lasers, StationPlan station, bool isTimingSound)
    {
        var (generator, digitiser) = (section.OptionalTable("generator"), section.OptionalTable("digitiser"));
        var controllers = Array.ConvertAll(lasers, laser => laser.OptionalTable("controller"));
        if (generator is not null || digitiser is not null || controllers.Any(controller => controller is not null))
            CheckWhole(section, lasers);
        if (generator is not null && isTimingSound
            && station.Layout is { SettlingScans: 0 } and ({ LaserCount: > 1 } or { DarkMs: > 0 }))
        {
            section.Refuse("settling_scans", "a real laser is dark, and then off its line, at the start of each turn. "
                + "Set settling_scans to 1 or more, and scans_per_laser above that.");
        }

        station = station with
        {
            Generator = generator is null ? null : ReadGenerator(generator, station, isTimingSound),
            Digitiser = digitiser is null ? null : DigitiserSection.Read(digitiser, _links, station, isTimingSound),
            Lasers = [.. station.Lasers.Select((laser, place) => controllers[place] is { } controller
                ? laser with { Controller = ReadController(controller, station, place) }
                : laser)],
        };
        if (station.Lasers is [{ Controller: { } first }, { Controller: { } second }]
            && first.GeneratorChannel == second.GeneratorChannel)
        {
            controllers[1]!.Refuse(
                "generator_channel", $"both lasers are on the generator's channel {first.GeneratorChannel}. Give each its own.");
        }

        return section.OptionalTable("etalon") is { } etalon
            ? station with { Etalon = ReadEtalon(etalon, lasers, station, isTimingSound) }
            : station;
    }

    // A simulated device cannot stand in for a real one: no cable joins them.
    private static void CheckWhole(Section section, Section[] lasers)
    {
        const string AllOrNone = "A station has a generator, a digitiser and a controller for each laser, or none of them.";
        foreach (var key in (string[])["generator", "digitiser"])
        {
            if (!section.Has(key))
                section.Refuse(key, $"this station lacks [station.{key}]. {AllOrNone}");
        }

        foreach (var laser in lasers.Where(laser => !laser.Has("controller")))
            laser.Refuse("controller", $"this laser lacks [station.laser.controller]. {AllOrNone}");
        if (section.Has("capture"))
            section.Refuse("capture", "a station plays a capture or has instruments, not both.");
    }

    private static void ReadOnlyModel(Section section, string name) => section.Choice(section.Required("model"), [0], _ => name);

    private static EtalonPlan ReadEtalon(Section section, Section[] lasers, StationPlan station, bool isTimingSound)
    {
        var (name, inputs) = (section.Name("laser"), DigitiserSection.InputsOf(station.Digitiser));
        var etalon = new EtalonPlan(
            section.Number(section.Required("fsr_per_cm"), new(1e-4, 10)) ?? 1,
            [.. Enumerable.Range(0, station.Lasers.Length).Where(place => name is null || station.Lasers[place].Name == name)])
        {
            Channel =
                section.Integer(station.Digitiser is null ? "channel" : section.Required("channel"), inputs.First, inputs.Last),
        };
        etalon = etalon with { MaxDepthDrift = section.Number("max_depth_drift", Bounds.Positive(0.5)) ?? etalon.MaxDepthDrift };
        if (name is not null && etalon.Lasers.IsEmpty)
            section.Refuse("laser", $"laser must be {Wording.OneOf(station.Lasers.Select(laser => laser.Name))}.");
        if (etalon.Channel is { } channel && station.Digitiser?.Channels.Contains(channel) == true)
            section.Refuse("channel", $"input {channel} of the digitiser is a path's. Give the etalon its own.");

        var depthPerCm = etalon.Lasers.Where(place => lasers[place].IsSound("modulation_depth_per_cm"))
            .Select(place => station.Lasers[place].Settings.Sweep.ModulationDepthPerCm).DefaultIfEmpty().Max();
        var neededHz = FewestSamplesPerFringe * 4 * depthPerCm / etalon.FreeSpectralRangePerCm * station.Layout.ModulationHz;
        if (isTimingSound && section.IsSound("fsr_per_cm") && neededHz > station.Layout.SampleRateHz)
        {
            section.Refuse("fsr_per_cm", "these fringes are too fast for the station's sample rate. Raise sample_rate_hz to "
                + $"{Math.Ceiling(neededHz)} or more, or use an etalon of over "
                + $"{etalon.FreeSpectralRangePerCm * neededHz / station.Layout.SampleRateHz:G3} cm-1.");
        }

        return etalon;
    }

    private GeneratorPlan ReadGenerator(Section section, StationPlan station, bool isTimingSound)
    {
        ReadOnlyModel(section, "dg1062z");
        var (usual, layout) = (new GeneratorPlan(_links.Read(section, GeneratorPort, station.Host)), station.Layout);
        if (station.Lasers.Length > GeneratorPlan.Channels)
        {
            section.Refuse("model", $"the station has {station.Lasers.Length} lasers, and a DG1062Z {GeneratorPlan.Channels} "
                + "channels. Give the others a station and a rack of their own.");
        }

        if (isTimingSound && GeneratorPlan.PointsFor(layout) < FewestPointsPerPeriod * layout.FrameS * layout.ModulationHz)
        {
            section.Refuse(
                "model", $"a DG1062Z cannot draw this frame with {FewestPointsPerPeriod} points to a modulation period. "
                + $"modulation_hz may be {GeneratorPlan.MaxRateHz / FewestPointsPerPeriod}, and a frame "
                + $"{GeneratorPlan.MaxPoints / FewestPointsPerPeriod} periods long.");
        }

        return section.Number("command_gap_ms", new(0, 500)) is { } ms
            ? usual with { CommandGap = TimeSpan.FromMilliseconds(ms) }
            : usual;
    }

    private ControllerPlan ReadController(Section section, StationPlan station, int place)
    {
        ReadOnlyModel(section, "ldc501");
        return ControllerSection.Read(section, _links.Read(section, ControllerPort, station.Host), station.Lasers[place], place);
    }
}
