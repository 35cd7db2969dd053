using WmsActors.Cli.Shell;
using WmsActors.Instruments;
using WmsActors.Plant.Model;

namespace WmsActors.Cli.Analysis;

/// <summary>What a station's instruments will be told to do, from the plant file alone.</summary>
internal static class RackSummary
{
    public static void Write(StationPlan station, Terminal terminal)
    {
        if (station is not { Generator: { } generator, Digitiser: { } digitiser })
            return;

        var output = terminal.Out;
        output.WriteLine($"  Generator at {generator.Link.Address}: {GeneratorPlan.PointsFor(station.Layout)} points a channel");
        foreach (var laser in station.Lasers)
        {
            var (plan, swingMa) = (laser.Controller!, laser.Controller!.ScanMa + laser.Controller.ModulationMa);
            output.WriteLine($"  Controller of {laser.Name} at {plan.Link.Address}, on channel {plan.GeneratorChannel}: "
                + $"{plan.BiasMa - swingMa:G6} to {plan.BiasMa + swingMa:G6} mA, idle at {plan.IdleMa}, "
                + $"at worst {plan.WorstCurrentMa():F1} of its limit of {plan.CurrentLimitMa}");
        }

        var place = digitiser is RedPitayaPlan board ? $"at {board.Link.Address}" : ((NiScopePlan)digitiser).Resource;
        output.WriteLine($"  Digitiser {place}: " + (station.FrameIntervalS > station.Layout.FrameS
            ? $"takes one frame every {station.FrameIntervalS * 1000:0.###} ms"
            : "takes every frame"));
        if (Racks.MissingSoftware(station) is { } missing)
            terminal.Note($"station {station.Name}: {missing}.");
    }
}
