using WmsActors.Spectroscopy.Observations;

namespace WmsActors.Spectroscopy.Retrieval;

/// <summary>What can be said of a signal before any line is fitted.</summary>
internal static class SignalChecks
{
    /// <summary>Why a laser can give no area, or null if it may.</summary>
    public static string? Failure(LaserReading laser)
    {
        var signal = laser.Observation;
        if (laser.Orders.Length == 0)
            return CauseOf(signal.Faults);

        var values = laser.ProfileValues();
        var size = Math.Sqrt(System.Numerics.Tensors.TensorPrimitives.SumOfSquares<double>(values) / values.Length);
        if (!(size > Math.Max(Limits.LeastSignalToNoise * laser.TotalNoise, Limits.LeastSignal)))
            return signal.LightFraction < Limits.BlockedTransmission ? Reasons.BeamBlocked : Reasons.NoAbsorption;
        return null;
    }

    /// <summary>The reasons that hold for one laser, whatever becomes of its line. Noise alone has no frequency.</summary>
    public static IEnumerable<string> Warnings(LaserReading laser) =>
        Math.Abs(laser.Observation.ModulationFrequencyError) > Limits.OffFrequency && Failure(laser) is null
            ? [Reasons.ModulationOffFrequency]
            : [];

    /// <summary>The reasons that hold for the observation as a whole.</summary>
    public static IEnumerable<string> Warnings(Observation observation, RetrievalSettings settings)
    {
        foreach (var condition in observation.Conditions)
            yield return condition;
        if (observation.Background == BackgroundSource.None)
            yield return Reasons.BackgroundModelled;
        if (observation.BackgroundAgeS > settings.BackgroundMaxAgeH * 3600)
            yield return Reasons.BackgroundStale;
        if (observation.FramesUsed > 0
            && observation.FramesRejected >= Limits.RejectedShare * (observation.FramesUsed + observation.FramesRejected))
            yield return Reasons.FramesRejected;
    }

    private static string CauseOf(SignalFaults faults) =>
        faults.HasFlag(SignalFaults.FirstHarmonicMissing) ? Reasons.ModulationMismatch
        : faults.HasFlag(SignalFaults.BackgroundUnusable) ? Reasons.BackgroundUnusable
        : faults.HasFlag(SignalFaults.Saturated) ? Reasons.DetectorSaturated
        : faults.HasFlag(SignalFaults.Blocked) ? Reasons.BeamBlocked
        : Reasons.InvalidSamples;
}
