using System.Diagnostics;

namespace WmsActors.Cli.Shell;

/// <summary>
/// Shows on standard error how far a long job is: a bar that redraws itself on a screen, and a line for each tenth in a
/// log. A job that ends within a moment shows nothing.
/// </summary>
internal sealed class ProgressBar(Terminal terminal, string label) : IDisposable
{
    private const int Width = 30;

    private readonly TimeSpan _quietTime = TimeSpan.FromSeconds(terminal.ErrorIsScreen ? 0.5 : 5);
    private readonly long _started = Stopwatch.GetTimestamp();
    private int _shownStep = -1;
    private int _shownLength;

    public void Report(double share)
    {
        var percent = (int)Math.Clamp(100 * share, 0, 100);
        var step = terminal.ErrorIsScreen ? percent : percent / 10;
        if (step == _shownStep || Stopwatch.GetElapsedTime(_started) < _quietTime)
            return;

        var bar = $"{label} [{new string('#', percent * Width / 100),-Width}] {percent,3}%";
        terminal.Error.Write(terminal.ErrorIsScreen ? $"\r{bar}" : bar + Environment.NewLine);
        (_shownStep, _shownLength) = (step, terminal.ErrorIsScreen ? bar.Length : 0);
    }

    /// <summary>Takes the bar off the screen, so that something else can be written; the next report brings it back.</summary>
    public void Clear()
    {
        if (_shownLength == 0)
            return;
        terminal.Error.Write($"\r{new string(' ', _shownLength)}\r");
        (_shownStep, _shownLength) = (-1, 0);
    }

    public void Dispose() => Clear();
}
