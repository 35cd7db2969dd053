namespace WmsActors.Plant.Model;

/// <summary>A laser's <c>simulate</c> table: how the simulated diode answers its drive.</summary>
public sealed record LaserSimulation
{
    /// <summary>The detector signal at mid-scan through a clear path.</summary>
    public double PowerV { get; init; } = 1;

    /// <summary>The true wavenumber at mid-scan, less the stated one.</summary>
    public double OffsetPerCm { get; init; }

    public double DriftPerCmPerH { get; init; }

    public double ModulationPhaseRad { get; init; } = 0.7;

    public double ScanLagRad { get; init; } = 0.15;

    /// <summary>The scan's second harmonic, as a fraction of its amplitude.</summary>
    public double ScanBend { get; init; }

    /// <summary>The true modulation depth, divided by the stated one.</summary>
    public double DepthScale { get; init; } = 1;

    /// <summary>What is added to <see cref="DepthScale"/> in an hour.</summary>
    public double DepthDriftPerH { get; init; }

    /// <summary>When the controller trips on its voltage limit, once. Times count from when the rack was made.</summary>
    public double? TripAtS { get; init; }

    public double? InterlockOpenFromS { get; init; }

    /// <summary>By default for good.</summary>
    public double? InterlockOpenForS { get; init; }

    /// <summary>The intensity's relative swing over the scan.</summary>
    public double ScanIntensity { get; init; } = 0.15;

    /// <summary>The intensity modulation i1 of equation 2.</summary>
    public double ModulationIntensity { get; init; } = 0.12;

    /// <summary>The intensity modulation i2 of equation 2.</summary>
    public double NonlinearIntensity { get; init; } = 0.002;

    /// <summary>The phase ψ1 of equation 2.</summary>
    public double IntensityPhaseRad { get; init; } = 3.8;

    /// <summary>The time constant of the thermal chirp after the laser is switched on.</summary>
    public double SettlingMs { get; init; } = 1;
}
