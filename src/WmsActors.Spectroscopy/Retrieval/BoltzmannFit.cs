using WmsActors.Spectroscopy.Lines;

namespace WmsActors.Spectroscopy.Retrieval;

/// <summary>A temperature or a mole fraction.</summary>
internal readonly record struct Estimate(double Value, Deviations Sd);

/// <summary>What the areas say of the gas.</summary>
/// <param name="Temperature">Measured, or as stated for the path.</param>
/// <param name="Sensitivity">The relative change in the widest pair's area ratio for a relative change in temperature; null if
/// that was stated.</param>
/// <param name="Bend">The root mean square of the Boltzmann plot's residuals, in standard deviations; 0 with two lasers.</param>
/// <param name="InRange">False when the areas ask for a temperature beyond the partition sums, where this one stopped.</param>
internal sealed record GasEstimate(
    Estimate Temperature, double? Sensitivity, double Bend, bool InRange, ImmutableSortedDictionary<string, Estimate> Species)
{
    /// <summary>The gas to assume for line shapes.</summary>
    public Gas ToGas(RetrievalSettings settings) => new(Temperature.Value, settings.PressureAtm, settings.LengthCm,
        Species.ToDictionary(entry => entry.Key, entry => Math.Min(entry.Value.Value, 1)));
}

/// <summary>
/// Temperature and mole fractions from areas. Each area is A = x·P·L·S(T), so ln A - ln S(T) is alike for all lasers on one
/// species only at the true temperature. With two lasers this is two-line thermometry; with more, a weighted fit.
/// </summary>
internal sealed class BoltzmannFit
{
    // Closer lower states than this make no thermometer.
    private const double LeastEnergyGapPerCm = 100;
    private const double StartK = 1000;

    private readonly (TargetLines Targets, AreaEstimate Area)[] _lasers;
    private readonly double _coldestK, _hottestK;

    // Each laser's share of its species' weighted mean.
    private readonly double[] _shares;

    private BoltzmannFit((TargetLines Targets, AreaEstimate Area)[] lasers)
    {
        _lasers = lasers;
        (_coldestK, _hottestK) =
            (lasers.Max(laser => laser.Targets.MinTemperatureK), lasers.Min(laser => laser.Targets.MaxTemperatureK));
        _shares = [.. lasers.Select(
            (own, i) => Weight(i) / Enumerable.Range(0, lasers.Length).Where(k => SameSpecies(i, k)).Sum(Weight))];
    }

    /// <summary>Whether some species has two lasers whose lower states are far enough apart.</summary>
    public static bool MeasuresTemperature(IEnumerable<TargetLines> lasers) =>
        EnergyGapPerCm(lasers, StartK) >= LeastEnergyGapPerCm;

    /// <summary>Null when there is no temperature: the lasers cannot measure it, and none is stated.</summary>
    public static GasEstimate? Solve(
        (TargetLines Targets, AreaEstimate Area)[] lasers, RetrievalSettings settings, double? statedK)
    {
        if (lasers.Length == 0)
            return null;
        var fit = new BoltzmannFit(lasers);
        if (MeasuresTemperature(lasers.Select(laser => laser.Targets)))
            return fit.Measure(settings);
        if (statedK is not { } stated)
            return null;

        var temperatureK = Math.Clamp(stated, fit._coldestK, fit._hottestK);
        return new(new(temperatureK, default), null, 0, temperatureK == stated,
            fit.Amounts(temperatureK, new double[lasers.Length], settings));
    }

    // Gauss-Newton in 1/T, in which the Boltzmann plot is all but straight.
    private GasEstimate Measure(RetrievalSettings settings)
    {
        var temperatureK = Math.Clamp(StartK, _coldestK, _hottestK);
        for (var step = 0; ; step++)
        {
            var (residuals, slopes) = (Centered(LogAmounts(temperatureK)), Centered(Slopes(temperatureK)));
            var curvature = slopes.Select((slope, i) => Weight(i) * slope * slope).Sum();
            double[] influence = [.. slopes.Select((slope, i) => -Weight(i) * slope / curvature)];
            var logChange = influence.Zip(residuals, (own, residual) => own * residual).Sum();
            var next = Math.Clamp(logChange < 1 ? temperatureK / (1 - logChange) : _hottestK, _coldestK, _hottestK);
            if (Math.Abs(next / temperatureK - 1) > 1e-9 && step < 30)
            {
                temperatureK = next;
                continue;
            }

            var spare = _lasers.Length - _lasers.DistinctBy(laser => laser.Targets.Species).Count() - 1;
            var cost = residuals.Select((residual, i) => Weight(i) * residual * residual).Sum();
            var bend = spare > 0 ? Math.Sqrt(cost / spare) : 0;
            return new(Propagate(temperatureK, influence), Sensitivity(temperatureK), bend,
                Math.Abs(logChange) < 1e-6, Amounts(temperatureK, influence, settings));
        }
    }

    private double Sensitivity(double temperatureK) =>
        LinePhysics.SecondRadiationConstantCmK * EnergyGapPerCm(_lasers.Select(laser => laser.Targets), temperatureK)
            / temperatureK;

    // The widest gap between lower states within one species.
    private static double EnergyGapPerCm(IEnumerable<TargetLines> lasers, double temperatureK)
    {
        double Energy(TargetLines laser) =>
            laser.LowerEnergyPerCm(Math.Clamp(temperatureK, laser.MinTemperatureK, laser.MaxTemperatureK));
        return lasers.GroupBy(laser => laser.Species, Energy).Select(same => same.Max() - same.Min()).DefaultIfEmpty().Max();
    }

    private ImmutableSortedDictionary<string, Estimate> Amounts(
        double temperatureK, double[] temperatureInfluence, RetrievalSettings settings)
    {
        var (logAmounts, slopes) = (LogAmounts(temperatureK), Slopes(temperatureK));
        return Enumerable.Range(0, _lasers.Length).DistinctBy(i => _lasers[i].Targets.Species).ToImmutableSortedDictionary(
            i => _lasers[i].Targets.Species,
            i => Propagate(
                Math.Exp(SpeciesMean(logAmounts, i)) / (settings.PressureAtm * settings.LengthCm),
                [.. temperatureInfluence.Select(
                    (own, k) => (SameSpecies(i, k) ? _shares[k] : 0) + SpeciesMean(slopes, i) * own)]),
            StringComparer.Ordinal);
    }

    // The influence is the relative change in the value for a relative change in each area.
    private Estimate Propagate(double value, double[] influence)
    {
        double Sum(Func<Deviations, double> part) =>
            Math.Sqrt(influence.Select((own, i) => Math.Pow(own * part(_lasers[i].Area.Sd), 2)).Sum());
        return new(value, new(Sum(sd => sd.Scatter), Sum(sd => sd.Noise), Sum(sd => sd.Total)));
    }

    private double[] LogAmounts(double temperatureK) =>
        Array.ConvertAll(_lasers,
            laser => laser.Area.LogAreaAt(temperatureK) - Math.Log(laser.Targets.StrengthPerCm2Atm(temperatureK)));

    private double[] Slopes(double temperatureK)
    {
        double colder = Math.Max(temperatureK * 0.9999, _coldestK), hotter = Math.Min(temperatureK * 1.0001, _hottestK);
        return [.. LogAmounts(hotter).Zip(LogAmounts(colder), (hot, cold) => (hot - cold) / Math.Log(hotter / colder))];
    }

    private double[] Centered(double[] values) => [.. values.Select((value, i) => value - SpeciesMean(values, i))];

    private double SpeciesMean(double[] values, int i)
    {
        var mean = 0.0;
        for (var k = 0; k < values.Length; k++)
            mean += SameSpecies(i, k) ? _shares[k] * values[k] : 0;
        return mean;
    }

    private double Weight(int i) => 1 / (Math.Pow(_lasers[i].Area.Sd.Total, 2) + Math.Pow(Limits.LineStrengthSd, 2));

    private bool SameSpecies(int i, int k) => _lasers[i].Targets.Species == _lasers[k].Targets.Species;
}
