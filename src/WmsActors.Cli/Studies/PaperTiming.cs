using System.Diagnostics;
using MathNet.Numerics;
using MathNet.Numerics.Statistics;
using WmsActors.Signals;
using WmsActors.Spectroscopy.Retrieval;

namespace WmsActors.Cli.Studies;

/// <summary>One column of the paper's Table 2.</summary>
/// <param name="PaperS">The paper's time, on an Intel Core i7-1165G7; null for a method that it lacks.</param>
/// <param name="WorstError">The largest relative error in temperature, to show that the work was done.</param>
internal sealed record MethodTiming(string Method, double Seconds, double? PaperS, double WorstError);

/// <summary>The paper's Table 2: the time from one frame's samples to a temperature, on one core, from 773 to 1273 K.</summary>
internal static class PaperTiming
{
    private const int FewestRuns = 5;
    private static readonly double[] PaperCaseSeconds = [0.137, 0.142, 0.144];

    // Long enough for the runtime to have compiled the hot code in full.
    private static readonly TimeSpan WarmUp = TimeSpan.FromSeconds(1);

    public static IEnumerable<MethodTiming> Measure()
    {
        var paths = Generate.LinearRange(773.0, 100, 1273).Select(PaperSetup.AsInExperiment).ToArray();
        yield return Time("fit-2f1f", 22.902, paths, ByWaveform);
        foreach (var ((name, orders), paperS) in PaperSetup.Cases.Zip(PaperCaseSeconds))
            yield return Time($"even-harmonics {name}", paperS, paths, path => ByObservation(path, path.ClosedForm(orders)));
        yield return Time("refined", null, paths, path => ByObservation(path, path.Settings));
    }

    private static MethodTiming Time(
        string method, double? paperS, SimulatedPath[] paths, Func<SimulatedPath, Func<GasResult>> prepare)
    {
        var jobs = Array.ConvertAll(paths, path => prepare(path));
        for (var started = Stopwatch.GetTimestamp(); Stopwatch.GetElapsedTime(started) < WarmUp;)
            jobs[0]();

        var seconds = jobs.Average(job => Enumerable.Range(0, FewestRuns).Select(_ =>
        {
            var started = Stopwatch.GetTimestamp();
            job();
            return Stopwatch.GetElapsedTime(started).TotalSeconds;
        }).Median());
        return new(method, seconds, paperS,
            paths.Zip(jobs, (path, job) => Math.Abs((job().TemperatureK ?? double.NaN) / path.Gas.TemperatureK - 1)).Maximum());
    }

    private static Func<GasResult> ByWaveform(SimulatedPath path)
    {
        var (retrieval, frame) = (new WaveformRetrieval(path.Plan), path.Frame(0, purged: false, noisy: true));
        retrieval.AddBackground(path.Frame(0, purged: true, noisy: true));
        return () =>
        {
            retrieval.Add(frame);
            return retrieval.Take(path.Settings).Result;
        };
    }

    private static Func<GasResult> ByObservation(SimulatedPath path, RetrievalSettings settings)
    {
        var averager = new FrameAverager(
            new(path.Plan.Layout, [.. settings.Lasers.Select(laser => laser.Sweep)], settings.Orders));
        averager.Add(path.Frame(0, purged: true, noisy: true));
        var (background, frame) = (averager.TakeBackground(), path.Frame(0, purged: false, noisy: true));
        return () =>
        {
            averager.Add(frame);
            return GasRetrieval.Solve(averager.TakeObservation(background), settings);
        };
    }
}
