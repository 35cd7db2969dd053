using WmsActors.Signals;

namespace WmsActors.Plant.Model;

/// <summary>A station's function generator, a RIGOL DG1062Z.</summary>
public sealed record GeneratorPlan(InstrumentLink Link)
{
    public const int Channels = 2;

    /// <summary>Its source impedance, whatever load it is told of.</summary>
    public const double SourceOhm = 50;

    /// <summary>The most that it gives into an open circuit, of either sign.</summary>
    public const double MaxOpenCircuitV = 10;

    public const double MaxRateHz = 60e6;

    /// <summary>The smallest memory that is reported for the model.</summary>
    public const int MaxPoints = 2_000_000;

    // The steps of the waveform then put 0.5% of the modulation at 199 and 201 times its frequency.
    private const int PointsPerPeriod = 200;

    /// <summary>The pause after each setting. RIGOL's support is reported to ask for 200 ms.</summary>
    public TimeSpan CommandGap { get; init; } = TimeSpan.FromMilliseconds(200);

    /// <summary>The points of the waveform that holds one frame.</summary>
    public static int PointsFor(FrameLayout layout) =>
        (int)Math.Min(Math.Min(Math.Round(layout.FrameS * layout.ModulationHz * PointsPerPeriod), MaxPoints),
            layout.FrameS * MaxRateHz);
}
