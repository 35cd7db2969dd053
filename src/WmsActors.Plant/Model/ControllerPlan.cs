namespace WmsActors.Plant.Model;

/// <summary>One laser's controller, an SRS LDC501, with the currents and limits of its diode.</summary>
public sealed record ControllerPlan(InstrumentLink Link)
{
    /// <summary>
    /// The gain of the modulation input on the high range, which is the largest that is reported for the model.
    /// </summary>
    public const double LargestGainMaPerV = 50;

    // For the tolerances of amplitude and gain, and the overshoot of a step; and for the generator's offset error.
    private const double DriveTolerance = 1.1, OffsetErrorV = 0.02;

    /// <summary>The output of the generator that is wired to its modulation input, from 1.</summary>
    public required int GeneratorChannel { get; init; }

    /// <summary>What the diode may never be given. It is also the controller's hardware clamp.</summary>
    public required double CurrentLimitMa { get; init; }

    public required double VoltageLimitV { get; init; }

    /// <summary>The diode is dark below this.</summary>
    public required double ThresholdMa { get; init; }

    /// <summary>The controller's set point: the current at mid-scan, and whenever the generator is off.</summary>
    public required double BiasMa { get; init; }

    /// <summary>The scan's amplitude. The drive is stated in mA so that a depth, once measured, does not change it.</summary>
    public required double ScanMa { get; init; }

    /// <summary>The modulation's amplitude.</summary>
    public required double ModulationMa { get; init; }

    /// <summary>The current outside the laser's turn: below threshold, and not negative.</summary>
    public required double IdleMa { get; init; }

    public required CurrentRange Range { get; init; }

    public required double ModulationGainMaPerV { get; init; }

    /// <summary>The impedance of the modulation input, which the generator is told is its load.</summary>
    public double InputOhm { get; init; } = 2000;

    /// <summary>The set point, before any trim.</summary>
    public required double TemperatureC { get; init; }

    public required double MinTemperatureC { get; init; }

    public required double MaxTemperatureC { get; init; }

    public required double TecLimitA { get; init; }

    public required double TecLimitV { get; init; }

    /// <summary>The temperature is stable when it has been this near its set point for <see cref="StableFor"/>.</summary>
    public double StableWithinK { get; init; } = 0.02;

    public TimeSpan StableFor { get; init; } = TimeSpan.FromSeconds(5);

    /// <summary>What the generator must put out with no load, to give this much at the modulation input.</summary>
    public double OpenCircuitV(double inputV) => inputV * (InputOhm + GeneratorPlan.SourceOhm) / InputOhm;

    /// <summary>
    /// The most that the diode could be asked for when the drive peaks at <paramref name="driveV"/>. It trusts neither the
    /// input's impedance (with none, 50 ohm would double the voltage) nor a gain below the model's largest.
    /// </summary>
    public double WorstCurrentMa(double driveV) =>
        BiasMa + (OpenCircuitV(driveV) * DriveTolerance + OffsetErrorV) * Math.Max(ModulationGainMaPerV, LargestGainMaPerV);

    /// <summary>The same for the stated scan and modulation.</summary>
    public double WorstCurrentMa() => WorstCurrentMa((ScanMa + ModulationMa) / ModulationGainMaPerV);
}

/// <summary>A range of the LDC501, by its full scale in mA.</summary>
public enum CurrentRange
{
    Low = 250,
    High = 500,
}
