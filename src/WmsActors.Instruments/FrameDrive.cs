using WmsActors.Plant.Model;
using WmsActors.Signals;
using WmsActors.Spectroscopy.Observations;

namespace WmsActors.Instruments;

/// <summary>What the function generator plays: the frame's timing, and each laser's amplitudes.</summary>
public sealed record FrameDrive(FrameLayout Layout, ImmutableArray<LaserDrive> Lasers)
{
    // A laser stays on a little past its last scan, where nothing is measured. Otherwise the least difference between the
    // generator's clock and the digitiser's would put a dark sample into that scan, which reads as a blocked beam.
    private double OverrunS => Math.Min(2 / Layout.ModulationHz, Layout.DarkMs > 0 ? Layout.DarkMs / 10_000 : double.MaxValue);

    /// <summary>The drive that gives a station's lasers their stated sweeps.</summary>
    public static FrameDrive For(StationPlan station) => new(station.Layout, [.. station.Lasers.Select(LaserDrive.For)]);

    /// <summary>The voltage at a laser's modulation input, at a time from the start of the frame.</summary>
    public double VoltsAt(int laser, double timeS)
    {
        // Keeps rounding from moving a point that lies on the edge of a turn, or of a ramp, to its other side.
        const double Slack = 1e-9;
        var (drive, turnS) = (Lasers[laser], timeS - laser * Layout.TurnS);
        turnS += turnS * Layout.ScanHz < -Slack ? Layout.FrameS : 0;
        if (turnS >= Layout.ScansPerLaser / Layout.ScanHz + OverrunS)
            return drive.IdleV;

        // A scan starts at the highest wavenumber, which is the lowest current.
        var place = Layout.ScanShape.PlaceAt(Math.Min(turnS * Layout.ScanHz + Slack, Layout.ScansPerLaser - Slack));
        return drive.ModulationV * double.SinPi(2 * turnS * Layout.ModulationHz) - drive.ScanV * place;
    }
}

/// <summary>The amplitudes on one laser's channel of the function generator. At 0 V the laser has its bias.</summary>
public sealed record LaserDrive(double ScanV, double ModulationV)
{
    // How far a volt tunes a laser that has no controller, and so is simulated.
    private const double SimulatedTuningPerCmPerV = 0.5;

    /// <summary>The level outside the laser's turn, which holds it below threshold.</summary>
    public double IdleV { get; init; }

    public static LaserDrive For(LaserPlan laser) => laser.Controller is { ModulationGainMaPerV: var gain } controller
        ? new(controller.ScanMa / gain, controller.ModulationMa / gain) { IdleV = (controller.IdleMa - controller.BiasMa) / gain }
        : new(
            laser.Settings.Sweep.ScanDepthPerCm / SimulatedTuningPerCmPerV,
            laser.Settings.Sweep.ModulationDepthPerCm / SimulatedTuningPerCmPerV);

    /// <summary>These amplitudes, as fractions of those that give a laser its stated sweep.</summary>
    public (double Scan, double Modulation) SharesOf(LaserPlan laser)
    {
        var stated = For(laser);
        return (ScanV / stated.ScanV, ModulationV / stated.ModulationV);
    }
}
