using System.Numerics;
using WmsActors.Spectroscopy.Observations;

namespace WmsActors.Signals.Demodulation;

/// <summary>
/// A bank of lock-in amplifiers for one laser's scan: 0f, 1f and the even orders, evaluated only where they are kept.
/// </summary>
internal sealed class LockIn
{
    /// <summary>The rows of <see cref="Orders"/> that come before the even harmonics.</summary>
    public const int MeanRow = 0, FirstRow = 1, EvenRows = 2;

    // Gives 63 points at the paper's timing, and samples all of the filter's flat band without aliasing.
    private const double StepInCutoffPeriods = 0.685;

    // After a ramp's jump back, the wavenumber needs this share of the scan to follow.
    private const double FlybackShare = 0.06;

    private readonly int _firstSample, _stepSamples, _tapCount;
    private readonly FilterBank _filters;
    private readonly Complex[][] _carrierAtPoint;

    public LockIn(FrameLayout layout, LaserSweep sweep, ImmutableArray<int> evenOrders)
    {
        (Sweep, Shape, Orders) = (sweep, layout.ScanShape, [0, 1, .. evenOrders]);
        var samplesPerScan = SamplesPerScan = layout.SampleRateHz / layout.ScanHz;
        (ScanSamples, PeriodsPerScan) = ((int)(samplesPerScan + 1e-6), layout.ModulationHz / layout.ScanHz);

        // Half the modulation frequency is the widest band that keeps neighbouring harmonics apart. A slow scan needs less:
        // a harmonic's structure is no finer than about a quarter of the modulation depth.
        var topSpeed = Math.Abs(Shape.SpeedAt(0.25)) * sweep.ScanDepthPerCm / sweep.ModulationDepthPerCm;
        var cutoff = (float)Math.Min(PeriodsPerScan / 2, Math.Max(50, 7 * topSpeed));
        var lowPass = LowPass.Taps(cutoff / samplesPerScan);
        _firstSample = Shape == ScanShape.Ramp ? (int)(FlybackShare * ScanSamples) : 0;
        var firstPoint = _firstSample + lowPass.Length / 2;
        (_tapCount, _stepSamples) = (lowPass.Length, (int)Math.Ceiling(StepInCutoffPeriods * samplesPerScan / cutoff - 1e-6));
        Points = (ScanSamples - _firstSample - _tapCount) / _stepSamples + 1;
        Grid = new((float)(firstPoint / samplesPerScan), (float)(_stepSamples / samplesPerScan), cutoff,
            [new StepRun(0, Points)]);
        Covered = firstPoint..(firstPoint + (Points - 1) * _stepSamples + 1);

        var radiansPerSample = 2 * Math.PI * layout.ModulationHz / layout.SampleRateHz;
        _filters = new([.. Orders.Select(order => Mix(lowPass, order * radiansPerSample))]);
        _carrierAtPoint = [.. Orders.Select(order => Enumerable.Range(0, Points)
            .Select(point => Complex.FromPolarCoordinates(1, -order * radiansPerSample * (firstPoint + point * _stepSamples)))
                .ToArray())];
    }

    public LaserSweep Sweep { get; }

    public ScanShape Shape { get; }

    /// <summary>The order of each row: 0, 1, then the even orders.</summary>
    public ImmutableArray<int> Orders { get; }

    public double SamplesPerScan { get; }

    /// <summary>The whole samples in a scan.</summary>
    public int ScanSamples { get; }

    public double PeriodsPerScan { get; }

    public int Points { get; }

    /// <summary>All the points, before any are dropped to fit an observation.</summary>
    public ProfileGrid Grid { get; }

    /// <summary>The samples from the first point to the last.</summary>
    public Range Covered { get; }

    /// <summary>
    /// Sets each row to the complex amplitude c of its order, where the scan holds Re(c·exp(inωt)) and t is 0 at its start.
    /// </summary>
    /// <param name="firstRow">The row of <see cref="Orders"/> that <paramref name="rows"/> start with.</param>
    public void Demodulate(ReadOnlySpan<float> scan, ReadOnlySpan<Complex[]> rows, int firstRow = MeanRow)
    {
        _filters.Apply(scan[_firstSample..], _stepSamples, firstRow, rows);
        for (var row = 0; row < rows.Length; row++)
        {
            Complex[] amplitudes = rows[row], carrier = _carrierAtPoint[firstRow + row];
            for (var point = 0; point < amplitudes.Length; point++)
                amplitudes[point] *= carrier[point];
        }
    }

    public Complex[][] NewRows() => [.. Orders.Select(_ => new Complex[Points])];

    private static Complex[] Mix(double[] lowPass, double radiansPerSample)
    {
        if (radiansPerSample == 0)
            return [.. lowPass];

        // The signal's level is far larger than its harmonics, so the stop band's trace of it is removed exactly.
        double Angle(int k) => radiansPerSample * (k - lowPass.Length / 2);
        var leak = lowPass.Select((tap, k) => tap * Math.Cos(Angle(k))).Sum();
        return [.. lowPass.Select((tap, k) => 2 * tap * (Phasors.Turn(-Angle(k)) - leak))];
    }
}
