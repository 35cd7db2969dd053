using System.Numerics.Tensors;
using WmsActors.Spectroscopy.Lines;
using WmsActors.Spectroscopy.Numerics;
using WmsActors.Spectroscopy.Retrieval;
using static WmsActors.Spectroscopy.Fitting.FitParameters;

namespace WmsActors.Spectroscopy.Fitting;

/// <summary>A least-squares fit of one laser's harmonic profiles.</summary>
/// <remarks>
/// It starts rough: rigid lines on a coarse grid, good to a percent or so, quick, and with no false minima to fall into.
/// <see cref="Refine"/> turns it into the refined method.
/// </remarks>
/// <param name="searchEverywhere">Looks for the line wherever the laser reaches, not only where it was seen or listed.</param>
internal sealed class ProfileFit(LaserReading laser, bool searchEverywhere = false) : ILineFit
{
    // What the model lacks, as a share of the 2f peak. Without it, low noise lets the fit bend the area to chase that.
    private const double ModelFloor = 0.0015;
    private const int MaxEvaluations = 25, MaxRoughEvaluations = 12;

    // In units of χ²: the refined fit's last step moves no parameter by more than a few hundredths of its uncertainty.
    private const double SettledGain = 1e-3, SettledRoughGain = 30;

    private readonly FitParameters _parameters = new();
    private readonly double[] _data = laser.ProfileValues();
    private Models? _models;
    private bool _refined;

    /// <summary>The unknowns, and the parts of the model that own them.</summary>
    public Models Model => _models ?? throw new InvalidOperationException("Nothing has been fitted yet.");

    /// <summary>The uncertainty of one datum, in absorbance.</summary>
    public double DataSd => double.Hypot(laser.TotalNoise, ModelFloor * laser.SignalSize);

    /// <summary>Loosens the lines and takes the full model, going on from where the rough fit ended.</summary>
    public ProfileFit Refine(double pressureAtm)
    {
        Model.Lines.Loosen(pressureAtm);
        _models = Model with { Profiles = NewProfiles(Model.Lines, Model.Scan, Model.Intensity, rough: false) };
        _refined = true;
        return this;
    }

    public AreaEstimate? Fit(Gas? gas)
    {
        if (_models is null)
            Start(gas);
        var (lines, profiles) = (Model.Lines, Model.Profiles);
        if (gas is not null)
            lines.Assume(gas);

        using var fit = new DampedFit(_parameters, _data.Length, Residuals);
        fit.Minimize(_refined ? MaxEvaluations : MaxRoughEvaluations, _refined ? SettledGain : SettledRoughGain);
        if (_refined && double.IsFinite(fit.Cost) && profiles.FitGridToLines())
            fit.Minimize(MaxEvaluations, SettledGain);

        return EstimateFrom(fit, gas, influence => CorrelatedNorm(influence, profiles));
    }

    /// <summary>
    /// The area at the end of a fit of these lines to data in units of <see cref="DataSd"/>; null if that broke down.
    /// </summary>
    /// <param name="noiseNorm">The scatter of a weighted sum of the data, for unit scatter in each.</param>
    public AreaEstimate? EstimateFrom(DampedFit fit, Gas? gas, Func<double[], double> noiseNorm)
    {
        var lines = Model.Lines;
        var covariance = fit.Covariance(lines.LogArea);
        var variance = covariance[lines.LogArea - FirstColumn];
        if (!double.IsFinite(fit.Cost + variance + _parameters.PriorCost()))
            return null;

        var excess = fit.DataCost / fit.DataCount * DataSd * DataSd - 1.5 * laser.TotalNoise * laser.TotalNoise;
        var gain = noiseNorm(fit.Influence(covariance)) / DataSd;
        return new(Math.Exp(_parameters[lines.LogArea]),
            new(gain * laser.Observation.Noise, gain * laser.TotalNoise, Math.Sqrt(variance)))
        {
            AssumedTemperatureK = gas?.TemperatureK,
            TemperatureSlope = fit.TemperatureSlope(covariance),
            Misfit = Math.Sqrt(Math.Max(0, excess)) / laser.SignalSize,
            Strain = _parameters.PriorCost(),
            Cost = fit.Cost,
            Shape = new(() => Describe(lines)),
            Fringe = new(FindFringe),
        };
    }

    /// <summary>The fitted profiles, order after order.</summary>
    public double[] Predict()
    {
        using var rows = new RowTable(_data.Length, _parameters.Columns);
        Model.Profiles.Evaluate(rows);
        return [.. Enumerable.Range(0, _data.Length).Select(datum => rows[datum][ValueColumn])];
    }

    /// <summary>What the laser's own intensity adds to a harmonic where the scan crosses the line.</summary>
    public double OwnHarmonicAtLine(int order) =>
        _models?.Intensity is { } intensity ? laser.CrossingTimes().Average(time => intensity.At(order, time, [])) : 0;

    /// <summary>The likeliest etalon fringe, given the fit as it stands.</summary>
    public FringeEvidence FindFringe()
    {
        using var fit = new DampedFit(_parameters, _data.Length, Residuals);
        fit.Minimize(maxEvaluations: 1, SettledGain);
        var grid = laser.Observation.Grid;
        return FringeSearch.Find(fit, Model.Lines.LogArea, 1 / DataSd, laser.Orders,
            [.. grid.Steps().Select(step => Model.Scan.At(grid.TimeOf(step)).OffsetPerCm)], laser.Settings.Sweep);
    }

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
            ? new LineModel(laser.Settings, targets, gas, _parameters)
            : new LineModel(laser.Settings with { Lines = LineList.Empty }, laser.Seed?.FwhmPerCm ?? sweep.ModulationDepthPerCm,
                _parameters);
        var scan = new ScanModel(laser.ScanShape, sweep.ScanDepthPerCm, laser.Observation.ScanLag, _parameters);
        var intensity = laser.HasBackground ? null : new IntensityModel(laser.ScanShape, _parameters);
        var profiles = NewProfiles(lines, scan, intensity, rough: true);
        _models = new(_parameters, lines, scan, intensity, profiles);

        var seen = laser.Observation.LinePlace * sweep.ScanDepthPerCm - lines.FittedTargets.CentroidPerCm();
        var best = ShiftsToTry(seen).Select(shift => Match(lines, profiles, shift)).ToArray().MaxBy(match => match.Explained);
        (_parameters[lines.Shift], _parameters[lines.LogArea]) = (best.Shift, Math.Log(best.AreaPerCm));
    }

    private ProfileModel NewProfiles(LineModel lines, ScanModel scan, IntensityModel? intensity, bool rough) =>
        new(laser.Settings.Sweep, laser.Observation.Grid, laser.Orders, lines, scan, intensity, rough);

    private IEnumerable<double> ShiftsToTry(double seenPerCm)
    {
        var sweep = laser.Settings.Sweep;
        if (!searchEverywhere)
            return laser.LineCrossed && Math.Abs(seenPerCm) < 0.25 * sweep.ScanDepthPerCm ? [seenPerCm] : [seenPerCm, 0];

        var reach = sweep.ScanDepthPerCm + 1.5 * sweep.ModulationDepthPerCm;
        var tries = (int)Math.Min(8 * reach / sweep.ModulationDepthPerCm, 40);
        return [seenPerCm, .. Enumerable.Range(-tries, 2 * tries + 1).Select(k => k * reach / tries)];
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
        {
            var predicted = rows[datum][lines.LogArea];
            (cross, energy) = (cross + predicted * _data[datum], energy + predicted * predicted);
        }

        return cross > 0 ? (shift, cross / energy, cross * cross / energy)
            : (shift, laser.SignalSize * laser.Settings.Sweep.ModulationDepthPerCm, 0);
    }

    private void Residuals(RowTable rows)
    {
        Model.Profiles.Evaluate(rows);
        for (var datum = 0; datum < _data.Length; datum++)
            rows[datum][ValueColumn] = _data[datum] - rows[datum][ValueColumn];
        TensorPrimitives.Multiply(rows.Cells, 1 / DataSd, rows.Cells);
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

    internal sealed record Models(FitParameters Parameters, LineModel Lines, ScanModel Scan, IntensityModel? Intensity,
        ProfileModel Profiles);
}
