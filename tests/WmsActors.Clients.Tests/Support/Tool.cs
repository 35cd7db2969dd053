using System.Collections.Concurrent;
using System.Diagnostics;

namespace WmsActors.Clients.Tests.Support;

/// <summary>A test with Debian's mbpoll, Mosquitto and promtool. It runs only when asked.</summary>
[AttributeUsage(AttributeTargets.Method)]
internal sealed class ClientFactAttribute : FactAttribute
{
    public ClientFactAttribute() => Skip = Environment.GetEnvironmentVariable("WMS_CLIENT_TESTS") is null or ""
        ? "WMS_CLIENT_TESTS is not set; see docs/modbus.md."
        : null;
}

/// <summary>Someone else's program, with both its outputs as lines. Disposing it kills it.</summary>
internal sealed class Tool : IDisposable
{
    private readonly Process _process;

    public Tool(params string[] command)
    {
        _process = Process.Start(new ProcessStartInfo(command[0], command[1..])
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        })!;
        _process.OutputDataReceived += Note;
        _process.ErrorDataReceived += Note;
        _process.BeginOutputReadLine();
        _process.BeginErrorReadLine();
    }

    public ConcurrentQueue<string> Lines { get; } = new();

    public static async Task<Outcome> RunAsync(string[] command, string input = "")
    {
        using var tool = new Tool(command);
        await tool._process.StandardInput.WriteAsync(input);
        tool._process.StandardInput.Close();
        await tool._process.WaitForExitAsync().WaitAsync(Waiting.Patience);
        var said = string.Join('\n', tool.Lines);
        return new(tool._process.ExitCode, said, said);
    }

    public bool Said(string text) => Lines.Any(line => line.Contains(text, StringComparison.Ordinal));

    /// <summary>Asks it to stop, and waits until it has.</summary>
    public async Task StopAsync()
    {
        await RunAsync(["sh", "-c", $"kill {_process.Id}"]);
        await _process.WaitForExitAsync().WaitAsync(Waiting.Patience);
    }

    public void Dispose()
    {
        _process.Kill();
        _process.WaitForExit();
        _process.Dispose();
    }

    private void Note(object sender, DataReceivedEventArgs line)
    {
        if (line.Data is { } text)
            Lines.Enqueue(text);
    }
}
