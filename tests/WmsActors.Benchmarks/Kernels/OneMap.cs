using BenchmarkDotNet.Attributes;
using WmsActors.Signals;
using WmsActors.Spectroscopy.Maps;
using WmsActors.Spectroscopy.Retrieval;

namespace WmsActors.Benchmarks.Kernels;

/// <summary>Results to a map of 40 by 40 cells, on chords of a circle.</summary>
public class OneMap
{
    private MapPath[] _paths = [];
    private GasResult[] _results = [];
    private Tomography? _tomography;

    [Params(16, 32, 256)]
    public int Paths { get; set; }

    [GlobalSetup]
    public void Setup()
    {
        var bench = new PaperBench(lasers: 2);
        var (averager, settings) = (new FrameAverager(bench.Plan), bench.Settings(RetrievalMethod.Refined));
        PlanePoint OnCircle(double turns) => new(50 * double.CosPi(2 * turns), 50 * double.SinPi(2 * turns));
        _paths = [.. Enumerable.Range(0, Paths).Select(path => new MapPath(
            OnCircle((double)path / Paths), OnCircle((double)path / Paths + 0.25 + path * 0.618034 % 0.25), settings))];
        _results = Array.ConvertAll(_paths, _ =>
        {
            averager.Add(bench.Frames[bench.NextIndex()], bench.Scale);
            return GasRetrieval.Solve(averager.TakeObservation(bench.Background), settings);
        });
        _tomography = new(_paths);
    }

    [Benchmark]
    public GasMap Map() => _tomography!.Reconstruct(_results);

    [Benchmark]
    public GasMap GeometryAndMap() => new Tomography(_paths).Reconstruct(_results);
}
