using System.Globalization;
using System.Text.RegularExpressions;
using Microsoft.Extensions.Logging;
using WmsActors.Cli.Shell;
using WmsActors.Pipeline;

namespace WmsActors.Cli.Live;

/// <summary>A node's log, one line a message. A warning or error that keeps coming is shown every half minute.</summary>
/// <param name="verbose">Whether to show all that Akka says, with stack traces; otherwise only its errors.</param>
internal sealed partial class OperatorLog(Action<string> write, bool verbose, TimeProvider time) : ILoggerProvider
{
    private const int MaxRemembered = 1000;
    private const string FromAkka = "Akka: ";
    private static readonly TimeSpan RepeatInterval = TimeSpan.FromSeconds(30);

    private readonly Dictionary<string, long> _shownAt = [];
    private readonly Lock _gate = new();

    public ILogger CreateLogger(string categoryName) =>
        new Logger(this, verbose || categoryName == PlantNode.LogCategory ? LogLevel.Information : LogLevel.Error);

    public void Dispose()
    {
    }

    private void Write(LogLevel level, string message, Exception? error)
    {
        // Akka reports every lost connection as an error; the node itself says what matters of that.
        if (!verbose && message.Contains("/system/endpointManager", StringComparison.Ordinal))
            return;

        if (!verbose)
            message = AkkaPrefix().Replace(message.Split('\n')[0], FromAkka);
        if (error is not null)
            message = $"{message}: {(verbose ? error : error.GetBaseException().Message)}";

        var prefix = level switch { LogLevel.Information => "", LogLevel.Warning => "warning: ", _ => "error: " };
        lock (_gate)
        {
            if (!verbose && level > LogLevel.Information && IsRepeat(message))
                return;
            foreach (var line in $"{prefix}{message}".Split('\n').Take(verbose ? int.MaxValue : 1))
                write(string.Create(CultureInfo.InvariantCulture,
                    $"{time.GetUtcNow():yyyy-MM-dd'T'HH:mm:ss.fff'Z'} {Terminal.Printable(line.TrimEnd())}"));
        }
    }

    private bool IsRepeat(string message)
    {
        // Akka's messages go on to name ports and channels, which differ each time.
        if (message.StartsWith(FromAkka, StringComparison.Ordinal))
            message = message[..Math.Min(message.Length, 40)];
        if (_shownAt.TryGetValue(message, out var shown) && time.GetElapsedTime(shown) < RepeatInterval)
            return true;
        if (_shownAt.Count >= MaxRemembered)
            _shownAt.Clear();
        _shownAt[message] = time.GetTimestamp();
        return false;
    }

    // The level, time, thread and actor.
    [GeneratedRegex(@"^(\[[^\]]*\]){4} ?")]
    private static partial Regex AkkaPrefix();

    private sealed class Logger(OperatorLog log, LogLevel least) : ILogger
    {
        public IDisposable? BeginScope<TState>(TState state)
            where TState : notnull => null;

        public bool IsEnabled(LogLevel logLevel) => logLevel >= least;

        public void Log<TState>(
            LogLevel logLevel, EventId eventId, TState state, Exception? exception, Func<TState, Exception?, string> formatter)
        {
            if (IsEnabled(logLevel))
                log.Write(logLevel, formatter(state, exception), exception);
        }
    }
}
