using System.Diagnostics;
using System.Globalization;

namespace WmsActors.Benchmarks.Commands;

/// <summary>What one <c>wms</c> process took, its start included.</summary>
internal sealed record WmsRun(TimeSpan Wall, TimeSpan Cpu, long PeakBytes)
{
    /// <param name="until">Ends the process as soon as it has printed a line with this in it.</param>
    public static async Task<WmsRun> OfAsync(string[] arguments, string? until = null)
    {
        var clock = Stopwatch.StartNew();
        using var process = Start(arguments);
        var errors = process.StandardError.ReadToEndAsync();
        var output = ReadAsync(process.StandardOutput, until);
        var (cpu, peakBytes) = (TimeSpan.Zero, 0L);
        while (await Task.WhenAny(output, Task.Delay(10)) != output)
        {
            try
            {
                process.Refresh();
                (cpu, peakBytes) = (process.TotalProcessorTime, Math.Max(peakBytes, process.PeakWorkingSet64));
            }
            catch (Exception error) when (error is InvalidOperationException or System.ComponentModel.Win32Exception)
            {
                // It has just ended.
            }
        }

        var run = new WmsRun(clock.Elapsed, cpu, peakBytes);
        var wasStopped = await output;
        if (wasStopped)
            process.Kill();
        await process.WaitForExitAsync();
        return wasStopped
            || process.ExitCode == 0 ? run : throw new InvalidOperationException($"wms {arguments[0]} failed: {await errors}");
    }

    /// <summary>Starts the <c>wms</c> that the variable WMS names, or else the one that was built with the benchmarks.</summary>
    public static Process Start(string[] arguments) => Process.Start(
        new ProcessStartInfo(Environment.GetEnvironmentVariable("WMS") ?? Path.Combine(AppContext.BaseDirectory, "wms"),
            arguments)
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        })!;

    public static WmsRun Median(List<WmsRun> runs) => runs.OrderBy(run => run.Wall).ElementAt(runs.Count / 2);

    public static string Load() => File.Exists("/proc/loadavg") ? File.ReadAllText("/proc/loadavg").Split(' ')[0] : "unknown";

    public string Describe(long? measurements = null) => string.Create(CultureInfo.InvariantCulture,
        $"{Wall.TotalSeconds:0.00} s, {Cpu.TotalSeconds:0.00} s of CPU, {PeakBytes / 1e6:0} MB, load {Load()}")
        + (measurements is { } count
            ? $"; {count / Wall.TotalSeconds:0} a second, {count / Cpu.TotalSeconds:0} a second of CPU"
            : "");

    /// <returns>Whether the awaited line came.</returns>
    private static async Task<bool> ReadAsync(StreamReader output, string? until)
    {
        if (until is null)
            await output.BaseStream.CopyToAsync(Stream.Null);
        while (await output.ReadLineAsync() is { } line)
        {
            if (line.Contains(until!, StringComparison.Ordinal))
                return true;
        }

        return false;
    }
}
