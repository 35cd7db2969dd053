namespace WmsActors.Spectroscopy.Retrieval;

/// <summary>What can be said against a solution.</summary>
internal static class SolutionChecks
{
    // Between a Lorentzian's 0.64 and a Gaussian's 0.94.
    private const double PeakPerAreaWidth = 0.8;

    /// <summary>Why an area that a method found cannot stand, or null if it can.</summary>
    public static string? Failure(LaserSolution laser)
    {
        if (laser.Area is not { } area)
            return laser.Failure;
        if (area.Sd.Noise > Limits.UndetectedSd)
            return Reasons.NoAbsorption;
        if (!double.IsFinite(area.Shape.Value.FwhmPerCm + area.Shape.Value.MeanAbsorbance))
            return Reasons.NoSolution;
        if (PlaceOf(laser.Reading, area.Shape.Value) > 1)
            return Reasons.LineOutsideScan;
        return area.Misfit <= Limits.HopelessMisfit ? null : laser.Reading.LineCrossed ? Reasons.NoSolution
            : Reasons.LineOutsideScan;
    }

    /// <summary>Why the gas that the areas give cannot stand, or null if it can.</summary>
    public static string? Failure(GasEstimate? gas) => gas switch
    {
        null => null,
        { InRange: false } => Reasons.TemperatureOutOfRange,
        _ => gas.Species.Values.All(amount => amount.Value <= Limits.MostMoleFraction) ? null : Reasons.NoSolution,
    };

    public static IEnumerable<string> Warnings(
        LaserReading laser, AreaEstimate area, GasEstimate? gas, RetrievalSettings settings)
    {
        var shape = area.Shape.Value;
        if (PlaceOf(laser, shape) > Limits.EdgePlace)
            yield return Reasons.LineNearEdge;
        if (Transmission(laser, area) < settings.WeakTransmission)
            yield return Reasons.BeamWeak;
        if (!Limits.ServesModulationIndex(settings.Method, ModulationIndex(laser, area)))
            yield return Reasons.ModulationIndexOutOfRange;
        if (PeakPerAreaWidth * area.AreaPerCm / shape.FwhmPerCm > Limits.MostAbsorbance)
            yield return Reasons.AbsorptionTooStrong;
        if (Math.Abs(Math.Log(shape.WidthScale)) > Math.Log(Limits.MostWidthScale))
            yield return Reasons.WidthMismatch;

        // The less the temperature moves the areas, the less misfit it takes to move the temperature. Rigid lines cannot
        // tell fringes from real gas, so for them it is only a poor fit.
        var sensitivity = Math.Min(gas?.Sensitivity ?? 2, 2);
        var loosened = settings.Method is RetrievalMethod.Refined or RetrievalMethod.Fit2f1f
            && area.AssumedTemperatureK is not null && laser.Targets is not null;
        if (area.Misfit > (loosened ? Limits.PoorMisfit * sensitivity : Limits.PoorRigidMisfit)
            || area.Strain > Limits.PoorStrain)
            yield return Reasons.PoorFit;

        var searchedLoosened = loosened && settings.Method == RetrievalMethod.Refined;
        if (area.Fringe?.Value is { Gain: > Limits.FringeGain } fringe
            && Math.Abs(fringe.AreaChange) > (searchedLoosened ? Limits.FringeHarm : Limits.RigidFringeHarm) * sensitivity)
        {
            yield return searchedLoosened ? Reasons.Fringes : Reasons.PoorFit;
        }
    }

    public static IEnumerable<string> Warnings(GasEstimate gas, bool hasBackground, RetrievalMethod method)
    {
        if (gas.Sensitivity < Limits.LeastSensitivity)
            yield return Reasons.TemperatureInsensitive;
        if (gas.Bend > Limits.MostBend)
            yield return Reasons.NonUniformPath;
        if (gas.Temperature.Sd.Noise > Limits.ImpreciseTemperature
            || gas.Species.Values.Any(amount => amount.Sd.Noise > Limits.ImpreciseMoleFraction))
            yield return Reasons.Imprecise;
        else if (method is RetrievalMethod.Refined or RetrievalMethod.Fit2f1f && IsLoose(gas))
            yield return hasBackground ? Reasons.Imprecise : Reasons.BackgroundAmbiguous;
    }

    public static bool IsLoose(GasEstimate gas) =>
        gas.Temperature.Sd.Total > Limits.LooseTemperature
            || gas.Species.Values.Any(amount => amount.Sd.Total > Limits.LooseMoleFraction);

    public static double ModulationIndex(LaserReading laser, AreaEstimate area) =>
        2 * laser.DepthAtLinePerCm / area.Shape.Value.FwhmPerCm;

    /// <summary>The light with the gas's own absorption put back; without an area, the light as it came.</summary>
    public static double? Transmission(LaserReading laser, AreaEstimate? area) =>
        area is not null && laser.Observation.CenterAbsorbance is { } total
        ? Math.Exp(area.Shape.Value.MeanAbsorbance - total)
        : laser.Observation.LightFraction;

    // A line much wider than the scan is seen well enough from beside its centre.
    private static double PlaceOf(LaserReading laser, LineShape shape) =>
        Math.Abs(shape.OffsetPerCm) / Math.Max(laser.Settings.Sweep.ScanDepthPerCm, shape.FwhmPerCm);
}
