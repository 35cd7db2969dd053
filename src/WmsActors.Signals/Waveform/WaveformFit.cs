using System.Buffers;
using System.Numerics;
using System.Numerics.Tensors;
using WmsActors.Signals.Demodulation;
using WmsActors.Spectroscopy.Fitting;
using WmsActors.Spectroscopy.Lines;
using WmsActors.Spectroscopy.Numerics;
using WmsActors.Spectroscopy.Retrieval;
using static WmsActors.Spectroscopy.Fitting.FitParameters;

namespace WmsActors.Signals.Waveform;

/// <summary>
/// Fits one laser's 2f/1f waveform. Each trial sends the recorded background through a trial spectrum, sample by sample,
/// and through the same lock-in as the measurement. It has the refined fit's line model and analytic derivatives.
/// </summary>
internal sealed class WaveformFit : ILineFit
{
    private const int MaxEvaluations = 12;
    private const double SettledGain = 1e-3;

    private readonly ProfileFit _rough;
    private readonly FringeEvidence _fringe;
    private readonly LockIn _lockIn;
    private readonly float[] _background;
    private readonly (Complex Ratio, double Weight)[] _measured;
    private readonly double _driftRadPerScan, _middleTime, _dataSd;
    private readonly int _phase;
    private bool _started;

    public WaveformFit(ProfileFit rough, WaveformChannel channel, (Complex, double)[] measured, ModulationPhase phase,
        double pressureAtm)
    {
        (_rough, _fringe, _lockIn, _measured) = (rough, rough.FindFringe(), channel.LockIn, measured);
        _background = channel.BackgroundIntensity ?? throw new InvalidOperationException("No frame of the background was added.");
        (_driftRadPerScan, _middleTime) =
            (phase.DriftRadPerPoint / _lockIn.Grid.Step, _lockIn.Grid.TimeOf((_lockIn.Points - 1) / 2.0));
        _dataSd = rough.DataSd;
        rough.Model.Lines.Loosen(pressureAtm);
        _phase = Parameters.Add(double.PositiveInfinity, phase.PhaseRad - phase.BackgroundLeadRad);
    }

    private FitParameters Parameters => _rough.Model.Parameters;

    public AreaEstimate? Fit(Gas? gas)
    {
        if (gas is not null)
            _rough.Model.Lines.Assume(gas);
        using var fit = new DampedFit(Parameters, 2 * _measured.Length, Residuals);
        if (!_started)
            ChooseHalfTurn(fit);
        fit.Minimize(MaxEvaluations, SettledGain);
        return _rough.EstimateFrom(fit, gas, influence => TensorPrimitives.Norm<double>(influence)) is { } area
            ? area with { Fringe = new(_fringe) }
            : null;
    }

    // Even harmonics give the modulation's phase but for a half turn, which the 1f does see.
    private void ChooseHalfTurn(DampedFit fit)
    {
        fit.Minimize(maxEvaluations: 1, SettledGain);
        var first = fit.Cost;
        Parameters[_phase] += Math.PI;
        fit.Minimize(maxEvaluations: 1, SettledGain);
        Parameters[_phase] -= fit.Cost < first ? 0 : Math.PI;
        _started = true;
    }

    private void Residuals(RowTable rows)
    {
        var samples = _background.Length;
        var buffer = ArrayPool<float>.Shared.Rent(Parameters.Columns * samples);
        Absorb(buffer);
        var light = buffer.AsSpan(ValueColumn * samples, samples);
        TensorPrimitives.Negate(light, light);
        TensorPrimitives.Exp(light, light);
        TensorPrimitives.Multiply(light, _background, light);

        Complex[] first = new Complex[_measured.Length], second = new Complex[_measured.Length];
        Complex[] firstSlope = new Complex[_measured.Length], secondSlope = new Complex[_measured.Length];
        _lockIn.Demodulate(light, [first, second], LockIn.FirstRow);
        rows.Cells.Clear();
        var ratios = first.Zip(second, WaveformChannel.Normalize).ToArray();
        for (var point = 0; point < _measured.Length; point++)
            Set(rows, point, ValueColumn, _measured[point].Ratio - ratios[point]);

        for (var column = ValueColumn + 1; column < Parameters.Columns; column++)
        {
            // This is minus the light's derivative, hence the signs below.
            var slope = buffer.AsSpan(column * samples, samples);
            TensorPrimitives.Multiply(slope, light, slope);
            _lockIn.Demodulate(slope, [firstSlope, secondSlope], LockIn.FirstRow);
            for (var point = 0; point < _measured.Length; point++)
            {
                var change = firstSlope[point] / first[point];
                Set(rows, point, column,
                    ratios[point] * new Complex(change.Real, 2 * change.Imaginary)
                        - WaveformChannel.Normalize(first[point], secondSlope[point]));
            }
        }

        ArrayPool<float>.Shared.Return(buffer);
    }

    // Sets column after column to the absorbance at each sample, and to its derivatives.
    private void Absorb(float[] columns)
    {
        var (sweep, lines, scan) = (_lockIn.Sweep, _rough.Model.Lines, _rough.Model.Scan);
        var reachPerCm = 1.25 * sweep.ScanDepthPerCm + Math.Max(sweep.ModulationDepthAt(-1), sweep.ModulationDepthAt(1)) * 1.05;
        var stepPerCm = Math.Max(Math.Min(lines.GridStepPerCm, sweep.ModulationDepthPerCm / 10), reachPerCm / 2048);
        using var spectrum = new RowTable((int)(2 * reachPerCm / stepPerCm) + Lagrange.Six, Parameters.Columns);
        lines.Evaluate(-reachPerCm, stepPerCm, spectrum);

        Span<double> weights = stackalloc double[Lagrange.Six], row = stackalloc double[spectrum.Stride];
        var scansPerSample = 1 / _lockIn.SamplesPerScan;
        var carrier = Phasors.Turn(Parameters[_phase] - _driftRadPerScan * _middleTime);
        var advance = Phasors.Turn((2 * Math.PI * _lockIn.PeriodsPerScan + _driftRadPerScan) * scansPerSample);
        var (turn, turnStep) = (scan.TurnAt(0), Phasors.Turn(2 * Math.PI * scansPerSample));
        var (samples, count, shift, pointsPerCm) = (_background.Length, Parameters.Columns, lines.Shift, 1 / stepPerCm);
        for (var sample = 0; sample < samples; sample++, carrier *= advance, turn *= turnStep)
        {
            var at = scan.At(sample * scansPerSample, turn);
            var depth = sweep.ModulationDepthAt(at.Place);
            var place = (at.OffsetPerCm + depth * carrier.Real + reachPerCm) * pointsPerCm;
            spectrum.Combine(Lagrange.SixWeights(place > 2 ? Math.Min(place, spectrum.Rows - 4) : 2, weights), weights, row);
            scan.Differentiate(at, -row[shift], row);
            row[_phase] = row[shift] * depth * carrier.Imaginary;
            for (int column = 0, cell = sample; column < count; column++, cell += samples)
                columns[cell] = (float)row[column];
        }
    }

    private void Set(RowTable rows, int point, int column, Complex value)
    {
        var weighted = value * (_measured[point].Weight / _dataSd);
        (rows[point][column], rows[_measured.Length + point][column]) = (weighted.Real, weighted.Imaginary);
    }
}
