using System.Numerics;
using System.Numerics.Tensors;
using WmsActors.Signals.Demodulation;
using WmsActors.Spectroscopy.Observations;

namespace WmsActors.Signals.Waveform;

/// <summary>One laser's background intensity, sample by sample, and its measured 1f-normalised 2f.</summary>
internal sealed class WaveformChannel(DemodulationPlan plan, int laser, double? saturationV)
{
    // Background scans further apart in modulation phase than this would blur each other.
    private const double SamePhaseRad = 0.005;

    private readonly List<Complex[][]> _scans = [];
    private float[]? _backgroundSum;
    private Complex[] _backgroundFirst = [];

    /// <summary>0f, 1f and 2f, on the same grid as the station's own filters.</summary>
    public LockIn LockIn { get; } = new(plan.Layout, plan.LockIns[laser].Sweep, [2]);

    /// <summary>In the phase of the first usable scan, as a <see cref="Background"/> is. Its scale does not matter.</summary>
    public float[]? BackgroundIntensity => _backgroundSum;

    /// <summary>The 2f over the 1f, turned by twice the 1f's phase so that the phase of the modulation drops out.</summary>
    public static Complex Normalize(Complex first, Complex second) =>
        second * Complex.Conjugate(first * first) * Cube(1 / first.Magnitude);

    public void AddBackground(ReadOnlySpan<float> frame)
    {
        foreach (var (light, rows) in UsableScans(frame))
        {
            if (_backgroundSum is null)
                (_backgroundSum, _backgroundFirst) = (light, rows[LockIn.FirstRow]);
            else if (Math.Abs(Phasors.Correlate(rows[LockIn.FirstRow], _backgroundFirst).Phase) < SamePhaseRad)
                TensorPrimitives.Add<float>(_backgroundSum, light, _backgroundSum);
        }
    }

    public void Add(ReadOnlySpan<float> frame) => _scans.AddRange(UsableScans(frame).Select(scan => scan.Rows));

    /// <summary>The mean ratio at each point since the last call, and the weight that turns its errors into absorbance.</summary>
    public (Complex Ratio, double Weight)[] Take()
    {
        var waveform = new (Complex Ratio, double Weight)[_scans.Count == 0 ? 0 : LockIn.Points];
        for (var point = 0; point < waveform.Length; point++)
        {
            var (ratio, depth) = (Complex.Zero, 0.0);
            foreach (var rows in _scans)
            {
                ratio += Normalize(rows[LockIn.FirstRow][point], rows[LockIn.EvenRows][point]) / _scans.Count;
                depth += rows[LockIn.FirstRow][point].Magnitude / rows[LockIn.MeanRow][point].Real / _scans.Count;
            }

            // Where absorption all but cancels the laser's 1f, the ratio is mostly that 1f's noise.
            waveform[point] = (ratio, depth / Math.Sqrt(1 + 2.5 * ratio.Magnitude * ratio.Magnitude));
        }

        _scans.Clear();
        return waveform;
    }

    private static double Cube(double value) => value * value * value;

    private List<(float[] Light, Complex[][] Rows)> UsableScans(ReadOnlySpan<float> frame)
    {
        var dark = DarkLevel.Of(frame[plan.DarkGap(laser)]);
        List<(float[], Complex[][])> scans = [];
        foreach (var start in plan.ScanStarts(laser))
        {
            var scan = frame.Slice(start, LockIn.ScanSamples);
            if (ScanScreen.Inspect(scan, dark, saturationV, out _) != SignalFaults.None)
                return [];
            var (light, rows) = (new float[scan.Length], LockIn.NewRows());
            TensorPrimitives.Subtract(scan, dark.MeanV, light);
            LockIn.Demodulate(light, rows);
            scans.Add((light, rows));
        }

        return scans;
    }
}
