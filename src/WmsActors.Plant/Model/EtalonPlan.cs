namespace WmsActors.Plant.Model;

/// <summary>A detector behind an etalon, sampled with the paths and at their rate.</summary>
/// <param name="Lasers">The lasers whose light passes it, by their places in the firing order.</param>
public sealed record EtalonPlan(double FreeSpectralRangePerCm, ImmutableArray<int> Lasers)
{
    /// <summary>The digitiser's input; null in a simulated station.</summary>
    public int? Channel { get; init; }

    /// <summary>How far a depth may be from the stated one, as a fraction, before results ask for maintenance.</summary>
    public double MaxDepthDrift { get; init; } = 0.1;
}
