// Runs the parts that are named, or all. docs/performance.md has the results.
using System.Globalization;
using WmsActors.Benchmarks.Commands;
using WmsActors.Benchmarks.Kernels;
using WmsActors.Benchmarks.Load;

var scratch = Directory.CreateTempSubdirectory("wms-benchmark-").FullName;
var load = new LoadBenchmark(scratch);

// A number after a part's name, as in overload=1200, replaces its size.
var parts = new OrderedDictionary<string, Func<int?, Task>>
{
    ["kernels"] = _ => Task.Run(() => KernelBenchmark.Run(scratch)),
    ["analyze"] = _ => AnalyzeBenchmark.RunAsync(scratch),
    ["furnace"] = _ => load.FurnaceAsync(),
    ["latency"] = _ => load.LatencyAsync(),
    ["plant"] = _ => load.PlantAsync(),
    ["growth"] = _ => load.GrowthAsync(),
    ["overload"] = paths => load.OverloadAsync(paths ?? 960, nodesOnPostgres: 0),
    ["cluster-overload"] = paths => load.OverloadAsync(paths ?? 640, nodesOnPostgres: 3),
    ["journal"] = measurements => new JournalBenchmark(scratch).RunAsync(measurements ?? 1_000_000),
};
try
{
    var chosen = (args is [] ? [.. parts.Keys] : args).Select(argument => argument.Split('=', 2)).ToList();
    if (chosen.Find(part => !parts.ContainsKey(part[0])) is { } unknown)
    {
        Console.Error.WriteLine($"There is no part '{unknown[0]}'. Choose from {string.Join(", ", parts.Keys)}.");
        return 2;
    }

    foreach (var part in chosen)
        await parts[part[0]](part is [_, var size] ? int.Parse(size, CultureInfo.InvariantCulture) : null);
    return 0;
}
finally
{
    Directory.Delete(scratch, recursive: true);
}
