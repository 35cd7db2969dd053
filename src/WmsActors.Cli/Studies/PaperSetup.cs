using WmsActors.Plant;
using WmsActors.Plant.Model;
using WmsActors.Signals;
using WmsActors.Spectroscopy.Observations;
using WmsActors.Spectroscopy.Retrieval;

namespace WmsActors.Cli.Studies;

/// <summary>
/// The simulation of the paper's section 3.1: its Table 1 without pressure shifts, and 20 cm of 5% H2O at 1 atm.
/// </summary>
internal static class PaperSetup
{
    /// <summary>The paper's three sets of orders.</summary>
    public static ImmutableArray<(string Name, ImmutableArray<int> Orders)> Cases { get; } =
        [("case 1: 2f to 6f", [2, 4, 6]), ("case 2: 2f to 8f", [2, 4, 6, 8]), ("case 3: 2f to 10f", [2, 4, 6, 8, 10])];

    public static ImmutableArray<LaserSettings> Lasers { get; } = [.. BuiltInPlant.Load().Stations[0].Lasers
        .Zip<LaserPlan, LaserSweep, LaserSettings>(
            [new(7185.597, 0.15, 0.131), new(7444.361, 0.15, 0.127)], (laser, sweep) => new(
            laser.Name, sweep, laser.Settings.Lines with { Lines =
                [.. laser.Settings.Lines.Lines.Select(line => line with { AirShiftPerCmAtm = 0 })] }))];

    /// <summary>
    /// A laser of constant intensity, and noise of 1e-4 of that (equation 31) on a converter too fine to matter.
    /// </summary>
    public static SimulatedPath At(double temperatureK) => At(temperatureK,
        new LaserSimulation { ScanLagRad = 0, ScanIntensity = 0, ModulationIntensity = 0, NonlinearIntensity = 0 },
            new() { Bits = 16, RangeV = 1.1 });

    /// <summary>A laser with intensity modulation, which the 2f/1f method needs, on the paper's 14-bit card.</summary>
    public static SimulatedPath AsInExperiment(double temperatureK) =>
        At(temperatureK, new LaserSimulation(), new StationSimulation());

    public static RetrievalSettings ClosedForm(this SimulatedPath path, ImmutableArray<int> orders) =>
        path.Settings with { Method = RetrievalMethod.EvenHarmonics, Orders = orders };

    private static SimulatedPath At(double temperatureK, LaserSimulation diode, StationSimulation card) => new(
        new StationPlan("paper", new FrameLayout(1e6, 100, 1e4, 2, 2, 1, 10),
            [.. Lasers.Select(laser => new LaserPlan(laser) { Simulate = diode })], [])
        {
            Simulate = card,
        },
        new PathPlan("cell", LengthCm: 20, PressureAtm: 1),
        temperatureK);
}
