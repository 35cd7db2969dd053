using MathNet.Numerics.Statistics;

namespace WmsActors.Signals.Etalon;

/// <summary>Fits windows all along a trace. Where one fails, as at a flyback or in a dark gap, it starts afresh.</summary>
internal sealed class FringeTracker
{
    private const int Probes = 9;
    private const int MaxWindows = 2000;
    private const double SamplesPerFringe = 10;
    private const double MaxMisfit = 1;

    private readonly double _leastSpread;

    private FringeTracker(float[] samples, int decimation, double period, double leastSpread) =>
        (Samples, Decimation, Period, _leastSpread) = (samples, decimation, period, leastSpread);

    /// <summary>The trace, averaged down to what its fringes need.</summary>
    public float[] Samples { get; }

    public int Decimation { get; }

    public double Period { get; }

    /// <summary>The periods from one window to the next.</summary>
    public int Hop => Samples.Length / Period is var periods && periods <= 400 ? 1 : Math.Max(2, (int)(periods / MaxWindows));

    /// <summary>Null if the trace shows no fringes.</summary>
    public static FringeTracker? For(ReadOnlySpan<float> trace, double period)
    {
        var probes = new List<(double Depth, double Share, double Spread)>();
        for (var probe = 0; probe < Probes; probe++)
        {
            var from = (trace.Length - 2 * period) * (probe + 0.37) / Probes;
            var (_, depth, share) = FringeSeed.FindTurningPoint(trace, from, period);
            if (share > 0.1)
                probes.Add((depth, share, Spread(trace, from, period)));
        }

        if (probes.Count == 0)
            return null;

        var best = probes.Max(probe => probe.Share);
        probes.RemoveAll(probe => probe.Share < best / 2);
        var decimation = Math.Max(1, (int)(period / Math.Max(200, SamplesPerFringe * probes.Max(probe => probe.Depth))));
        var samples = new float[trace.Length / decimation];
        for (var i = 0; i < samples.Length; i++)
            samples[i] = System.Numerics.Tensors.TensorPrimitives.Sum(trace.Slice(i * decimation, decimation)) / decimation;
        return new(samples, decimation, period / decimation, probes.Min(probe => probe.Spread) / 10);
    }

    /// <summary>The windows that fit, all with the same sign of Φ.</summary>
    public List<FringeWindow> Windows()
    {
        var windows = new List<FringeWindow>();
        for (var start = 0.0; start + 2 * Period <= Samples.Length; start += Hop * Period)
        {
            if (!(Spread(Samples, start, Period) > _leastSpread)
                || ((windows is [] ? null : FitAt(start)) ?? FitAnew(start)) is not { } window)
                continue;

            var continues = windows is not [.., var last]
                || Math.Cos(window.Angle - last.Angle - Math.Tau * (window.Center - last.Center) / Period) > 0;
            windows.Add(continues ? window : window.Mirrored());
            start = window.Start - Math.IEEERemainder(window.Angle, Math.PI) / Math.Tau * Period;
        }

        // A window with a flyback at its edge may converge, and is then a worse fit than its neighbours. One across a
        // triangle's corner bends more than any sine of 30 or more periods.
        var sharpestBend = 0.3 + 0.25 * windows.Select(window => Math.Abs(window.Speed)).Median();
        return [.. windows.Where((window, i) => Math.Abs(window.Bend) < sharpestBend + 0.005 * window.Depth &&
            window.Misfit < 1e-4 + 1.5 * windows[Math.Max(0, i - 4)..Math.Min(windows.Count, i + 5)]
                .Select(near => near.Misfit).Median())];
    }

    /// <summary>When one window's fit stops holding and a later one's starts.</summary>
    public double ChangeBetween(FringeWindow before, FringeWindow after)
    {
        double excess = 0, least = 0, change = before.Center;
        for (var time = (int)before.Center; time < after.Center; time++)
        {
            excess += Math.Abs(Samples[time] - before.SignalAt(time)) - Math.Abs(Samples[time] - after.SignalAt(time));
            if (excess < least)
                (least, change) = (excess, time + 0.5);
        }

        return change;
    }

    private FringeWindow? FitAnew(double from) =>
        FringeSeed.FindTurningPoint(Samples, from, Period) is { Share: > 0.1, Start: var start }
            && start + 2 * Period <= Samples.Length ? FitAt(start) : null;

    private FringeWindow? FitAt(double start) =>
        FringeSeed.For(Samples, start, Period) is { } seed
        && FringeWindow.Fit(Samples, start, Period, seed) is { Misfit: < MaxMisfit, Depth: > FringeSeed.LeastDepth } window
            ? window
            : null;

    private static double Spread(ReadOnlySpan<float> trace, double from, double period) =>
        System.Numerics.Tensors.TensorPrimitives.StdDev(trace.Slice((int)Math.Max(0, from), (int)period));
}
