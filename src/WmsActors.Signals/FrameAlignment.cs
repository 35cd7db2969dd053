using WmsActors.Spectroscopy.Observations;

namespace WmsActors.Signals;

/// <summary>Where the lasers' turns lie in a recording that may start at any moment, and which way up its detector is.</summary>
/// <param name="TurnStart">The first sample at which some laser's turn starts. Which laser, the timing cannot tell.</param>
/// <param name="Inverted">Whether more light gives a lower voltage.</param>
public readonly record struct FrameAlignment(int TurnStart, bool Inverted)
{
    // A detector's own delay is not worth losing the first frame for.
    private const int ToleratedSamples = 2;

    // Without an edge, the start is found from the intensity's swing, which absorption distorts. What is left of the error
    // is found later as scan lag.
    private const double ToleratedScanFraction = 0.08;

    /// <summary>Finds the alignment from the dark gaps, or without them from the course of the intensity.</summary>
    /// <param name="layout">The timing.</param>
    /// <param name="samples">One frame's length of one detector, from any moment on.</param>
    /// <returns>Null if the samples do not show the timing: the beam is blocked, or the layout is not theirs.</returns>
    public static FrameAlignment? Find(FrameLayout layout, ReadOnlySpan<float> samples)
    {
        var ring = new Ring(samples);
        if (!(ring.Variance(0, samples.Length) > 0))
            return null;
        return layout.DarkMs / 1000 * layout.SampleRateHz >= 8 ? FromDarkGaps(layout, ring) : FromIntensity(layout, ring);
    }

    private static FrameAlignment? FromDarkGaps(FrameLayout layout, Ring ring)
    {
        var turn = layout.TurnS * layout.SampleRateHz;
        var lit = (int)Math.Ceiling(layout.ScansPerLaser / layout.ScanHz * layout.SampleRateHz - 1e-6);
        var dark = (int)(turn + 1e-6) - lit;
        double Unrest(int start, int offset, int length)
        {
            var sum = 0.0;
            for (var laser = 0; laser < layout.LaserCount; laser++)
                sum += ring.Variance(start + (int)Math.Round(laser * turn) + offset, length);
            return sum;
        }

        var best = Enumerable.Range(0, (int)turn).MinBy(start => Unrest(start, lit, dark));
        if (Math.Min(best, turn - best) <= ToleratedSamples || Unrest(0, lit, dark) <= 1.05 * Unrest(best, lit, dark))
            best = 0;

        // The quietest stretch of all is a gap only if the stretches before it are far from quiet.
        var compared = Math.Min(dark, lit);
        if (!(Unrest(best, lit, dark) < 0.25 * Unrest(best, lit - compared, compared)))
            return null;

        var aboveDark = Enumerable.Range(0, layout.LaserCount).Select(laser => best + (int)Math.Round(laser * turn))
            .Sum(start => ring.Mean(start, lit) - ring.Mean(start + lit, dark));
        return new(best, Inverted: aboveDark < 0);
    }

    private static FrameAlignment? FromIntensity(FrameLayout layout, Ring ring)
    {
        var mean = ring.Mean(0, ring.Length);
        if (mean * mean < ring.Variance(0, ring.Length) / 4)
            return null;

        var scan = layout.SampleRateHz / layout.ScanHz;
        var scanStart = EdgeInScan(layout, ring, scan) ?? DimmestMoment(layout, ring, scan, mean);
        int StartOf(int scans) => scanStart + (int)Math.Round(scans * scan);

        // Within one laser's turn, the scans are alike.
        double Unlikeness(int first) => Enumerable.Range(first, layout.LaserCount * layout.ScansPerLaser)
            .Select(index => ring.Mean(StartOf(index), (int)scan) / mean).Chunk(layout.ScansPerLaser)
            .Sum(turn => turn.Max() - turn.Min());
        var best = Enumerable.Range(0, layout.LaserCount == 1 ? 1 : Math.Min(layout.ScansPerLaser, 256)).MinBy(Unlikeness);
        return new(StartOf(Unlikeness(0) > 0.01 + 3 * Unlikeness(best) ? best : 0), Inverted: mean < 0);
    }

    // A ramp's flyback, or the step from one laser to the next.
    private static int? EdgeInScan(FrameLayout layout, Ring ring, double scan)
    {
        var period = (int)Math.Round(layout.SampleRateHz / layout.ModulationHz);
        var steps = new double[(int)scan];
        for (var index = 0; index < layout.LaserCount * layout.ScansPerLaser; index++)
        {
            for (int i = 0, at = (int)Math.Round(index * scan); i < steps.Length; i++)
                steps[i] += Math.Pow(ring.Mean(at + i, period) - ring.Mean(at + i - period, period), 2);
        }

        var edge = Array.IndexOf(steps, steps.Max());
        var elsewhere = steps.Where((_, i) => Math.Abs(Math.IEEERemainder(i - edge, scan)) > 2 * period).DefaultIfEmpty().Max();
        return steps[edge] < 4 * elsewhere ? null : Math.Min(edge, scan - edge) <= period ? 0 : edge;
    }

    // A scan starts at the lowest current.
    private static int DimmestMoment(FrameLayout layout, Ring ring, double scan, double mean)
    {
        var swing = System.Numerics.Complex.Zero;
        for (var i = 0; i < ring.Length; i++)
            swing += System.Numerics.Complex.FromPolarCoordinates(
                (ring.Mean(i, 1) / mean - 1) * 2 / ring.Length, Math.Tau * i / scan);

        // The fundamental is brightest half-way through a scan that returns, and three quarters through a ramp.
        var start = Math.IEEERemainder(swing.Phase / Math.Tau - (layout.ScanShape == ScanShape.Ramp ? 0.75 : 0.5), 1);
        return swing.Magnitude < 0.02 || Math.Abs(start) <= ToleratedScanFraction ? 0 : (int)((start + 1) % 1 * scan);
    }

    /// <summary>A frame bent into a ring, with running sums that give any stretch's mean and variance at once.</summary>
    private sealed class Ring
    {
        private readonly double[] _sums;
        private readonly double[] _squares;

        public Ring(ReadOnlySpan<float> samples)
        {
            (_sums, _squares) = (new double[samples.Length + 1], new double[samples.Length + 1]);
            for (var i = 0; i < samples.Length; i++)
                (_sums[i + 1], _squares[i + 1]) = (_sums[i] + samples[i], _squares[i] + (double)samples[i] * samples[i]);
        }

        public int Length => _sums.Length - 1;

        public double Mean(int start, int count) => Over(_sums, start, count);

        // The floor is above the rounding error of the sums, so that stretches without noise compare as equal.
        public double Variance(int start, int count) =>
            Math.Max(Over(_squares, start, count) - Math.Pow(Mean(start, count), 2), 1e-13 * _squares[^1] / count);

        private double Over(double[] running, int start, int count)
        {
            start = (start % Length + Length) % Length;
            return (start + count <= Length
                ? running[start + count] - running[start]
                : running[^1] - running[start] + running[start + count - Length]) / count;
        }
    }
}
