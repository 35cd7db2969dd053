using WmsActors.Plant.Model;

namespace WmsActors.Instruments.Emulators;

/// <summary>One channel of the emulated generator and the signal that it makes. The defaults are those after a reset.</summary>
/// <remarks>
/// Voltages are kept as they are with no load, since the load setting changes only how they are counted.
/// </remarks>
internal sealed record GeneratorChannel
{
    public const int TopCode = (1 << 14) - 1;

    public bool IsOn { get; init; }

    public bool HasSync { get; init; } = true;

    public double LoadOhm { get; init; } = 50;

    public string Function { get; init; } = "SIN";

    public double FrequencyHz { get; init; } = 1000;

    public double OpenVpp { get; init; } = 10;

    public double OpenOffsetV { get; init; }

    public double PhaseDegrees { get; init; }

    public double RampSymmetry { get; init; } = 0.5;

    public ushort[] Codes { get; init; } = new ushort[8];

    /// <summary>
    /// Whether <see cref="Codes"/> are played at <see cref="RateHz"/>, rather than all of them at <see cref="FrequencyHz"/>.
    /// </summary>
    public bool IsPointByPoint { get; init; }

    public double RateHz { get; init; } = 20e6;

    public bool IsSumming { get; init; }

    public double SumHz { get; init; } = 1000;

    public double SumShare { get; init; } = 0.1;

    public bool IsBursting { get; init; }

    /// <summary>When its waveform last began, on the bench's clock.</summary>
    public double StartedAtS { get; init; }

    /// <summary>The share of its voltage that it believes reaches the load.</summary>
    public double CountedShare => 1 / (1 + GeneratorPlan.SourceOhm / LoadOhm);

    public double PeriodS => Function == "USER" && IsPointByPoint ? Codes.Length / RateHz : 1 / FrequencyHz;

    /// <summary>The highest voltage that it puts out.</summary>
    public double PeakOpenV => IsOn ? OpenOffsetV + OpenVpp / 2 * (HighestLevel + (IsSumming ? SumShare : 0)) : 0;

    private double HighestLevel => Function switch { "DC" => 0, "USER" => Level(Codes.Max()), _ => 1 };

    /// <param name="timeS">Since its waveform began.</param>
    public double OpenVoltsAt(double timeS)
    {
        if (!IsOn)
            return 0;
        var cycle = timeS / PeriodS + PhaseDegrees / 360;
        var sum = IsSumming ? SumShare * double.SinPi(2 * SumHz * timeS) : 0;
        return OpenOffsetV + OpenVpp / 2 * (ShapeAt(cycle - Math.Floor(cycle)) + sum);
    }

    private static double Level(double code) => 2 * code / TopCode - 1;

    private double ShapeAt(double cycle)
    {
        var point = Math.Min((int)(cycle * Codes.Length), Codes.Length - 1);
        return Function switch
        {
            "SIN" => double.SinPi(2 * cycle),
            "SQU" => cycle < 0.5 ? 1 : -1,
            "RAMP" => 2 * (cycle < RampSymmetry ? cycle / RampSymmetry : (1 - cycle) / (1 - RampSymmetry)) - 1,

            // Straight lines between the points stand in for the output filter.
            "USER" => Level(double.Lerp(Codes[point], Codes[(point + 1) % Codes.Length], cycle * Codes.Length - point)),
            _ => 0,
        };
    }
}
