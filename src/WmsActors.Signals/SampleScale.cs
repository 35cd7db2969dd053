namespace WmsActors.Signals;

/// <summary>What a digitiser's counts mean: volts = counts × gain + offset.</summary>
/// <param name="VoltsPerCount">The gain.</param>
/// <param name="OffsetV">The voltage of count 0.</param>
public readonly record struct SampleScale(double VoltsPerCount, double OffsetV);
