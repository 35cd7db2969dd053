using BenchmarkDotNet.Attributes;
using WmsActors.Signals;
using WmsActors.Spectroscopy.Observations;
using WmsActors.Spectroscopy.Retrieval;

namespace WmsActors.Benchmarks.Kernels;

/// <summary>One frame of two lasers, in volts, to a whole result with its status; and the steps on the way.</summary>
public class SamplesToTemperature
{
    private readonly PaperBench _bench = new(lasers: 2);
    private readonly FrameAverager _averager;
    private readonly WaveformRetrieval _waveform;
    private readonly float[][] _frames;
    private readonly Observation[] _observations;
    private readonly RetrievalSettings _closedForm, _refined;

    public SamplesToTemperature()
    {
        (_averager, _waveform, _frames) = (new(_bench.Plan), new(_bench.Plan), Array.ConvertAll(_bench.Frames, _bench.Volts));
        (_closedForm, _refined) = (_bench.Settings(RetrievalMethod.EvenHarmonics), _bench.Settings(RetrievalMethod.Refined));
        _waveform.AddBackground(_bench.Volts(_bench.PurgedFrame));
        _observations = Array.ConvertAll(_frames, _ => SamplesToObservation());
        if (new[] { EvenHarmonics(), Refined(), Fit2f1f() }.Any(
            result => !(Math.Abs(result.TemperatureK / 1000 - 1 ?? 1) < 0.01)))
            throw new InvalidOperationException("A method does not find the gas's 1000 K.");
    }

    [Benchmark(Baseline = true)]
    public GasResult EvenHarmonics() => GasRetrieval.Solve(SamplesToObservation(), _closedForm);

    [Benchmark]
    public GasResult Refined() => GasRetrieval.Solve(SamplesToObservation(), _refined);

    [Benchmark]
    public GasResult Fit2f1f()
    {
        _waveform.Add(_frames[_bench.NextIndex()]);
        return _waveform.Take(_refined).Result;
    }

    [Benchmark]
    public Observation SamplesToObservation()
    {
        _averager.Add(_frames[_bench.NextIndex()]);
        return _averager.TakeObservation(_bench.Background);
    }

    [Benchmark]
    public GasResult ObservationToEvenHarmonics() => GasRetrieval.Solve(_observations[_bench.NextIndex()], _closedForm);

    [Benchmark]
    public GasResult ObservationToRefined() => GasRetrieval.Solve(_observations[_bench.NextIndex()], _refined);
}
