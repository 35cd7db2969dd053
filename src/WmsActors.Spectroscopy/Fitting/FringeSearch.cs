using System.Numerics.Tensors;
using WmsActors.Spectroscopy.Observations;
using WmsActors.Spectroscopy.Retrieval;

namespace WmsActors.Spectroscopy.Fitting;

/// <summary>
/// Asks whether an etalon fringe explains the profiles better than the fit's bent lines do. A fringe whose period is near
/// the modulation's swing looks so much like a line that the fit absorbs it and leaves no residual to show.
/// </summary>
internal static class FringeSearch
{
    // Trial fringes, as the phase 2π·a/period that the modulation sweeps. Finer ones look like no line, and show as misfit.
    private const double LeastSweepRad = 0.2, MostSweepRad = 20, MostStepRad = 0.6;
    private const int MaxTrials = 100, BesselLead = 18;

    /// <summary>The likeliest trial fringe, by one linear step from the fit's minimum.</summary>
    /// <param name="offsetsPerCm">The laser's offset at each point of a profile.</param>
    public static FringeEvidence Find(DampedFit fit, int areaColumn, double dataWeight, int[] orders, double[] offsetsPerCm,
        LaserSweep sweep)
    {
        var points = offsetsPerCm.Length;
        var spanPerCm = offsetsPerCm.Max() - offsetsPerCm.Min();
        var stepRad = Math.Max(Math.Min(MostStepRad, 2 * sweep.ModulationDepthPerCm / spanPerCm), MostSweepRad / MaxTrials);
        double[] cosine = new double[orders.Length * points], sine = new double[cosine.Length];
        double[] waveCosine = new double[points], waveSine = new double[points];
        var covariance = fit.Covariance(areaColumn);
        Span<double> bessels = stackalloc double[orders[^1] + (int)MostSweepRad + BesselLead];

        List<FringeEvidence> trials = [default];
        for (var sweepRad = LeastSweepRad; sweepRad <= MostSweepRad; sweepRad += Math.Min(stepRad, sweepRad / 2))
        {
            // The even harmonic n of cos(kν) is 2·J_n(ka)·cos(kν), with the sign convention of the profiles.
            TensorPrimitives.Multiply<double>(offsetsPerCm, sweepRad / sweep.ModulationDepthPerCm, waveCosine);
            TensorPrimitives.Sin<double>(waveCosine, waveSine);
            TensorPrimitives.Cos<double>(waveCosine, waveCosine);
            BesselJ(sweepRad, bessels[..(orders[^1] + (int)sweepRad + BesselLead)]);
            for (var order = 0; order < orders.Length; order++)
            {
                var size = 2 * bessels[orders[order]] * dataWeight;
                TensorPrimitives.Multiply<double>(waveCosine, size, cosine.AsSpan(order * points, points));
                TensorPrimitives.Multiply<double>(waveSine, size, sine.AsSpan(order * points, points));
            }

            var (gain, areaChange) = fit.TryTerms(cosine, sine, covariance);
            if (gain > 0)
                trials.Add(new(gain, areaChange));
        }

        // The data cannot choose between fringes that fit almost equally well, so the most harmful of them counts.
        var best = trials.Max(trial => trial.Gain);
        return trials.Where(trial => trial.Gain >= 0.8 * best).MaxBy(trial => Math.Abs(trial.AreaChange)) with { Gain = best };
    }

    // All J_n at once by Miller's downward recurrence, scaled so that J_0 + 2·ΣJ_2k = 1. The last ones only lead up to it.
    private static void BesselJ(double x, Span<double> values)
    {
        (values[^2], values[^1]) = (1, 0);
        for (var n = values.Length - 2; n > 0; n--)
            values[n - 1] = n * (2 / x) * values[n] - values[n + 1];

        var sum = -values[0];
        for (var n = 0; n < values.Length; n += 2)
            sum += 2 * values[n];
        TensorPrimitives.Multiply(values, 1 / sum, values);
    }
}
