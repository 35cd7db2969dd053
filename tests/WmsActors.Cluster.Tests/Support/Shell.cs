using System.Diagnostics;

namespace WmsActors.Cluster.Tests.Support;

internal static class Shell
{
    /// <summary>Only a hang waits this long.</summary>
    public static readonly TimeSpan Patience = TimeSpan.FromSeconds(120);

    public static Process Start(params string[] command) => Process.Start(Describe(command))!;

    public static ProcessStartInfo Describe(params string[] command) => new(command[0], command[1..])
    {
        RedirectStandardInput = true,
        RedirectStandardOutput = true,
        RedirectStandardError = true,
        WorkingDirectory = "/",
    };

    public static Task RunAsync(params string[] command) => OutputOfAsync(command);

    /// <summary>Asserts exit 0, and gives the standard output.</summary>
    public static async Task<string> OutputOfAsync(params string[] command)
    {
        using var process = Start(command);
        var output = await Task.WhenAll(process.StandardOutput.ReadToEndAsync(), process.StandardError.ReadToEndAsync())
            .WaitAsync(Patience);
        await process.WaitForExitAsync();
        Assert.True(process.ExitCode == 0, $"{string.Join(' ', command)}: exit {process.ExitCode}\n{string.Concat(output)}");
        return output[0];
    }

    public static async Task UntilAsync(string expectation, Func<bool> condition)
    {
        for (var waited = Stopwatch.StartNew(); !condition(); await Task.Delay(100))
            Assert.True(waited.Elapsed < Patience, $"Gave up waiting until {expectation}.");
    }
}
