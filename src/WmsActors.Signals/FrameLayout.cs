using WmsActors.Spectroscopy.Observations;

namespace WmsActors.Signals;

/// <summary>The timing of one time-multiplexed frame: for each laser in turn, its scans and then a dark gap.</summary>
/// <param name="SampleRateHz">The digitiser's rate.</param>
/// <param name="ScanHz">Scans a second.</param>
/// <param name="ModulationHz">The modulation frequency; it need not divide the sample rate.</param>
/// <param name="LaserCount">Lasers that take turns.</param>
/// <param name="ScansPerLaser">Scans in each turn, settling scans included.</param>
/// <param name="SettlingScans">Scans discarded at the start of each turn.</param>
/// <param name="DarkMs">The gap after each turn; may be 0.</param>
/// <param name="ScanShape">The course of a scan.</param>
public sealed record FrameLayout(
    double SampleRateHz,
    double ScanHz,
    double ModulationHz,
    int LaserCount,
    int ScansPerLaser,
    int SettlingScans,
    double DarkMs,
    ScanShape ScanShape = ScanShape.Sine)
{
    /// <summary>The fewest modulation periods in a scan: the demodulator's filter alone spans 14.</summary>
    public const int MinPeriodsPerScan = 30;

    /// <summary>The longest frame, in samples.</summary>
    public const int MaxSamplesPerFrame = 1 << 24;

    // Keeps a product such as 0.06 × 1e6 from rounding down to one sample less.
    private const double RoundingSlack = 1e-6;

    /// <summary>The length of one laser's turn, its dark gap included.</summary>
    public double TurnS => ScansPerLaser / ScanHz + DarkMs / 1000;

    /// <summary>The length of a frame.</summary>
    public double FrameS => LaserCount * TurnS;

    /// <summary>The whole samples in a frame.</summary>
    public int SamplesPerFrame => (int)SampleAt(FrameS);

    /// <summary>The highest even order whose band lies below the Nyquist frequency.</summary>
    public int HighestOrder => 2 * (int)Math.Min(Math.Floor((SampleRateHz / 2 / ModulationHz - 0.5) / 2), 1e6);

    /// <summary>
    /// Where a frame starts in an unbroken capture. A sample is skipped now and then when frames are not a whole number long.
    /// </summary>
    public long FirstSampleOf(long frame) => SampleAt(frame * FrameS);

    internal long SampleAt(double timeS) => (long)Math.Floor(timeS * SampleRateHz + RoundingSlack);
}
