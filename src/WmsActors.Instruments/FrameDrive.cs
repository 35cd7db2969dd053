using WmsActors.Plant.Model;
using WmsActors.Signals;
using WmsActors.Spectroscopy.Observations;

namespace WmsActors.Instruments;

/// <summary>What the function generator plays: the frame's timing, and each laser's amplitudes.</summary>
public sealed record FrameDrive(FrameLayout Layout, ImmutableArray<LaserDrive> Lasers)
{
    /// <summary>The drive that gives a station's lasers their stated sweeps.</summary>
    public static FrameDrive For(StationPlan station) => new(station.Layout, [.. station.Lasers.Select(LaserDrive.For)]);

    /// <summary>The voltage at a laser's modulation input, at a time from the start of the frame.</summary>
    public double VoltsAt(int laser, double timeS)
    {
        // Keeps rounding from moving a point that lies on the edge of a turn, or of a ramp, to its other side.
        const double Slack = 1e-9;
        var (drive, turnS) = (Lasers[laser], timeS - laser * Layout.TurnS);
        var scans = turnS * Layout.ScanHz + Slack;

        // A scan starts at the highest wavenumber, which is the lowest current.
        return scans < 0 || scans >= Layout.ScansPerLaser
            ? drive.IdleV
            : drive.ModulationV * double.SinPi(2 * turnS * Layout.ModulationHz) - drive.ScanV * Layout.ScanShape.PlaceAt(scans);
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
