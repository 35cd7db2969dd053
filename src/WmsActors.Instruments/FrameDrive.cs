using WmsActors.Plant.Model;
using WmsActors.Signals;

namespace WmsActors.Instruments;

/// <summary>What the function generator plays: the frame's timing, and each laser's amplitudes.</summary>
public sealed record FrameDrive(FrameLayout Layout, ImmutableArray<LaserDrive> Lasers)
{
    /// <summary>How far a volt of drive tunes a simulated laser.</summary>
    public const double TuningPerCmPerV = 0.5;

    /// <summary>The drive that gives a station's lasers their stated sweeps.</summary>
    public static FrameDrive For(StationPlan station) => new(station.Layout, [.. station.Lasers.Select(laser => new LaserDrive(
        laser.Settings.Sweep.ScanDepthPerCm / TuningPerCmPerV,
        laser.Settings.Sweep.ModulationDepthPerCm / TuningPerCmPerV))]);
}

/// <summary>The amplitudes on one laser's channel of the function generator.</summary>
public sealed record LaserDrive(double ScanV, double ModulationV);
