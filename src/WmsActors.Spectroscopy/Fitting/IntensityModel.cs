using WmsActors.Spectroscopy.Observations;

namespace WmsActors.Spectroscopy.Fitting;

/// <summary>
/// The laser's own even harmonics, where no background took them out. The logarithm of a modulation i1 has a 2f of i1²/4
/// and a 4f of i1⁴/32, which vary smoothly with the drive; above that nothing is left.
/// </summary>
internal sealed class IntensityModel
{
    private readonly ScanShape _shape;
    private readonly FitParameters _parameters;
    private readonly int[] _second, _fourth;

    // The priors allow i1 up to about 0.5, and an intensity that changes by half over the scan.
    public IntensityModel(ScanShape shape, FitParameters parameters)
    {
        (_shape, _parameters) = (shape, parameters);
        _second = [parameters.Add(0.05), parameters.Add(0.02), parameters.Add(0.005), parameters.Add(5e-4)];
        _fourth = [parameters.Add(5e-4), parameters.Add(2e-4), parameters.Add(5e-5)];
    }

    /// <summary>The harmonic at a time in scans. Its derivatives go into <paramref name="row"/>, unless that is empty.</summary>
    public double At(int order, double time, Span<double> row)
    {
        double value = 0, power = 1, drive = _shape.PlaceAt(time);
        foreach (var column in order switch { 2 => _second, 4 => _fourth, _ => [] })
        {
            value += _parameters[column] * power;
            if (!row.IsEmpty)
                row[column] = power;
            power *= drive;
        }

        return value;
    }
}
