using System.Numerics.Tensors;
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
    private readonly double _coldestK, _hottestK = double.PositiveInfinity;

    // By laser: its weight; its share of its species' weight; ln A - ln S(T) at the last temperature tried, and its slope in ln
    // T.
    private readonly double[] _weights, _shares, _logAmounts, _slopes;

    private BoltzmannFit((TargetLines Targets, AreaEstimate Area)[] lasers)
    {
        var count = lasers.Length;
        (_lasers, _weights, _shares) = (lasers, new double[count], new double[count]);
        (_logAmounts, _slopes) = (new double[count], new double[count]);
        for (var i = 0; i < count; i++)
        {
            var (targets, area) = lasers[i];
            (_coldestK, _hottestK) = (Math.Max(_coldestK, targets.MinTemperatureK), Math.Min(_hottestK, targets.MaxTemperatureK));
            _weights[i] = 1 / (area.Sd.Total * area.Sd.Total + Limits.LineStrengthSd * Limits.LineStrengthSd);
        }

        for (var i = 0; i < count; i++)
        {
            var ofSpecies = 0.0;
            for (var k = 0; k < count; k++)
                ofSpecies += SameSpecies(i, k) ? _weights[k] : 0;
            _shares[i] = _weights[i] / ofSpecies;
        }
    }

    /// <summary>Whether some species has two lasers whose lower states are far enough apart.</summary>
    public static bool MeasuresTemperature(IEnumerable<TargetLines> lasers) =>
        EnergyGapPerCm([.. lasers], StartK) >= LeastEnergyGapPerCm;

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
        fit.PlotAt(temperatureK);
        return new(new(temperatureK, default), null, 0, temperatureK == stated, fit.Amounts(new double[lasers.Length], settings));
    }

    // The widest gap between lower states within one species.
    private static double EnergyGapPerCm(TargetLines[] lasers, double temperatureK)
    {
        var energies = Array.ConvertAll(
            lasers, laser => laser.LowerEnergyPerCm(Math.Clamp(temperatureK, laser.MinTemperatureK, laser.MaxTemperatureK)));
        var gap = 0.0;
        for (var i = 0; i < lasers.Length; i++)
        {
            for (var k = 0; k < i; k++)
                gap = lasers[i].Species == lasers[k].Species ? Math.Max(gap, Math.Abs(energies[i] - energies[k])) : gap;
        }

        return gap;
    }

    // Gauss-Newton in 1/T, in which the Boltzmann plot is all but straight.
    private GasEstimate Measure(RetrievalSettings settings)
    {
        var (temperatureK, influence) = (Math.Clamp(StartK, _coldestK, _hottestK), new double[_lasers.Length]);
        for (var step = 0; ; step++)
        {
            PlotAt(temperatureK);
            double curvature = 0, pull = 0, cost = 0;
            for (var i = 0; i < _lasers.Length; i++)
            {
                double residual = _logAmounts[i] - SpeciesMean(_logAmounts, i), slope = _slopes[i] - SpeciesMean(_slopes, i);
                influence[i] = -_weights[i] * slope;
                (curvature, pull) = (curvature - influence[i] * slope, pull + influence[i] * residual);
                cost += _weights[i] * residual * residual;
            }

            var logChange = pull / curvature;
            var next = Math.Clamp(logChange < 1 ? temperatureK / (1 - logChange) : _hottestK, _coldestK, _hottestK);
            if (Math.Abs(next / temperatureK - 1) > 1e-9 && step < 30)
            {
                temperatureK = next;
                continue;
            }

            TensorPrimitives.Divide<double>(influence, curvature, influence);
            var amounts = Amounts(influence, settings);
            var spare = _lasers.Length - amounts.Count - 1;
            var gapPerCm = EnergyGapPerCm(Array.ConvertAll(_lasers, laser => laser.Targets), temperatureK);
            return new(Propagate(temperatureK, influence), LinePhysics.SecondRadiationConstantCmK * gapPerCm / temperatureK,
                spare > 0 ? Math.Sqrt(cost / spare) : 0, Math.Abs(logChange) < 1e-6, amounts);
        }
    }

    private void PlotAt(double temperatureK)
    {
        const double nudge = 1e-6;
        var nearbyK = temperatureK * (temperatureK * (1 + nudge) < _hottestK ? 1 + nudge : 1 - nudge);
        for (var i = 0; i < _lasers.Length; i++)
        {
            _logAmounts[i] = LogAmount(i, temperatureK);
            _slopes[i] = (LogAmount(i, nearbyK) - _logAmounts[i]) / (nearbyK / temperatureK - 1);
        }
    }

    private double LogAmount(int i, double temperatureK) =>
        _lasers[i].Area.LogAreaAt(temperatureK) - Math.Log(_lasers[i].Targets.StrengthPerCm2Atm(temperatureK));

    private ImmutableSortedDictionary<string, Estimate> Amounts(double[] temperatureInfluence, RetrievalSettings settings)
    {
        var (amounts, influence) =
            (ImmutableSortedDictionary.Create<string, Estimate>(StringComparer.Ordinal), new double[_lasers.Length]);
        for (var i = 0; i < _lasers.Length; i++)
        {
            if (amounts.ContainsKey(_lasers[i].Targets.Species))
                continue;
            for (var k = 0; k < influence.Length; k++)
                influence[k] = (SameSpecies(i, k) ? _shares[k] : 0) + SpeciesMean(_slopes, i) * temperatureInfluence[k];
            amounts = amounts.Add(_lasers[i].Targets.Species,
                Propagate(Math.Exp(SpeciesMean(_logAmounts, i)) / (settings.PressureAtm * settings.LengthCm), influence));
        }

        return amounts;
    }

    // The influence is the relative change in the value for a relative change in each area.
    private Estimate Propagate(double value, double[] influence)
    {
        double Sum(Func<Deviations, double> part)
        {
            var variance = 0.0;
            for (var i = 0; i < influence.Length; i++)
                variance += influence[i] * influence[i] * part(_lasers[i].Area.Sd) * part(_lasers[i].Area.Sd);
            return Math.Sqrt(variance);
        }

        return new(value, new(Sum(sd => sd.Scatter), Sum(sd => sd.Noise), Sum(sd => sd.Total)));
    }

    private double SpeciesMean(double[] values, int i)
    {
        var mean = 0.0;
        for (var k = 0; k < values.Length; k++)
            mean += SameSpecies(i, k) ? _shares[k] * values[k] : 0;
        return mean;
    }

    private bool SameSpecies(int i, int k) => _lasers[i].Targets.Species == _lasers[k].Targets.Species;
}
