namespace WmsActors.Plant.Model;

/// <summary>A station's <c>simulate</c> table: its simulated function generator and DAQ card.</summary>
public sealed record StationSimulation
{
    public int Seed { get; init; } = 1;

    /// <summary>The gas of the paths that have a place, instead of their own.</summary>
    public FieldSimulation? Field { get; init; }

    /// <summary>
    /// If not 0, the card makes so many frames when it is armed and then plays them in a loop, at the cost of a copy.
    /// </summary>
    public int PremadeFrames { get; init; }

    /// <summary>White noise in each sample. At the default laser power of 1 V this is the paper's level.</summary>
    public double NoiseV { get; init; } = 1e-4;

    /// <summary>The converter's resolution, from 8 to 16.</summary>
    public int Bits { get; init; } = 14;

    /// <summary>The converter spans plus and minus this.</summary>
    public double RangeV { get; init; } = 2.5;

    public double OffsetV { get; init; } = 0.012;

    /// <summary>The generator's true modulation frequency, divided by the stated one, less 1.</summary>
    public double ModulationError { get; init; }

    /// <summary>Whether the modulation restarts with each frame; otherwise it runs on, and its phase walks.</summary>
    public bool ModulationLocked { get; init; } = true;

    /// <summary>Whether the paths are purged for a background before measuring.</summary>
    public bool Background { get; init; } = true;

    /// <summary>How long before the run that background counts as recorded.</summary>
    public double BackgroundAgeH { get; init; }
}
