namespace WmsActors.Spectroscopy.Fitting;

/// <summary>The unknowns of a fit, each with a normal prior. Each is known by its column in the fit's tables.</summary>
internal sealed class FitParameters
{
    /// <summary>The column of the model's value, or of the residual.</summary>
    public const int ValueColumn = 0;

    /// <summary>The column of the derivative by ln T, which is carried along but not fitted.</summary>
    public const int TemperatureColumn = 1;

    /// <summary>The column of the first parameter.</summary>
    public const int FirstColumn = 2;

    /// <summary>Stands for a parameter that a fit does not have, and whose value is 0.</summary>
    public const int Absent = -1;

    private readonly List<double> _values = [0, 0], _priorMeans = [0, 0], _precisions = [0, 0], _precisionsBelow = [0, 0];

    public int Columns => _values.Count;

    public double this[int column]
    {
        get => column == Absent ? 0 : _values[column];
        set => _values[column] = value;
    }

    /// <summary>Adds a parameter that starts at its prior's mean, and gives its column.</summary>
    /// <param name="priorSdBelow">A tighter prior below the mean, where that side is unphysical.</param>
    public int Add(double priorSd, double priorMean = 0, double priorSdBelow = double.PositiveInfinity)
    {
        _values.Add(priorMean);
        _priorMeans.Add(priorMean);
        _precisions.Add(1 / (priorSd * priorSd));
        _precisionsBelow.Add(1 / (priorSdBelow * priorSdBelow));
        return _values.Count - 1;
    }

    public void SetPrior(int column, double mean, double sd) =>
        (_priorMeans[column], _precisions[column]) = (mean, 1 / (sd * sd));

    public double Precision(int column) =>
        _values[column] < _priorMeans[column] ? Math.Max(_precisions[column], _precisionsBelow[column]) : _precisions[column];

    /// <summary>The prior's share of the gradient.</summary>
    public double Pull(int column) => Precision(column) * (_priorMeans[column] - _values[column]);

    /// <summary>The priors' share of χ².</summary>
    public double PriorCost()
    {
        var cost = 0.0;
        for (var column = FirstColumn; column < Columns; column++)
            cost += Pull(column) * (_priorMeans[column] - _values[column]);
        return cost;
    }

    public double[] Save() => [.. _values];

    public void Restore(double[] values) => values.CopyTo(System.Runtime.InteropServices.CollectionsMarshal.AsSpan(_values));
}
