namespace WmsActors.Spectroscopy.Retrieval;

/// <summary>Relative standard deviations of a value, each including the one before.</summary>
/// <param name="Scatter">From the noise of the frames: what varies from one result to the next.</param>
/// <param name="Noise">With the background's noise, which all results share.</param>
/// <param name="Total">With what the method cannot pin down.</param>
internal readonly record struct Deviations(double Scatter, double Noise, double Total);

/// <summary>
/// The fall in χ² that the likeliest etalon fringe would bring, and the change in ln A that would come with it.
/// </summary>
internal readonly record struct FringeEvidence(double Gain, double AreaChange);

/// <summary>The area of one laser's target lines, by any method.</summary>
internal sealed record AreaEstimate(double AreaPerCm, Deviations Sd)
{
    /// <summary>The temperature that a fit assumed for its line shapes.</summary>
    public double? AssumedTemperatureK { get; init; }

    /// <summary>d ln A / d ln T of that assumption.</summary>
    public double TemperatureSlope { get; init; }

    /// <summary>The residual beyond noise, as a share of the 2f peak.</summary>
    public double Misfit { get; init; }

    /// <summary>χ² of the priors: how far the lines had to be bent from the list.</summary>
    public double Strain { get; init; }

    /// <summary>χ² in all, for choosing between starts.</summary>
    public double Cost { get; init; }

    /// <summary>Worked out only for the last round of a fit.</summary>
    public required Lazy<LineShape> Shape { get; init; }

    /// <summary>Likewise; null for a method that does not look.</summary>
    public Lazy<FringeEvidence>? Fringe { get; init; }

    /// <summary>ln A as it would have come out had the fit assumed another temperature.</summary>
    public double LogAreaAt(double temperatureK) =>
        Math.Log(AreaPerCm) + (AssumedTemperatureK is { } assumed ? TemperatureSlope * Math.Log(temperatureK / assumed) : 0);
}

/// <summary>
/// The target lines' width, their centre as an offset from the laser's, and the gas's 0f where the line was crossed.
/// </summary>
internal sealed record LineShape(double FwhmPerCm, double OffsetPerCm, double MeanAbsorbance)
{
    /// <summary>The collisional widths found, divided by the listed ones.</summary>
    public double WidthScale { get; init; } = 1;
}
