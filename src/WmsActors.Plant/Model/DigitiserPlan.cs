using WmsActors.Signals;

namespace WmsActors.Plant.Model;

/// <summary>A station's digitiser.</summary>
/// <param name="Channels">The input of each path, in the station's order, by the instrument's own numbers.</param>
/// <param name="RangeV">The inputs span plus and minus this.</param>
public abstract record DigitiserPlan(ImmutableArray<int> Channels, double RangeV)
{
    /// <summary>
    /// The time from one frame that it takes to the next. Those in between are not lost: it never could take them.
    /// </summary>
    public abstract double FrameIntervalS(FrameLayout layout);
}

/// <summary>A card of the NI-SCOPE library, such as the PXIe-5170R.</summary>
/// <param name="Resource">Its name in NI's software.</param>
public sealed record NiScopePlan(string Resource, ImmutableArray<int> Channels, double RangeV) : DigitiserPlan(Channels, RangeV)
{
    // Between records a card is deaf for some microseconds. The demodulator never reads the last 5% of a dark gap.
    private const double RearmS = 50e-6, SpareShareOfDark = 0.04;

    public double InputOhm { get; init; } = 50;

    /// <summary>The PFI line that the generator's sync output is wired to.</summary>
    public int TriggerPfi { get; init; }

    /// <summary>The samples of a record: where it can, it ends early enough for the card to catch the next trigger.</summary>
    public static int RecordSamples(FrameLayout layout) =>
        layout.SamplesPerFrame - (HasTimeToRearm(layout) ? SpareSamples(layout) : 0);

    public override double FrameIntervalS(FrameLayout layout) => layout.FrameS * (HasTimeToRearm(layout)
        ? 1
        : 1 + Math.Ceiling(RearmS / layout.FrameS));

    private static int SpareSamples(FrameLayout layout) => (int)(SpareShareOfDark * layout.DarkMs / 1000 * layout.SampleRateHz);

    private static bool HasTimeToRearm(FrameLayout layout) => SpareSamples(layout) >= RearmS * layout.SampleRateHz;
}

/// <summary>A Red Pitaya STEMlab 125-14, which takes one frame at a time and then has to be read out.</summary>
public sealed record RedPitayaPlan(InstrumentLink Link, ImmutableArray<int> Channels, double RangeV)
    : DigitiserPlan(Channels, RangeV)
{
    public const double ClockHz = 125e6;
    public const int BufferSamples = 16_384;
    public const int MaxDecimation = 65_536;

    private const double UsualReadOutS = 0.2;

    /// <summary>By default, time to wait for a trigger, fill the buffer and read it.</summary>
    public TimeSpan? FrameInterval { get; init; }

    /// <summary>The n of the output DIOn_P that opens a purge valve; null where there is none.</summary>
    public int? PurgePin { get; init; }

    /// <summary>How long the paths take to clear, and to fill again.</summary>
    public TimeSpan PurgeTime { get; init; }

    public static bool CanDecimateBy(int factor) => factor is 1 or 2 or 4 or 8 or (>= 16 and <= MaxDecimation);

    public static int DecimationFor(FrameLayout layout) => (int)Math.Min(Math.Round(ClockHz / layout.SampleRateHz), int.MaxValue);

    /// <summary>The longest that a capture takes: a frame until the trigger, and then the whole buffer.</summary>
    public static double CaptureS(FrameLayout layout) => layout.FrameS + BufferSamples / layout.SampleRateHz;

    public override double FrameIntervalS(FrameLayout layout) =>
        FrameInterval?.TotalSeconds ?? Math.Round(CaptureS(layout) + UsualReadOutS, 3);
}
