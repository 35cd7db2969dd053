using System.Buffers;
using System.Numerics;
using WmsActors.Spectroscopy.Observations;

namespace WmsActors.Signals.Demodulation;

/// <summary>Sums the complex harmonics of one laser's ln(intensity) over scans.</summary>
/// <remarks>
/// Absorbance is a difference of logarithms (equation 3) and demodulation is linear, so capture and background are
/// demodulated apart and subtracted afterwards. Unlike dividing samples, that works when the modulation is not locked to the
/// frame.
/// </remarks>
internal sealed class LaserAverage(DemodulationPlan plan, int laser, double? saturationV)
{
    // Beyond this, the higher orders leave the filter's flat band.
    private const double MostFrequencyError = 0.015;
    private const double RoundingVariance = 1e-10;

    private readonly LockIn _lockIn = plan.LockIns[laser];
    private readonly int[] _scanStarts = [.. plan.ScanStarts(laser)];
    private readonly Range _darkGap = plan.DarkGap(laser);
    private readonly Complex[][] _scan = plan.LockIns[laser].NewRows(), _sum = plan.LockIns[laser].NewRows();
    private int _frames, _flatFrames;
    private double _lightV, _rejectedLightV, _variance, _darkVariance;
    private SignalFaults _faults;

    /// <summary>Adds a frame of counts, converting only the settled scans and the dark gap into a frame of volts.</summary>
    public void Add(ReadOnlySpan<short> counts, SampleScale scale, Span<float> volts)
    {
        var scans = _scanStarts[0]..(_scanStarts[^1] + _lockIn.ScanSamples);
        scale.ToVolts(counts[scans], volts[scans]);
        scale.ToVolts(counts[_darkGap], volts[_darkGap]);
        Add(volts);
    }

    /// <summary>Adds a frame, or leaves it out and notes why.</summary>
    public void Add(ReadOnlySpan<float> frame)
    {
        var dark = DarkLevel.Of(frame[_darkGap]);
        var (faults, lightV, flat) = (SignalFaults.None, 0.0, false);
        foreach (var start in _scanStarts)
        {
            faults |= ScanScreen.Inspect(frame.Slice(start, _lockIn.ScanSamples), dark, saturationV, out var light);
            flat = light.Lowest == light.Highest;
            lightV += (light.Mean - dark.MeanV) / _scanStarts.Length;
        }

        if (faults != SignalFaults.None)
        {
            _faults |= faults;
            _rejectedLightV = double.IsFinite(lightV) ? Math.Max(lightV, 0) : 0;
            return;
        }

        var buffer = ArrayPool<float>.Shared.Rent(_lockIn.ScanSamples);
        var logarithm = buffer.AsSpan(0, _lockIn.ScanSamples);
        foreach (var start in _scanStarts)
        {
            LightLogarithm.Take(frame.Slice(start, logarithm.Length), dark.MeanV, logarithm);
            _lockIn.Demodulate(logarithm, _scan);
            _variance += SampleStatistics.Of(logarithm[_lockIn.Covered]).Variance - Variance(_scan[LockIn.MeanRow]);
            Accumulate();
        }

        ArrayPool<float>.Shared.Return(buffer);
        _frames++;
        _flatFrames += flat ? 1 : 0;
        _lightV += lightV;
        _darkVariance += Math.Pow(dark.NoiseV / lightV, 2);
    }

    /// <summary>The mean of what was added since the last call.</summary>
    public LaserHarmonics Take()
    {
        var scans = _frames * _scanStarts.Length;
        var taken = new LaserHarmonics(_frames, _faults, _frames == 0 ? _rejectedLightV : _lightV / _frames,
            _frames == 0 ? [] : [.. _sum.Select(row => Array.ConvertAll(row, sum => sum / scans))]);
        if (_frames > 0)
            taken = taken with
            {
                Flat = _flatFrames == _frames,
                FirstHarmonicMissing = LacksFirstHarmonic(taken.Rows, _variance / scans)
            };

        foreach (var row in _sum)
            Array.Clear(row);
        (_frames, _flatFrames, _lightV, _rejectedLightV, _variance, _darkVariance, _faults) =
            (0, 0, 0, 0, 0, 0, SignalFaults.None);
        return taken;
    }

    // The strong first harmonic tells how far this scan's modulation phase is from the sum's; order n turns n times as far.
    private void Accumulate()
    {
        var turn = Phasors.Unit(Phasors.Correlate(_sum[LockIn.FirstRow], _scan[LockIn.FirstRow]));
        for (var row = 0; row < _sum.Length; row++)
        {
            var (rowTurn, sums, scan) = (Phasors.Power(turn, _lockIn.Orders[row]), _sum[row], _scan[row]);
            for (var point = 0; point < sums.Length; point++)
                sums[point] += scan[point] * rowTurn;
        }
    }

    // A modulated laser puts most of its fast variation into a steady 1f. Fast variation elsewhere, or a 1f that keeps
    // turning, means another frequency.
    private bool LacksFirstHarmonic(Complex[][] rows, double fastVariance)
    {
        var first = rows[LockIn.FirstRow];
        var firstVariance = Phasors.Correlate(first, first).Real / (2 * _lockIn.Points);
        var turning = Phasors.Correlate(first.AsSpan(1), first.AsSpan(..^1));
        if (firstVariance > RoundingVariance && turning.Magnitude > 0.9 * 2 * _lockIn.Points * firstVariance
            && Math.Abs(turning.Phase) > MostFrequencyError * 2 * Math.PI * _lockIn.Grid.Step * _lockIn.PeriodsPerScan)
        {
            return true;
        }

        var scanReach = Math.Min(1, _lockIn.Sweep.ScanDepthPerCm / _lockIn.Sweep.ModulationDepthPerCm);
        return fastVariance > 4 * _darkVariance / _frames + 0.1 * Variance(rows[LockIn.MeanRow]) + RoundingVariance
            && firstVariance < 0.05 * scanReach * scanReach * fastVariance;
    }

    private static double Variance(Complex[] row)
    {
        double sum = 0, squares = 0;
        foreach (var value in row)
            (sum, squares) = (sum + value.Real, squares + value.Real * value.Real);
        return (squares - sum * sum / row.Length) / row.Length;
    }
}

/// <summary>
/// One laser's mean harmonics of ln(intensity), in the rows of its <see cref="LockIn"/>; no rows if no frame was usable.
/// </summary>
internal sealed record LaserHarmonics(int Frames, SignalFaults Faults, double LightV, Complex[][] Rows)
{
    /// <summary>The signal never changed: an ideal background, or a detector pinned at a rail.</summary>
    public bool Flat { get; init; }

    public bool FirstHarmonicMissing { get; init; }
}
