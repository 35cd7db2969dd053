using WmsActors.Plant.Model;

namespace WmsActors.Instruments.Emulators;

/// <summary>All that decides the current through a diode.</summary>
/// <param name="InputTimeS">How far into its waveform the generator is at the trigger.</param>
internal sealed record DiodeDrive(
    double SetPointMa, double ClampMa, double MaPerOpenV, double BandwidthHz, GeneratorChannel Input, double InputTimeS);

/// <summary>The moments at which a digitiser samples.</summary>
/// <param name="FirstS">From the trigger to the first sample.</param>
internal readonly record struct Sampling(double FirstS, double RateHz, int Count);

/// <summary>A diode's light at each sample. Its wavenumber, from the stated centre, is the sum of the two parts.</summary>
internal sealed record DiodeTrace(float[] Volts, float[] ScanPerCm, float[] ModulationPerCm);

/// <summary>A diode that knows only the current through it: nothing of the frame that the current was meant to draw.</summary>
/// <remarks>
/// A diode tunes by heat, so less for a fast change of current than for a slow one, and later. Here the current is split
/// into its mean over one modulation period and the rest. Each has the tuning per mA that the plant file implies (depth
/// over amplitude) and the lag of the <c>simulate</c> table.
/// </remarks>
internal sealed class EmulatedDiode(LaserPlan laser, double modulationHz)
{
    private const int PointsPerPeriod = 256, MaxPoints = 1 << 21;

    // It starts cold, and so at a higher wavenumber.
    private const double ColdStartPerCm = 0.08;

    private readonly ControllerPlan _plan = laser.Controller!;
    private readonly LaserSimulation _diode = laser.Simulate;
    private (DiodeDrive Drive, Sampling Sampling, DiodeTrace Trace)? _last;

    /// <param name="scanHz">Only turns the scan's lag from an angle into a time.</param>
    public DiodeTrace Respond(DiodeDrive drive, Sampling sampling, double scanHz)
    {
        if (_last is not { } last || last.Drive != drive || last.Sampling != sampling)
            _last = last = (drive, sampling, Trace(drive, sampling, _diode.ScanLagRad / Math.Tau / scanHz));
        return last.Trace;
    }

    private static double[] CurrentsMa(DiodeDrive drive, double firstS, double stepS, int count)
    {
        // A first-order low-pass, exact for an input that is straight between the points.
        var steps = Math.Tau * drive.BandwidthHz * stepS;
        var (kept, ramp) = (Math.Exp(-steps), -double.ExpM1(-steps) / steps);
        var before = drive.Input.OpenVoltsAt(drive.InputTimeS + firstS);
        var (currents, filtered) = (new double[count], before);
        for (var point = 0; point < count; point++)
        {
            var volts = drive.Input.OpenVoltsAt(drive.InputTimeS + firstS + point * stepS);
            (filtered, before) = (kept * filtered + (1 - ramp) * volts + (ramp - kept) * before, volts);
            currents[point] = Math.Clamp(drive.SetPointMa + drive.MaPerOpenV * filtered, 0, drive.ClampMa);
        }

        return currents;
    }

    private static double[] MeansOver(ReadOnlySpan<double> values, int width)
    {
        var (integral, means, last) = (new double[values.Length], new double[values.Length], values.Length - 1);
        for (var point = 1; point <= last; point++)
            integral[point] = integral[point - 1] + (values[point - 1] + values[point]) / 2;
        for (var point = 0; point <= last; point++)
        {
            var from = Math.Clamp(point - width / 2, 0, Math.Max(0, last - width));
            var to = Math.Min(from + width, last);
            means[point] = to > from ? (integral[to] - integral[from]) / (to - from) : values[point];
        }

        return means;
    }

    private static double At(ReadOnlySpan<double> values, double place)
    {
        place = Math.Clamp(place, 0, values.Length - 1);
        return double.Lerp(values[(int)place], values[Math.Min((int)place + 1, values.Length - 1)], place - (int)place);
    }

    private DiodeTrace Trace(DiodeDrive drive, Sampling sampling, double scanLagS)
    {
        var marginS = Math.Abs(scanLagS) + 3 / modulationHz;
        var spanS = sampling.Count / sampling.RateHz + 2 * marginS;
        var stepS = Math.Max(1 / modulationHz / PointsPerPeriod, spanS / MaxPoints);
        var currents = CurrentsMa(drive, sampling.FirstS - marginS, stepS, (int)(spanS / stepS) + 1);

        // More current is a lower wavenumber, which accounts for π of the phase between intensity and wavenumber.
        var modulationLagS = Math.IEEERemainder(_diode.IntensityPhaseRad - Math.PI, Math.Tau) / Math.Tau / modulationHz;
        var trace = new DiodeTrace(new float[sampling.Count], new float[sampling.Count], new float[sampling.Count]);
        for (var (start, sample) = (0, 0); start < currents.Length; start++)
        {
            if (currents[start] <= _plan.ThresholdMa)
                continue;
            var length = Array.FindIndex(currents, start, current => current <= _plan.ThresholdMa) is >= 0 and var end
                ? end - start
                : currents.Length - start;
            var lit = currents.AsSpan(start, length);
            var slow = MeansOver(lit, Math.Max(1, (int)Math.Round(1 / modulationHz / stepS)));
            for (; sample < sampling.Count; sample++)
            {
                var place = (marginS + sample / sampling.RateHz) / stepS - start;
                if (place > length - 1)
                    break;
                if (place < 0)
                    continue;
                var lagged = place - modulationLagS / stepS;
                var chirp = start > 0 && _diode.SettlingMs > 0 ? Math.Exp(-1000 * place * stepS / _diode.SettlingMs) : 0;
                trace.Volts[sample] = (float)VoltsAt(At(lit, place), At(slow, place));
                (trace.ScanPerCm[sample], trace.ModulationPerCm[sample]) =
                    Tuning(At(slow, place - scanLagS / stepS), At(lit, lagged) - At(slow, lagged), chirp);
            }

            start += length;
        }

        return trace;
    }

    private (float Scan, float Modulation) Tuning(double slowMa, double fastMa, double chirp)
    {
        var (sweep, place) = (laser.Settings.Sweep, (_plan.BiasMa - slowMa) / _plan.ScanMa);
        var inScan = Math.Clamp(place, -1, 1);
        return (
            (float)(sweep.ScanDepthPerCm * (place + _diode.ScanBend * (2 * inScan * inScan - 1)) + ColdStartPerCm * chirp),
            (float)(-sweep.ModulationDepthAt(inScan) * fastMa / _plan.ModulationMa));
    }

    // Equation 2 at the stated currents, and below them a straight fall to nothing at threshold.
    private double VoltsAt(double currentMa, double slowMa)
    {
        var (scan, modulation) = ((slowMa - _plan.BiasMa) / _plan.ScanMa, (currentMa - slowMa) / _plan.ModulationMa);
        var intensity = 1 + _diode.ScanIntensity * scan + _diode.ModulationIntensity * modulation
            + _diode.NonlinearIntensity * (2 * modulation * modulation - 1);
        var kneeMa = (_plan.BiasMa - _plan.ScanMa - _plan.ModulationMa - _plan.ThresholdMa) / 2;
        return _diode.PowerV * Math.Max(intensity, 0) * Math.Min(1, (currentMa - _plan.ThresholdMa) / kneeMa);
    }
}
