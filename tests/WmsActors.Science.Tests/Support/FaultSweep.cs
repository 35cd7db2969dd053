using WmsActors.Plant.Model;

namespace WmsActors.Science.Tests.Support;

/// <summary>Seeded benches with one fault each, at the paper's noise, from 400 to 2500 K and from 2 to 20% H2O.</summary>
internal static class FaultSweep
{
    /// <summary>Each fault at a severity from 0 (mild) to 1 (severe); the last argument is a further uniform draw.</summary>
    public static IReadOnlyDictionary<string, Func<Bench, double, double, Bench>> Faults { get; } =
        new Dictionary<string, Func<Bench, double, double, Bench>>
        {
            ["none"] = (bench, _, _) => bench,
            ["weak beam"] = (bench, severity, _) =>
                bench with { Path = bench.Path with { Transmission = Span(0.5, 1e-4, severity), GlowV = 0.05 } },
            ["blockage"] = (bench, severity, draw) =>
                bench with { Path = bench.Path with { BlockedFromS = 0.06 * draw, BlockedForS = Span(2e-6, 0.1, severity) } },
            ["saturation"] = (bench, severity, _) =>
                bench with { Path = bench.Path with { Transmission = 1.9 + 2 * severity * severity } },
            ["thin gas"] = (bench, severity, _) => bench with { Water = Span(0.02, 1e-6, severity) },
            ["drift"] = (bench, severity, draw) =>
                bench with { LastDiode = bench.Diode with { OffsetPerCm = Signed(Span(0.03, 0.8, severity), draw) } },
            ["drift of both"] = (bench, severity, draw) =>
                bench with { Diode = bench.Diode with { OffsetPerCm = Signed(Span(0.03, 0.8, severity), draw) } },
            ["frequency"] = (bench, severity, draw) =>
                bench with { Rack = bench.Rack with { ModulationError = Math.Exp(Signed(Span(1e-5, 1.2, severity), draw)) - 1 } },
            ["depth"] = (bench, severity, draw) => bench with
            {
                Lasers = [.. bench.Lasers.Select(laser => laser with
            {
                Sweep = laser.Sweep with { ModulationDepthPerCm =
                    laser.Sweep.ModulationDepthPerCm * Math.Pow(draw < 0.6 ? 0.03 : 8, severity) },
            })],
            },
            ["pressure"] = (bench, severity, draw) => bench with { PressureAtm = Math.Pow(draw < 0.5 ? 0.03 : 30, severity) },
            ["fringes"] = (bench, severity, draw) => bench with
            {
                Path = bench.Path with { FringeAmplitude = Span(3e-5, 0.05, severity), FringePeriodPerCm = Span(0.01, 3, draw) },
            },
            ["flicker"] = (bench, severity, _) =>
                bench with { Path = bench.Path with { Flicker = severity, Transmission = 0.3, GlowV = 0.2 } },
            ["heat"] = (bench, severity, _) => bench with { TemperatureK = 2400 + 1590 * severity },
            ["cold"] = (bench, severity, _) => bench with { TemperatureK = 400 - 290 * severity },
            ["no background"] = (bench, severity, _) =>
                bench with { BackgroundFrames = 0, Diode = bench.Diode with { ModulationIntensity = 0.03 + 0.4 * severity } },
        };

    public static IEnumerable<Bench> Cases(string fault, int count, int seed)
    {
        var random = new Random(seed);
        for (var index = 0; index < count; index++)
        {
            var healthy = new Bench
            {
                Noisy = true,
                TemperatureK = 400 + 2100 * random.NextDouble(),
                Water = Span(0.02, 0.2, random.NextDouble()),
                Rack = new StationSimulation { Seed = random.Next() },
                Diode = new LaserSimulation
                {
                    ModulationPhaseRad = 2 * Math.PI * random.NextDouble(),
                    IntensityPhaseRad = Math.PI * (1 + 0.5 * random.NextDouble()),
                    ScanLagRad = 0.4 * random.NextDouble(),
                },
            };
            yield return Faults[fault](healthy, (index + 0.5) / count, random.NextDouble());
        }
    }

    private static double Span(double from, double to, double share) => from * Math.Pow(to / from, share);

    private static double Signed(double size, double draw) => draw < 0.5 ? -size : size;
}
