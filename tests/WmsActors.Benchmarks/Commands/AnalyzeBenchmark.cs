using System.Runtime.InteropServices;
using System.Text;
using WmsActors.Benchmarks.Kernels;
using WmsActors.Benchmarks.Load;

namespace WmsActors.Benchmarks.Commands;

/// <summary><c>wms analyze</c> as a whole process, on one path.</summary>
internal static class AnalyzeBenchmark
{
    private const int CsvFrames = 500, BinaryFrames = 3000;

    public static async Task RunAsync(string scratch)
    {
        var config = new LoadPlant(Paths: 1, AverageFrames: 1).WriteTo(scratch);
        string PathOf(string name) => Path.Combine(scratch, name);
        Task<WmsRun> AnalyzeAsync(string capture) => WmsRun.OfAsync(
            ["analyze", PathOf(capture), "--config", config, "--background", PathOf("one/background.csv"), "--format", "jsonl"]);

        await WmsRun.OfAsync(["simulate", "--config", config, "--out", PathOf("one"), "--frames", "1"]);
        var runs = new List<WmsRun>();
        while (runs.Count < 9)
            runs.Add(await AnalyzeAsync("one/capture.csv"));
        Console.WriteLine($"wms analyze, one frame of CSV, median of 9: {WmsRun.Median(runs).Describe()}");

        await WmsRun.OfAsync(["simulate", "--config", config, "--out", PathOf("long"), "--frames", $"{CsvFrames}"]);
        Console.WriteLine($"wms analyze, {CsvFrames} frames of CSV: {(await AnalyzeAsync("long/capture.csv")).Describe(CsvFrames)}");
        WriteNpy(PathOf("long.npy"));
        Console.WriteLine($"wms analyze, {BinaryFrames} frames of .npy: {(await AnalyzeAsync("long.npy")).Describe(BinaryFrames)}");
    }

    private static void WriteNpy(string path)
    {
        var bench = new PaperBench(lasers: 2);
        var frames = Array.ConvertAll(bench.Frames, bench.Volts);
        var header = $"{{'descr': '<f4', 'fortran_order': False, 'shape': ({BinaryFrames * frames[0].Length},), }}".PadRight(117)
            + "\n";
        using var file = File.Create(path);
        file.Write([0x93, .. "NUMPY"u8, 1, 0, (byte)header.Length, 0, .. Encoding.ASCII.GetBytes(header)]);
        for (var frame = 0; frame < BinaryFrames; frame++)
            file.Write(MemoryMarshal.AsBytes(frames[bench.NextIndex()].AsSpan()));
    }
}
