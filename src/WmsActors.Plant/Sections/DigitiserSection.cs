using WmsActors.Formats.Text;
using WmsActors.Plant.Model;
using WmsActors.Plant.Toml;

namespace WmsActors.Plant.Sections;

/// <summary>A <c>[station.digitiser]</c> table.</summary>
internal static class DigitiserSection
{
    private const int RedPitayaPort = 5000;

    private enum Model
    {
        NiScope,
        RedPitaya,
    }

    /// <summary>The numbers that an instrument gives its inputs.</summary>
    public static (int First, int Last) InputsOf(DigitiserPlan? digitiser) => digitiser is RedPitayaPlan ? (1, 2) : (0, 255);

    public static DigitiserPlan Read(Section section, InstrumentLinks links, StationPlan station, bool isTimingSound)
    {
        var model = section.Choice(
            section.Required("model"), Enum.GetValues<Model>(), model => model == Model.NiScope ? "ni-scope" : "red-pitaya");

        // Where the model is wrong, the keys tell which was meant, so that they are not all reported as unknown.
        DigitiserPlan digitiser = model == Model.RedPitaya || (model is null && section.Has("address"))
            ? ReadRedPitaya(section, links, station, isTimingSound)
            : ReadNiScope(section, links, station);
        return digitiser with { Channels = ReadChannels(section, InputsOf(digitiser), station.Paths.Length) };
    }

    private static NiScopePlan ReadNiScope(Section section, InstrumentLinks links, StationPlan station)
    {
        var usual = new NiScopePlan(
            links.ReadResource(section, station.Host), [],
                section.Number(section.Required("range_v"), Bounds.Positive(100)) ?? 1);
        return usual with
        {
            InputOhm = section.Number("input_ohm", new(50, 1e6)) ?? usual.InputOhm,
            TriggerPfi = section.Integer("trigger_pfi", 0, 7) ?? usual.TriggerPfi,
        };
    }

    private static RedPitayaPlan ReadRedPitaya(Section section, InstrumentLinks links, StationPlan station, bool isTimingSound)
    {
        var board = new RedPitayaPlan(
            links.Read(section, RedPitayaPort, station.Host), [], section.Number("range_v", Bounds.Positive(100)) ?? 1)
        {
            FrameInterval = section.Number("frame_interval_ms", new(1, 60_000)) is { } ms ? TimeSpan.FromMilliseconds(ms) : null,
            PurgePin = section.Integer("purge_pin", 1, 7),
            PurgeTime = TimeSpan.FromSeconds(section.Number("purge_s", new(0, 3600)) ?? 0),
        };
        if (board.RangeV is not (1 or 20))
            section.Refuse("range_v", "range_v must be 1 or 20, as the board's jumpers are set to LV or HV.");
        if (section.Has("purge_pin") != section.Has("purge_s"))
        {
            section.Refuse(
                section.Has("purge_s") ? "purge_s" : "purge_pin",
                "purge_pin and purge_s go together: the output that opens the valve, and how long the paths take to clear.");
        }

        if (!isTimingSound)
            return board;
        var captureMs = Math.Ceiling(RedPitayaPlan.CaptureS(station.Layout) * 1000);
        if (RedPitayaFit.ProblemWith(station.Layout) is { } problem)
            section.Refuse("model", problem);
        else if (board.FrameInterval?.TotalMilliseconds < captureMs)
            section.Refuse("frame_interval_ms", $"frame_interval_ms must be at least {captureMs}, which one capture may take.");
        return board;
    }

    private static ImmutableArray<int> ReadChannels(Section section, (int First, int Last) inputs, int paths)
    {
        var stated = section.Numbers("channels", new(inputs.First, inputs.Last));
        if (paths > inputs.Last - inputs.First + 1)
            section.Refuse(
                "model", $"the station has {paths} paths, and this digitiser {inputs.Last - inputs.First + 1} inputs.");
        else if (stated is not null && (!stated.All(double.IsInteger) || stated.Distinct().Count() != stated.Length))
            section.Refuse("channels", "channels must be whole numbers, each different.");
        else if (stated is not null && stated.Length != paths)
            section.Refuse("channels", $"channels lists {Wording.Count(stated.Length, "input")}, and the station has "
                + $"{Wording.Count(paths, "path")}. Give one for each, in the paths' order.");
        return [.. stated?.Select(channel => (int)channel) ?? Enumerable.Range(inputs.First, paths)];
    }
}
