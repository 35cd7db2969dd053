using WmsActors.Spectroscopy.Retrieval;

namespace WmsActors.Spectroscopy.Maps;

/// <summary>The absorption x·S(T) of one set of target lines in each cell.</summary>
internal sealed record LineField(StrengthTable Strength, Field Absorption);

/// <summary>
/// The Boltzmann plot of each cell: the temperature at which all the fields of a species give one mole fraction.
/// </summary>
internal sealed class CellThermometer
{
    private const double StartK = 1000;
    private const int MaxSteps = 20;

    private readonly LineField[][] _bySpecies, _thermometers;
    private readonly double _leastPerK, _mostPerK;

    public CellThermometer(IReadOnlyCollection<LineField> fields)
    {
        _bySpecies = [.. fields.GroupBy(field => field.Strength.Lines.Species).Select(same => same.ToArray())];
        _thermometers = Array.FindAll(
            _bySpecies, same => BoltzmannFit.MeasuresTemperature(same.Select(one => one.Strength.Lines)));
        _leastPerK = fields.Select(field => 1 / field.Strength.Lines.MaxTemperatureK).DefaultIfEmpty().Max();
        _mostPerK = fields.Select(field => 1 / field.Strength.ColdestK).DefaultIfEmpty().Min();
    }

    public bool MeasuresTemperature => _thermometers.Length > 0;

    /// <summary>A temperature takes two fields, so it is as well covered as the second best.</summary>
    public double CoverageAt(int cell) =>
        _thermometers.Max(same => same.Select(field => field.Absorption.Coverage[cell]).OrderDescending().ElementAt(1));

    /// <summary>Null where the fields are not positive, or ask for a temperature beyond the partition sums.</summary>
    public double? TemperatureAt(int cell)
    {
        var perK = Math.Clamp(1 / StartK, _leastPerK, _mostPerK);
        for (var step = 0; step < MaxSteps; step++)
        {
            double pull = 0, curvature = 0;
            foreach (var same in _thermometers)
            {
                var plot = Plot(same, cell, perK);
                (pull, curvature) = double.IsNaN(plot.Pull) ? (pull, curvature) : (pull + plot.Pull, curvature + plot.Curvature);
            }

            if (!(curvature > 0))
                return null;
            if (Math.Abs(pull / curvature) < 1e-6 * perK)
                return 1 / perK;
            perK = Math.Clamp(perK + pull / curvature, _leastPerK, _mostPerK);
        }

        return null;
    }

    public double? MoleFractionAt(int cell, string species, double temperatureK)
    {
        foreach (var same in _bySpecies)
        {
            if (same[0].Strength.Lines.Species == species)
                return Math.Exp(Plot(same, cell, 1 / temperatureK).LogAmount) is <= 1 and var amount ? amount : null;
        }

        return null;
    }

    // The weighted mean of ln x over a species' fields, and the sums of a Gauss-Newton step in 1/T. NaN if one is not positive.
    private static (double LogAmount, double Pull, double Curvature) Plot(LineField[] same, int cell, double perK)
    {
        double weights = 0, amounts = 0, slopes = 0, products = 0, squares = 0;
        foreach (var (strength, absorption) in same)
        {
            var (logStrength, slope) = strength.At(perK);
            var amount = absorption.Values[cell] > 0 ? Math.Log(absorption.Values[cell]) - logStrength : double.NaN;
            var weight = 1 / (1.001 - absorption.Coverage[cell]);
            (weights, amounts, slopes) = (weights + weight, amounts + weight * amount, slopes + weight * slope);
            (products, squares) = (products + weight * amount * slope, squares + weight * slope * slope);
        }

        return (amounts / weights, products - amounts * slopes / weights, squares - slopes * slopes / weights);
    }
}
