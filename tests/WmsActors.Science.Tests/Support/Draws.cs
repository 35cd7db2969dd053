using WmsActors.Plant.Model;

namespace WmsActors.Science.Tests.Support;

internal static class Draws
{
    public static double Between(this Random random, double low, double high) => low + (high - low) * random.NextDouble();

    /// <summary>Any modulation phase, a scan lag up to 0.4 rad, and up to 0.02 cm⁻¹ off centre.</summary>
    public static LaserSimulation AnyDiode(this Random random) => new()
    {
        ModulationPhaseRad = random.Between(0, 2 * Math.PI),
        IntensityPhaseRad = random.Between(0, 2 * Math.PI),
        ScanLagRad = random.Between(0, 0.4),
        OffsetPerCm = random.Between(-0.02, 0.02),
    };

    /// <summary>How many times more cases to run than usual, from WMS_SWEEP_SCALE. The documented figures use 4.</summary>
    public static int Scale { get; } = int.TryParse(Environment.GetEnvironmentVariable("WMS_SWEEP_SCALE"), out var scale) ? scale
        : 1;
}
