using System.Collections.Concurrent;
using System.Diagnostics;
using WmsActors.Benchmarks.Commands;

namespace WmsActors.Benchmarks.Load;

/// <summary>One <c>wms run</c> process under load.</summary>
internal sealed class LoadNode : IDisposable
{
    private readonly Process _process;

    /// <param name="tally">Told of each result; null for a node whose results another one prints too.</param>
    public LoadNode(IEnumerable<string> arguments, ResultTally? tally)
    {
        _process = WmsRun.Start(["run", "--http", "http://127.0.0.1:0", "--format",
            tally is null ? "table" : "jsonl", .. arguments]);

        // On threads of their own, so that an arrival is timed when it happens.
        Read(_process.StandardOutput, line => tally?.Add(line, TimeProvider.System.GetUtcNow()));
        Read(_process.StandardError, Log.Enqueue);
    }

    public ConcurrentQueue<string> Log { get; } = new();

    public (TimeSpan Cpu, long Bytes, long PeakBytes) Usage
    {
        get
        {
            _process.Refresh();
            return _process.HasExited
                ? throw new InvalidOperationException(
                    $"A node has exited with {_process.ExitCode}: {string.Join('\n', Log.TakeLast(10))}")
                : (_process.TotalProcessorTime, _process.WorkingSet64, _process.PeakWorkingSet64);
        }
    }

    public void Dispose()
    {
        _process.Kill();
        _process.WaitForExit();
    }

    private static void Read(StreamReader stream, Action<string> take) => new Thread(() =>
    {
        // The last line of a process that is killed may be cut short.
        while (stream.ReadLine() is { } line && (line.EndsWith('}') || !line.StartsWith('{')))
            take(line);
    })
    { IsBackground = true }.Start();
}
