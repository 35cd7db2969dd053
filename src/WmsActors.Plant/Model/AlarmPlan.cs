namespace WmsActors.Plant.Model;

/// <summary>An alarm of one path: limits on a quantity, or the loss of its measurement.</summary>
/// <param name="Quantity">A column of the result, or <see cref="Transmission"/>; null for a loss.</param>
/// <param name="DelayS">How long the condition must hold before the alarm is raised.</param>
public sealed record AlarmPlan(string Name, string? Quantity, double DelayS)
{
    /// <summary>The quantity that is the transmission of the weakest laser.</summary>
    public const string Transmission = "transmission";

    public bool IsLoss => Quantity is null;

    public double? High { get; init; }

    public double? Low { get; init; }

    /// <summary>How far inside its limits the quantity must return for the alarm to clear.</summary>
    public double Hysteresis { get; init; }
}
