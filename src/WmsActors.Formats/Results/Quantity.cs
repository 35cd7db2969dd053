using WmsActors.Spectroscopy.Retrieval;

namespace WmsActors.Formats.Results;

/// <summary>One number of a result, such as <c>mole_fraction.H2O</c>.</summary>
public sealed record Quantity(string Name, Func<GasResult, double?> Of)
{
    /// <summary>Whether the journal keeps its minimum, mean and maximum for each minute.</summary>
    public bool HasTrend { get; init; }

    /// <summary>Whether it is the standard deviation of another.</summary>
    public bool IsScatter { get; init; }
}
