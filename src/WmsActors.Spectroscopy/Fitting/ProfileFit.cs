using System.Numerics.Tensors;
using WmsActors.Spectroscopy.Lines;
using WmsActors.Spectroscopy.Numerics;
using WmsActors.Spectroscopy.Retrieval;
using static WmsActors.Spectroscopy.Fitting.FitParameters;

namespace WmsActors.Spectroscopy.Fitting;

/// <summary>The refined method for one laser: a least-squares fit of its harmonic profiles.</summary>
/// <param name="rough">A rigid fit on a coarse grid. It only tells whether the profiles are those of the listed lines.</param>
internal sealed class ProfileFit(LaserReading laser, LineSearch search, bool rough = false) : ILineFit
{
    // What the model lacks, as a share of the 2f peak. Without it, low noise lets the fit bend the area to chase that.
    private const double ModelFloor = 0.002;
    private const int MaxEvaluations = 40, MaxRoughEvaluations = 3;

    private readonly FitParameters _parameters = new();
    private readonly double[] _data = laser.ProfileValues();
    private (LineModel Lines, ProfileModel Profiles, IntensityModel? Intensity)? _models;

    private double DataSd => Math.Sqrt(laser.TotalNoise * laser.TotalNoise + Math.Pow(ModelFloor * laser.SignalSize, 2));

    public AreaEstimate? Fit(Gas? gas)
    {
        if (_models is null)
            Start(gas);
        var (lines, profiles, _) = _models!.Value;
        if (gas is not null)
            lines.Assume(gas);

        using var fit = new DampedFit(_parameters, _data.Length, Residuals);
        fit.Minimize(rough ? MaxRoughEvaluations : MaxEvaluations);
        if (!rough && double.IsFinite(fit.Cost) && profiles.FitGridToLines())
            fit.Minimize(MaxEvaluations);

        var covariance = fit.Covariance(lines.LogArea);
        var variance = covariance[lines.LogArea - FirstColumn];
        if (!double.IsFinite(fit.Cost + variance + _parameters.PriorCost()))
            return null;

        var excess = fit.DataCost / _data.Length * DataSd * DataSd - 1.5 * laser.TotalNoise * laser.TotalNoise;
        var noiseSd = laser.Observation.Noise / DataSd * CorrelatedNorm(fit.Influence(covariance), profiles);
        return new(Math.Exp(_parameters[lines.LogArea]), noiseSd, Math.Sqrt(variance))
        {
            AssumedTemperatureK = gas?.TemperatureK,
            TemperatureSlope = fit.TemperatureSlope(covariance),
            Misfit = Math.Sqrt(Math.Max(0, excess)) / laser.SignalSize,
            Strain = _parameters.PriorCost(),
            Cost = fit.Cost,
            Shape = new(() => Describe(lines)),
        };
    }

    /// <summary>The fitted profiles, order after order.</summary>
    public double[] Predict()
    {
        using var rows = new RowTable(_data.Length, _parameters.Columns);
        _models!.Value.Profiles.Evaluate(rows);
        return [.. Enumerable.Range(0, _data.Length).Select(datum => rows[datum][ValueColumn])];
    }

    /// <summary>What the laser's own intensity adds to a harmonic where the scan crosses the line.</summary>
    public double OwnHarmonicAtLine(int order) => _models?.Intensity is { } intensity ? laser.CrossingTimes().Average(time => intensity.At(order, time, [])) : 0;

    private LineShape Describe(LineModel lines)
    {
        var sweep = laser.Settings.Sweep;
        var place = laser.Observation.LinePlace;
        var mean = lines.Fitted.HarmonicsAt(place * sweep.ScanDepthPerCm, sweep.ModulationDepthAt(place), [0])[0];
        return new(lines.TargetFwhmPerCm(), lines.FittedTargets.CentroidPerCm(), mean)
        {
            WidthScale = laser.Targets is null ? 1 : Math.Exp(_parameters[lines.LogWidth]),
        };
    }

    private void Start(Gas? gas)
    {
        var sweep = laser.Settings.Sweep;
        var lines = laser.Targets is { } targets && gas is not null
            ? new LineModel(laser.Settings, targets, gas, _parameters, loose: !rough)
            : new LineModel(laser.Settings with { Lines = LineList.Empty }, laser.Seed?.FwhmPerCm ?? sweep.ModulationDepthPerCm, _parameters);
        var scan = new ScanModel(laser.ScanShape, sweep.ScanDepthPerCm, laser.Observation.ScanLag, _parameters);
        var intensity = laser.HasBackground ? null : new IntensityModel(laser.ScanShape, _parameters);
        var profiles = new ProfileModel(sweep, laser.Observation.Grid, laser.Orders, lines, scan, intensity, rough);
        profiles.FitGridToLines();
        _models = (lines, profiles, intensity);

        var seen = laser.Observation.LinePlace * sweep.ScanDepthPerCm - lines.FittedTargets.CentroidPerCm();
        if (rough || (search == LineSearch.Expected && laser is { Seed: not null, LineCrossed: true, HasBackground: true } && Math.Abs(seen) < 0.25 * sweep.ModulationDepthPerCm))
        {
            (_parameters[lines.Shift], _parameters[lines.LogArea]) = (seen, Math.Log(laser.Seed?.AreaPerCm ?? laser.SignalSize * sweep.ModulationDepthPerCm));
            return;
        }

        var reach = sweep.ScanDepthPerCm + 1.5 * sweep.ModulationDepthPerCm;
        var tries = (int)Math.Min(8 * reach / sweep.ModulationDepthPerCm, 40);
        IEnumerable<double> shifts = search == LineSearch.Expected ? [seen, 0] : [seen, .. Enumerable.Range(-tries, 2 * tries + 1).Select(k => k * reach / tries)];
        var best = shifts.Select(shift => Match(lines, profiles, shift)).ToArray().MaxBy(match => match.Explained);
        (_parameters[lines.Shift], _parameters[lines.LogArea]) = (best.Shift, Math.Log(best.AreaPerCm));
    }

    // A matched filter: the best area for the lines at one shift, and how much of the signal they then explain.
    private (double Shift, double AreaPerCm, double Explained) Match(LineModel lines, ProfileModel profiles, double shift)
    {
        (_parameters[lines.Shift], _parameters[lines.LogArea]) = (shift, 0);
        using var rows = new RowTable(_data.Length, _parameters.Columns);
        profiles.Evaluate(rows);
        double cross = 0, energy = 0;

        // Without a background the 2f is mostly the laser's own when absorption is weak.
        for (var datum = laser.HasBackground || laser.Orders[0] != 2 ? 0 : profiles.Points; datum < _data.Length; datum++)
            (cross, energy) = (cross + rows[datum][lines.LogArea] * _data[datum], energy + Math.Pow(rows[datum][lines.LogArea], 2));
        return cross > 0 ? (shift, cross / energy, cross * cross / energy) : (shift, laser.SignalSize * laser.Settings.Sweep.ModulationDepthPerCm, 0);
    }

    private void Residuals(RowTable rows)
    {
        _models!.Value.Profiles.Evaluate(rows);
        var weight = 1 / DataSd;
        for (var datum = 0; datum < _data.Length; datum++)
        {
            var row = rows[datum];
            row[ValueColumn] = _data[datum] - row[ValueColumn];
            TensorPrimitives.Multiply(row, weight, row);
        }
    }

    // Neighbouring points share noise through the filter; different orders do not.
    private static double CorrelatedNorm(double[] influence, ProfileModel profiles)
    {
        var sum = TensorPrimitives.SumOfSquares<double>(influence);
        for (var apart = 1; apart < Math.Min(4, profiles.Points); apart++)
        {
            var correlation = profiles.NoiseCorrelation(apart);
            for (var first = 0; first < influence.Length; first += profiles.Points)
            {
                var order = influence.AsSpan(first, profiles.Points);
                sum += 2 * correlation * TensorPrimitives.Dot<double>(order[apart..], order[..^apart]);
            }
        }

        return Math.Sqrt(sum);
    }
}
