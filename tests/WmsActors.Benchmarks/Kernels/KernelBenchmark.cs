using System.Diagnostics;
using BenchmarkDotNet.Columns;
using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Diagnosers;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Loggers;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.Emit;
using Perfolizer.Horology;

namespace WmsActors.Benchmarks.Kernels;

/// <summary>The arithmetic, on one core, and beside it the two demodulators that are kept outside the repository.</summary>
internal static class KernelBenchmark
{
    public static void Run(string scratch)
    {
        var job = Job.Default.WithToolchain(InProcessEmitToolchain.Instance)
            .WithIterationTime(TimeInterval.FromMilliseconds(200)).WithWarmupCount(5).WithIterationCount(10);
        var quiet = ManualConfig.CreateEmpty().AddJob(job).AddDiagnoser(new MemoryDiagnoser(new(displayGenColumns: false)))
            .AddColumnProvider(DefaultColumnProviders.Instance).AddLogger(NullLogger.Instance)
            .WithArtifactsPath(scratch).WithOptions(ConfigOptions.DisableLogFile);

        foreach (var kernel in (Type[])[typeof(OneScan), typeof(PeaksToTemperature), typeof(SamplesToTemperature),
            typeof(OneMap)])
        {
            var summary = BenchmarkRunner.Run(kernel, quiet);
            Console.WriteLine($"\n{kernel.Name}");
            BenchmarkDotNet.Exporters.MarkdownExporter.Console.ExportToLog(summary, ConsoleLogger.Ascii);
            if (kernel == typeof(OneScan))
                RunPeers(scratch);
        }
    }

    // Each prints its microseconds for one scan.
    private static void RunPeers(string scratch)
    {
        var folder = Path.Combine(Environment.GetEnvironmentVariable("WMS_EXTRA_DATA") ?? scratch, "baseline");
        if (!Directory.Exists(folder))
        {
            Console.WriteLine("SciPy and the floor in C: not run, since WMS_EXTRA_DATA has no folder 'baseline'.");
            return;
        }

        var floor = Path.Combine(scratch, "floor");
        Output("gcc", "-O3", "-march=native", "-mprefer-vector-width=512", "-ffast-math", Path.Combine(folder, "floor.c"), "-lm",
            "-o", floor);
        Console.WriteLine($"Floor in C, 3 runs: {Thrice(floor)} us");
        Console.WriteLine($"SciPy, 3 runs: {Thrice("/usr/bin/python3", Path.Combine(folder, "demodulate.py"))} us");
    }

    private static string Thrice(string program, params string[] arguments) =>
        string.Join(", ", Enumerable.Range(0, 3).Select(_ => Output(program, arguments)));

    private static string Output(string program, params string[] arguments)
    {
        using var process = Process.Start(new ProcessStartInfo(program, arguments) { RedirectStandardOutput = true })!;
        var output = process.StandardOutput.ReadToEnd().Trim();
        process.WaitForExit();
        return process.ExitCode == 0 ? output : $"failed with {process.ExitCode}";
    }
}
