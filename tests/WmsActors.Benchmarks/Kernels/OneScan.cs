using BenchmarkDotNet.Attributes;
using MathNet.Numerics;
using MathNet.Numerics.IntegralTransforms;
using WmsActors.Signals;

namespace WmsActors.Benchmarks.Kernels;

/// <summary>One scan of 10,000 16-bit counts to five harmonic profiles.</summary>
public class OneScan
{
    private const int Samples = 10_000, PeriodsPerScan = 100;
    private const float DarkCounts = 39;

    private readonly PaperBench _bench = new(lasers: 1);
    private readonly FrameAverager _averager;
    private readonly float[] _logBackground, _spectrum = new float[Samples + 2];
    private readonly Complex32[][] _profiles = [.. Enumerable.Range(0, 5).Select(_ => new Complex32[PeriodsPerScan])];

    public OneScan()
    {
        _averager = new(_bench.Plan);
        _logBackground = Array.ConvertAll(_bench.PurgedFrame[Samples..(2 * Samples)], count => MathF.Log(count - DarkCounts));
    }

    /// <summary>Also the dark gap, the screening, 0f and 1f, and the phase-aligned average, none of which the peers do.</summary>
    [Benchmark(Baseline = true)]
    public void Ours() => _averager.Add(_bench.Frames[_bench.NextIndex()], _bench.Scale);

    [Benchmark]
    public void MathNetFft()
    {
        var counts = _bench.Frames[_bench.NextIndex()].AsSpan(Samples, Samples);
        for (var sample = 0; sample < Samples; sample++)
            _spectrum[sample] = _logBackground[sample] - MathF.Log(counts[sample] - DarkCounts);
        Fourier.ForwardReal(_spectrum, Samples);
        foreach (var (index, profile) in _profiles.Index())
        {
            var firstBin = (2 * index + 2) * PeriodsPerScan - PeriodsPerScan / 2;
            for (var bin = 0; bin < profile.Length; bin++)
                profile[bin] = new(_spectrum[2 * (firstBin + bin)], _spectrum[2 * (firstBin + bin) + 1]);
            Fourier.Inverse(profile);
        }
    }
}
