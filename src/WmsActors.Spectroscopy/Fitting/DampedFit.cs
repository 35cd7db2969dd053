using System.Numerics.Tensors;
using WmsActors.Spectroscopy.Numerics;
using static WmsActors.Spectroscopy.Fitting.FitParameters;

namespace WmsActors.Spectroscopy.Fitting;

/// <summary>Levenberg-Marquardt with normal priors, which MathNet's minimiser does not take.</summary>
/// <param name="evaluate">Fills a row for each datum: its weighted residual (data less model), then the model's weighted
/// derivatives.</param>
internal sealed class DampedFit(FitParameters parameters, int dataCount, Action<RowTable> evaluate) : IDisposable
{
    private readonly int _size = parameters.Columns - FirstColumn;
    private readonly double[] _factor = new double[(parameters.Columns - FirstColumn) * (parameters.Columns - FirstColumn)];
    private RowTable _rows = new(dataCount, parameters.Columns), _trialRows = new(dataCount, parameters.Columns);
    private readonly RowTable _products = new(parameters.Columns, parameters.Columns);

    public int DataCount => dataCount;

    /// <summary>χ² of the data alone.</summary>
    public double DataCost { get; private set; }

    /// <summary>χ² with the priors.</summary>
    public double Cost { get; private set; }

    /// <summary>Moves the parameters to the minimum, evaluating the model at most so many times.</summary>
    /// <param name="settledGain">The fall in χ² below which a step is the last, and is taken unchecked.</param>
    public void Minimize(int maxEvaluations, double settledGain)
    {
        evaluate(_rows);
        Accept();
        var step = new double[_size];
        var damping = 0.0;
        for (var evaluations = 1; evaluations < maxEvaluations && double.IsFinite(Cost); evaluations++)
        {
            // Only the undamped step tells how far the minimum is.
            var settled = Propose(damping: 0, step) < settledGain * Math.Max(1, DataCost / dataCount);
            if (damping > 0 && !settled)
                Propose(damping, step);
            var before = parameters.Save();
            for (var k = 0; k < _size; k++)
                parameters[FirstColumn + k] += step[k];
            if (settled)
                break;

            evaluate(_trialRows);
            if (ColumnEnergy(_trialRows) + parameters.PriorCost() < Cost)
            {
                (_rows, _trialRows) = (_trialRows, _rows);
                Accept();
                damping = damping > 1e-8 ? damping / 4 : 0;
            }
            else
            {
                parameters.Restore(before);
                damping = Math.Max(1e-6, damping * 10);
            }
        }

        Factor(damping: 0);
    }

    /// <summary>One parameter's row of the covariance, priors included.</summary>
    public double[] Covariance(int column)
    {
        var row = new double[_size];
        row[column - FirstColumn] = 1;
        Cholesky.Solve(_factor, row);
        return row;
    }

    /// <summary>How far a parameter moves for a unit change in each weighted datum.</summary>
    public double[] Influence(double[] covariance)
    {
        var influence = new double[dataCount];
        for (var datum = 0; datum < dataCount; datum++)
            influence[datum] = TensorPrimitives.Dot<double>(_rows[datum].Slice(FirstColumn, _size), covariance);
        return influence;
    }

    /// <summary>How far a parameter would move if the temperature that the model assumed rose by a unit of ln T.</summary>
    public double TemperatureSlope(double[] covariance) =>
        -TensorPrimitives.Dot<double>(_products[TemperatureColumn].Slice(FirstColumn, _size), covariance);

    /// <summary>What freeing two further linear terms would do: the fall in χ², and the change in one parameter.</summary>
    /// <param name="covariance">That parameter's <see cref="Covariance"/>.</param>
    public (double Gain, double Change) TryTerms(ReadOnlySpan<double> first, ReadOnlySpan<double> second, double[] covariance)
    {
        Span<double> products = stackalloc double[2 * _rows.Stride];
        _rows.Combine(0, first, products[.._rows.Stride]);
        _rows.Combine(0, second, products[_rows.Stride..]);
        Span<double> firstOverlap = products.Slice(FirstColumn, _size),
            secondOverlap = products.Slice(_rows.Stride + FirstColumn, _size);
        double firstMimic = TensorPrimitives.Dot<double>(firstOverlap, covariance),
            secondMimic = TensorPrimitives.Dot<double>(secondOverlap, covariance);
        Cholesky.Whiten(_factor, firstOverlap);
        Cholesky.Whiten(_factor, secondOverlap);

        // The Schur complement: only what the fit's own parameters cannot mimic counts.
        var a = TensorPrimitives.SumOfSquares(first) - TensorPrimitives.SumOfSquares<double>(firstOverlap);
        var b = TensorPrimitives.Dot(first, second) - TensorPrimitives.Dot<double>(firstOverlap, secondOverlap);
        var c = TensorPrimitives.SumOfSquares(second) - TensorPrimitives.SumOfSquares<double>(secondOverlap);
        double firstPull = products[ValueColumn], secondPull = products[_rows.Stride + ValueColumn];
        double firstSize = (c * firstPull - b * secondPull) / (a * c - b * b),
            secondSize = (a * secondPull - b * firstPull) / (a * c - b * b);
        return (firstSize * firstPull + secondSize * secondPull, -firstSize * firstMimic - secondSize * secondMimic);
    }

    public void Dispose()
    {
        _rows.Dispose();
        _trialRows.Dispose();
        _products.Dispose();
    }

    private static double ColumnEnergy(RowTable rows)
    {
        var sum = 0.0;
        for (var row = 0; row < rows.Rows; row++)
            sum += rows[row][ValueColumn] * rows[row][ValueColumn];
        return sum;
    }

    private void Accept()
    {
        _rows.MultiplyColumns(_products);
        DataCost = _products[ValueColumn][ValueColumn];
        Cost = DataCost + parameters.PriorCost();
    }

    // Gives the fall in χ² that the linear model expects of the step.
    private double Propose(double damping, Span<double> step)
    {
        Factor(damping);
        Span<double> gradient = stackalloc double[_size];
        for (var k = 0; k < _size; k++)
            step[k] = gradient[k] = _products[ValueColumn][FirstColumn + k] + parameters.Pull(FirstColumn + k);
        Cholesky.Solve(_factor, step);
        return TensorPrimitives.Dot<double>(gradient, step);
    }

    private void Factor(double damping)
    {
        for (var k = 0; k < _size; k++)
        {
            var row = _factor.AsSpan(k * _size, _size);
            _products[FirstColumn + k].Slice(FirstColumn, _size).CopyTo(row);
            row[k] = (row[k] + parameters.Precision(FirstColumn + k)) * (1 + damping + 1e-13);
        }

        Cholesky.Factor(_factor, _size);
    }
}
