using WmsActors.Spectroscopy.ClosedForms;
using WmsActors.Spectroscopy.Fitting;
using WmsActors.Spectroscopy.Observations;

namespace WmsActors.Spectroscopy.Retrieval;

/// <summary>
/// The methods that use peaks alone. Their values are the paper's; but peaks cannot tell when they mislead, so a rough
/// fit of the listed lines to the profiles decides the status.
/// </summary>
internal static class ClosedFormMethod
{
    // What blends and the pseudo-Voigt shape cost an area at best.
    private const double ModelSd = 0.01;

    /// <param name="fitted">Without a background, the refined solution, whose fits modelled the laser's own harmonics.</param>
    public static Solution Solve(
        ImmutableArray<LaserSolution> screened, RetrievalSettings settings, FittedSolution? fitted)
    {
        var solution = Solution.Of(
            screened.Select((laser, index) => Estimate(laser, settings.Method, fitted?.Fits[index] as ProfileFit)), settings);
        var check = fitted?.Solution ?? new FittedMethod(solution.Lasers, settings).SolveRoughly(solution.Gas);
        var agrees = solution.Gas is null
            || (check.Gas is not null && Agree(solution.Gas, check.Gas, Limits.Bias(settings.Method)));
        return solution with { Lasers = [.. solution.Lasers.Zip(check.Lasers, (own, other) => Judge(own, other.Area, agrees))] };
    }

    public static AreaEstimate AreaOf(LaserReading laser, LineEstimate line)
    {
        var perPeak = Math.Min(line.NoiseGain, 1e12) / Math.Sqrt(laser.ScanShape.Crossings());
        return new(line.AreaPerCm,
            new(perPeak * laser.Observation.Noise, perPeak * laser.TotalNoise, double.Hypot(perPeak * laser.TotalNoise, ModelSd)))
        {
            Shape = new(new LineShape(line.FwhmPerCm, laser.Observation.LinePlace * laser.Settings.Sweep.ScanDepthPerCm,
                line.MeanAbsorbance)),
        };
    }

    /// <summary>One closed form on peaks; <paramref name="mean"/> is the 0f peak.</summary>
    private static LineEstimate? LineOf(
        RetrievalMethod method, int[] orders, double[] peaks, double mean, double depthPerCm) => method switch
        {
            RetrievalMethod.Lorentz => ClosedForm.Lorentz(orders, peaks, depthPerCm),
            RetrievalMethod.Gauss => ClosedForm.Gauss(orders, peaks, depthPerCm),
            RetrievalMethod.ZeroTwoFour => ClosedForm.Lorentz([0, 2, 4], [mean, peaks[0], peaks[1]], depthPerCm),
            _ => ClosedForm.Voigt(orders, peaks, depthPerCm),
        };

    private static LaserSolution Estimate(LaserSolution laser, RetrievalMethod method, ProfileFit? intensityFit)
    {
        var reading = laser.Reading;
        if (laser.Failure is not null)
            return laser;
        if (!reading.LineCrossed)
            return laser.Fail(Reasons.LineOutsideScan);
        if (method == RetrievalMethod.ZeroTwoFour && reading.Observation.CenterAbsorbance is null)
            return laser.Fail(Reasons.BackgroundUnusable);

        double[] peaks = [.. reading.Orders.Zip(
            reading.Peaks, (order, peak) => peak - (intensityFit?.OwnHarmonicAtLine(order) ?? 0))];
        var mean = reading.Observation.CenterAbsorbance ?? 0;
        if (LineOf(method, reading.Orders, peaks, mean, reading.DepthAtLinePerCm) is not { } line)
            return laser.Fail(Reasons.NoSolution);

        // The 0f holds every loss at the windows, so this method checks it against the other two peaks.
        laser = laser with { Area = AreaOf(reading, line) };
        if (method != RetrievalMethod.ZeroTwoFour)
            return laser;
        var evenOnly = ClosedForm.Lorentz([2, 4], peaks.AsSpan(0, 2), reading.DepthAtLinePerCm);
        return mean / evenOnly?.MeanAbsorbance is > 1 - Limits.MostMeanMismatch and < 1 + Limits.MostMeanMismatch
            ? laser
            : laser.Warn(Reasons.PoorFit);
    }

    private static LaserSolution Judge(LaserSolution laser, AreaEstimate? check, bool agrees)
    {
        if (laser.Area is not { } area)
            return laser;
        laser = laser with { Area = area with { Misfit = check?.Misfit ?? double.PositiveInfinity, Fringe = check?.Fringe } };
        return agrees ? laser : laser.Warn(Reasons.MethodUnsuited);
    }

    private static bool Agree(GasEstimate found, GasEstimate check, (double Temperature, double MoleFraction) allowed) =>
        Math.Abs(found.Temperature.Value / check.Temperature.Value - 1) <= allowed.Temperature
        && found.Species.All(species =>
            Math.Abs(species.Value.Value / check.Species.GetValueOrDefault(species.Key).Value - 1) <= allowed.MoleFraction);
}
