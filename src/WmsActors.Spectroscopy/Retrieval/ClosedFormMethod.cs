using WmsActors.Spectroscopy.ClosedForms;
using WmsActors.Spectroscopy.Fitting;
using WmsActors.Spectroscopy.Lines;
using WmsActors.Spectroscopy.Observations;
using WmsActors.Spectroscopy.Shapes;

namespace WmsActors.Spectroscopy.Retrieval;

/// <summary>
/// The methods that use peaks alone. Their values are the paper's; but peaks cannot tell when they mislead, so two checks
/// that do use the line list decide the status.
/// </summary>
internal static class ClosedFormMethod
{
    // What blends and the pseudo-Voigt shape cost an area at best.
    private const double ModelSd = 0.01;

    /// <param name="fits">Without a background, the fits that modelled the laser's own harmonics.</param>
    public static Solution Solve(ImmutableArray<LaserSolution> screened, RetrievalSettings settings, ILineFit?[]? fits)
    {
        var solution = Solution.Of(screened.Select((laser, index) => Estimate(laser, settings.Method, fits?[index] as ProfileFit)), settings);
        var gas = solution.Gas is { InRange: true } ? solution.Gas.ToGas(settings) : null;
        var unsuited = gas is not null && IsBiased(solution, gas, settings);
        return solution with
        {
            Lasers = [.. solution.Lasers.Select((laser, index) =>
            {
                if (laser.Area is null)
                    return laser;
                var misfit = (screened[index].Area ?? new ProfileFit(laser.Reading).Fit(gas))?.Misfit;
                laser = laser with { Area = laser.Area with { Misfit = misfit ?? double.PositiveInfinity } };
                return unsuited ? laser.Warn(Reasons.MethodUnsuited) : laser;
            })],
        };
    }

    public static AreaEstimate AreaOf(LaserReading laser, LineEstimate line)
    {
        var perPeak = line.NoiseGain / Math.Sqrt(laser.ScanShape.Crossings());
        return new(line.AreaPerCm, perPeak * laser.Observation.Noise, double.Hypot(Math.Min(perPeak * laser.TotalNoise, 1e3), ModelSd))
        {
            Shape = new(new LineShape(line.FwhmPerCm, laser.Observation.LinePlace * laser.Settings.Sweep.ScanDepthPerCm, line.MeanAbsorbance)),
        };
    }

    /// <summary>One closed form on peaks; <paramref name="mean"/> is the 0f peak.</summary>
    public static LineEstimate? LineOf(RetrievalMethod method, int[] orders, double[] peaks, double mean, double depthPerCm) => method switch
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

        double[] peaks = [.. reading.Orders.Zip(reading.Peaks, (order, peak) => peak - (intensityFit?.OwnHarmonicAtLine(order) ?? 0))];
        var mean = reading.Observation.CenterAbsorbance ?? 0;
        if (LineOf(method, reading.Orders, peaks, mean, reading.DepthAtLinePerCm) is not { } line)
            return laser.Fail(Reasons.NoSolution);

        // The 0f holds every loss at the windows, so this method checks it against the other two peaks.
        laser = laser with { Area = AreaOf(reading, line) };
        return method == RetrievalMethod.ZeroTwoFour && ClosedForm.Lorentz([2, 4], peaks.AsSpan(0, 2), reading.DepthAtLinePerCm) is var even
            && !(Math.Abs(mean / even?.MeanAbsorbance - 1 ?? double.NaN) < Limits.MostMeanMismatch)
            ? laser.Warn(Reasons.PoorFit)
            : laser;
    }

    // Runs the method on the exact peaks of the gas that it found. What it gets wrong there, it gets wrong here too.
    private static bool IsBiased(Solution solution, Gas gas, RetrievalSettings settings)
    {
        var again = Solution.Of(solution.Lasers.Select(laser =>
        {
            if (laser is not { Area: not null, Reading: { Targets: { } targets } reading })
                return laser;
            var spectrum = Spectrum.Of(reading.Settings.Lines, gas);
            var exact = spectrum.HarmonicsAt(targets.Within(spectrum).CentroidPerCm(), reading.DepthAtLinePerCm, [0, .. reading.Orders]);
            return LineOf(settings.Method, reading.Orders, exact[1..], exact[0], reading.DepthAtLinePerCm) is { } line
                ? laser with { Area = laser.Area with { AreaPerCm = line.AreaPerCm } }
                : laser.Fail(Reasons.NoSolution);
        }), settings).Gas;

        var allowed = Limits.Bias(settings.Method);
        return again is null || Math.Abs(again.Temperature.Value / gas.TemperatureK - 1) > allowed.Temperature
            || gas.MoleFraction.Any(species => !(Math.Abs(again.Species.GetValueOrDefault(species.Key).Value / species.Value - 1) <= allowed.MoleFraction));
    }
}
