using System.Diagnostics;

namespace WmsActors.Cli.Tests.Support;

/// <summary>The built <c>wms</c> as a process of its own. Disposing it kills it.</summary>
internal sealed class WmsProcess : IDisposable
{
    // Only a hang waits this long.
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(2);

    private readonly Process _process;
    private readonly Task<string> _error;

    public WmsProcess(
        IEnumerable<string> arguments, string? workingDirectory = null, IReadOnlyDictionary<string, string>? environment = null)
    {
        var host = Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet";
        var start = new ProcessStartInfo(host, [Path.Combine(AppContext.BaseDirectory, "wms.dll"), .. arguments])
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            WorkingDirectory = workingDirectory,
        };
        foreach (var (name, value) in environment ?? ImmutableDictionary<string, string>.Empty)
            start.Environment[name] = value;
        _process = Process.Start(start)!;
        _error = _process.StandardError.ReadToEndAsync();
    }

    public static async Task<Outcome> RunAsync(params string[] arguments)
    {
        using var wms = new WmsProcess(arguments);
        return await wms.ExitAsync();
    }

    /// <summary>The next line of standard output; null at its end.</summary>
    public Task<string?> ReadLineAsync() => _process.StandardOutput.ReadLineAsync().WaitAsync(Patience);

    /// <summary>Sends a signal, such as TERM or INT. Not on Windows.</summary>
    public async Task SignalAsync(string signal)
    {
        using var kill = Process.Start("sh", ["-c", $"kill -{signal} {_process.Id}"]);
        await kill.WaitForExitAsync();
    }

    /// <summary>As <c>kill -9</c>.</summary>
    public void Kill() => _process.Kill();

    /// <summary>Stops reading, as <c>head</c> does, and waits for the end.</summary>
    public Task<Outcome> CloseOutputAsync()
    {
        _process.StandardOutput.Close();
        return OutcomeAsync("");
    }

    /// <summary>Waits for the end. The outcome holds the output that had not been read yet.</summary>
    public async Task<Outcome> ExitAsync() =>
        await OutcomeAsync(await _process.StandardOutput.ReadToEndAsync().WaitAsync(Patience));

    public void Dispose()
    {
        _process.Kill();
        _process.WaitForExit();
        _process.Dispose();
    }

    private async Task<Outcome> OutcomeAsync(string output)
    {
        await _process.WaitForExitAsync().WaitAsync(Patience);
        return new(_process.ExitCode, output, await _error);
    }
}
