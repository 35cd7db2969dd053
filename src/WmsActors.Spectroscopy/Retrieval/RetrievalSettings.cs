using WmsActors.Spectroscopy.Lines;
using WmsActors.Spectroscopy.Observations;

namespace WmsActors.Spectroscopy.Retrieval;

/// <summary>All that retrieval knows of one path besides the observation.</summary>
/// <param name="Lasers">The lasers, in firing order.</param>
/// <param name="LengthCm">Length of the path through the gas.</param>
/// <param name="PressureAtm">Total pressure.</param>
public sealed record RetrievalSettings(ImmutableArray<LaserSettings> Lasers, double LengthCm, double PressureAtm)
{
    /// <summary>How areas are found.</summary>
    public RetrievalMethod Method { get; init; }

    /// <summary>The even orders to use, all of which the observation must hold.</summary>
    public ImmutableArray<int> Orders { get; init; } = [2, 4, 6, 8, 10];

    /// <summary>The course of the scan.</summary>
    public ScanShape ScanShape { get; init; }

    /// <summary>The gas temperature, used where no pair of lines measures it.</summary>
    public double? TemperatureK { get; init; }

    /// <summary>The transmission below which the beam is reported as weak.</summary>
    public double WeakTransmission { get; init; } = 0.1;

    /// <summary>The age past which a background is reported as stale.</summary>
    public double BackgroundMaxAgeH { get; init; } = 720;
}

/// <summary>One laser and the lines that it crosses.</summary>
/// <param name="Name">The laser's name in results.</param>
/// <param name="Sweep">How its wavenumber moves.</param>
/// <param name="Lines">The lines within its reach.</param>
public sealed record LaserSettings(string Name, LaserSweep Sweep, LineList Lines)
{
    /// <summary>Lines this near the centre are the target; the rest are neighbours.</summary>
    public double TargetWindowPerCm { get; init; } = 0.05;
}
