using System.Diagnostics;

namespace WmsActors.Benchmarks.Load;

/// <summary>Whole <c>wms run</c> processes in real time, each measured after its warm-up.</summary>
internal sealed class LoadBenchmark(string scratch)
{
    // 0.96 s: a little more than one result a second.
    private const int FramesInASecond = 16;

    private static readonly TimeSpan WarmUp = TimeSpan.FromSeconds(20), Brief = TimeSpan.FromSeconds(30);

    public Task FurnaceAsync() => RunAsync("The built-in furnace, simulator included", plant: null, Brief);

    public Task PlantAsync() => RunAsync("256 paths", new(256, FramesInASecond), TimeSpan.FromMinutes(2), periods: 5);

    public Task LatencyAsync() => RunAsync("16 paths, a result for every frame", new(16, 1), 2 * Brief);

    public async Task GrowthAsync()
    {
        foreach (var (nodes, paths) in from nodes in (int[])[1, 3] from paths in (int[])[16, 64, 256] select (nodes, paths))
            await RunAsync($"{paths} paths, {nodes} on PostgreSQL", new(paths, FramesInASecond), Brief, nodesOnPostgres: nodes);
    }

    public Task OverloadAsync(int paths, int nodesOnPostgres) => RunAsync(
        $"{paths} paths, {nodesOnPostgres} on PostgreSQL", new(paths, FramesInASecond), Brief, periods: 3, nodesOnPostgres);

    private async Task RunAsync(string title, LoadPlant? plant, TimeSpan period, int periods = 1, int nodesOnPostgres = 0)
    {
        Console.WriteLine(title);
        var folder = Directory.CreateDirectory(Path.Combine(scratch, Path.GetRandomFileName())).FullName;
        var furnace = Plant.BuiltInPlant.LoadFurnace().Stations[0];
        var (paths, tally) =
            (plant?.Paths ?? furnace.Paths.Length, new ResultTally(plant?.AverageFrames ?? furnace.AverageFrames));
        string[] config = plant is null ? [] : ["--config", plant.WriteTo(folder)];
        using var postgres = nodesOnPostgres > 0 ? new LoadPostgres(folder) : null;
        var addresses = Enumerable.Range(0, nodesOnPostgres).Select(_ => $"127.0.0.1:{LoadPostgres.FreePort()}").ToArray();
        var nodes = Enumerable.Range(0, Math.Max(1, nodesOnPostgres)).Select(index => new LoadNode(
            [
                .. config, "--data", Path.Combine(folder, $"node-{index}"), "--node", $"node-{index}",
                .. postgres is null ? (string[])[]
                    : ["--journal", postgres.Connection, "--listen", addresses[index], "--join", string.Join(',', addresses)],
            ],
            index == 0 ? tally : null)).ToList();
        try
        {
            for (var waited = Stopwatch.StartNew(); tally.PathsSeen < paths && waited.Elapsed < 4 * Brief; await Task.Delay(200))
                nodes.ForEach(node => _ = node.Usage);
            await Task.Delay(nodes.Count > 1 ? 2 * WarmUp : WarmUp);
            Console.WriteLine($"  warm-up: {tally.Take(WarmUp)}");
            for (var turn = 0; turn < periods; turn++)
                Console.WriteLine($"  {period.TotalSeconds} s: {await MeasureAsync(nodes, postgres, tally, paths, period)}");
            var log = nodes.SelectMany(node => node.Log).ToList();
            Console.WriteLine($"  lines of the log that say unreachable: {log.Count(line => line.Contains("unreachable"))}, "
                + $"fenced: {log.Count(line => line.Contains("fenced"))}");
            foreach (var line in log.Where(line => line.Contains("warning") || line.Contains("error")).Take(3))
                Console.WriteLine($"  log: {line}");
        }
        finally
        {
            nodes.ForEach(node => node.Dispose());
        }
    }

    private static async Task<string> MeasureAsync(
        List<LoadNode> nodes, LoadPostgres? postgres, ResultTally tally, int paths, TimeSpan period)
    {
        double CpuS() => nodes.Sum(node => node.Usage.Cpu.TotalSeconds);
        var (clock, nodesBefore, postgresBefore) = (Stopwatch.StartNew(), CpuS(), postgres?.CpuS);
        await Task.Delay(period);
        var cores = (CpuS() - nodesBefore) / clock.Elapsed.TotalSeconds;
        return $"{tally.Take(clock.Elapsed)}; {cores:0.000} cores, {1000 * cores / paths:0.00} thousandths a path"
            + (postgres is null ? "" : $", and PostgreSQL {(postgres.CpuS - postgresBefore) / clock.Elapsed.TotalSeconds:0.000}")
            + $"; {nodes.Max(node => node.Usage.Bytes) / 1e6:0} MB, peak {nodes.Max(node => node.Usage.PeakBytes) / 1e6:0} MB";
    }
}
