using System.Globalization;

namespace WmsActors.Spectroscopy.Lines;

/// <summary>A total internal partition sum Q(T), as a Chebyshev series of ln Q in ln T.</summary>
/// <param name="MinTemperatureK">Lower end of the series.</param>
/// <param name="MaxTemperatureK">Upper end of the series.</param>
/// <param name="Coefficients">c0, c1, … of ln Q = Σ c_k T_k(x), where x runs from -1 to 1 with ln T.</param>
public sealed record PartitionSum(double MinTemperatureK, double MaxTemperatureK, ImmutableArray<double> Coefficients)
{
    private const int MaxTerms = 17;
    private const double MaxTableMisfit = 5e-3;

    /// <summary>
    /// Fits a table such as HITRAN's <c>q*.txt</c>, from 100 K up, so that a journal can carry it in a few numbers.
    /// </summary>
    /// <exception cref="ArgumentException">The table leaves out 296 K, is too short, or is not smooth.</exception>
    public static PartitionSum FromTable(IEnumerable<(double TemperatureK, double Sum)> table)
    {
        var rows = table.Where(row => row.TemperatureK >= 100).OrderBy(row => row.TemperatureK).ToArray();
        if (rows.Length < 4 || rows[0].TemperatureK > 296 || rows[^1].TemperatureK < 296)
            throw new ArgumentException("a partition table needs four or more rows from 100 K up, and must span 296 K");
        if (rows.Any(row => !(row.Sum > 0) || !double.IsFinite(row.Sum + row.TemperatureK)))
            throw new ArgumentException("every partition sum must be a positive number");

        var range = new PartitionSum(rows[0].TemperatureK, rows[^1].TemperatureK, []);
        var terms = Math.Clamp(rows.DistinctBy(row => row.TemperatureK).Count() / 2 + 1, 1, MaxTerms);
        var design = MathNet.Numerics.LinearAlgebra.Matrix<double>.Build.Dense(rows.Length, terms,
            (row, term) => Math.Cos(term * Math.Acos(Math.Clamp(range.Abscissa(rows[row].TemperatureK), -1, 1))));
        var logSums = MathNet.Numerics.LinearAlgebra.Vector<double>.Build.Dense(rows.Length, row => Math.Log(rows[row].Sum));
        var fitted = range with { Coefficients = [.. design.QR().Solve(logSums)] };

        var worst = rows.MaxBy(row => Math.Abs(fitted.At(row.TemperatureK) / row.Sum - 1));
        return Math.Abs(fitted.At(worst.TemperatureK) / worst.Sum - 1) <= MaxTableMisfit
            ? fitted
            : throw new ArgumentException(string.Create(CultureInfo.InvariantCulture,
                $"the partition sum at {worst.TemperatureK} K is more than 0.5% off a smooth curve through the table"));
    }

    /// <summary>Whether <see cref="At"/> serves this temperature.</summary>
    public bool Covers(double temperatureK) => temperatureK >= MinTemperatureK && temperatureK <= MaxTemperatureK;

    /// <summary>Q at a temperature.</summary>
    /// <exception cref="ArgumentOutOfRangeException">The temperature is outside the series, which is never
    /// extrapolated.</exception>
    public double At(double temperatureK)
    {
        if (!Covers(temperatureK))
        {
            throw new ArgumentOutOfRangeException(nameof(temperatureK), temperatureK, string.Create(
                CultureInfo.InvariantCulture, $"The partition sum is known from {MinTemperatureK} to {MaxTemperatureK} K."));
        }

        // Clenshaw's recurrence.
        double x = Abscissa(temperatureK), next = 0, afterNext = 0;
        for (var k = Coefficients.Length - 1; k > 0; k--)
            (next, afterNext) = (Coefficients[k] + 2 * x * next - afterNext, next);
        return Math.Exp(Coefficients[0] + x * next - afterNext);
    }

    private double Abscissa(double temperatureK) =>
        2 * Math.Log(temperatureK / MinTemperatureK) / Math.Log(MaxTemperatureK / MinTemperatureK) - 1;
}
