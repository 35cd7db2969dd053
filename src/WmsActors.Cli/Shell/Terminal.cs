using System.Text;
using Microsoft.Win32.SafeHandles;
using Spectre.Console;

namespace WmsActors.Cli.Shell;

/// <summary>Where a verb writes: data to <see cref="Out"/>, notes and progress to <see cref="Error"/>.</summary>
internal sealed record Terminal(TextWriter Out, TextWriter Error)
{
    // EPIPE on Linux and macOS; ERROR_BROKEN_PIPE and ERROR_NO_DATA on Windows.
    private static readonly int[] ClosedPipeCodes = [32, unchecked((int)0x8007006D), unchecked((int)0x800700E8)];

    /// <summary>Whether a person watches <see cref="Out"/>, so that it may be redrawn.</summary>
    public bool OutIsScreen { get; init; }

    public bool ErrorIsScreen { get; init; }

    /// <summary>The stream under <see cref="Out"/>, for data that is not text; null on a screen.</summary>
    public Stream? OutBytes { get; init; }

    /// <summary>The process's own streams. Every write is passed on at once; one to a closed pipe throws.</summary>
    public static Terminal OfProcess()
    {
        var bytes = Console.IsOutputRedirected ? RedirectedOutput() : null;
        var output = bytes is not null
            ? TextWriter.Synchronized(new StreamWriter(bytes, new UTF8Encoding(false), 1 << 14) { AutoFlush = true })
            : Console.Out;
        return new(output, Console.Error)
        {
            OutBytes = bytes,
            OutIsScreen = !Console.IsOutputRedirected,
            ErrorIsScreen = !Console.IsErrorRedirected,
        };
    }

    /// <summary>Whether this says that the reader of the output has gone, as after <c>| head</c>.</summary>
    public static bool IsClosedPipe(Exception exception) =>
        exception is IOException && ClosedPipeCodes.Contains(exception.HResult);

    /// <summary>Text from a file or an argument, without the control characters that would steer a terminal.</summary>
    public static string Printable(string text) => string.Concat(text.Select(letter => char.IsControl(letter) ? '?' : letter));

    /// <summary>Tells the user something that is not data.</summary>
    public void Note(string message) => Error.WriteLine($"wms: {Printable(message)}");

    /// <summary>For tables on <see cref="Out"/>. Users' text goes in as <see cref="Text"/>, never as markup.</summary>
    public IAnsiConsole OutConsole() => ConsoleOn(Out, OutIsScreen);

    public IAnsiConsole ErrorConsole() => ConsoleOn(Error, ErrorIsScreen);

    private static IAnsiConsole ConsoleOn(TextWriter writer, bool isScreen)
    {
        var console = AnsiConsole.Create(new AnsiConsoleSettings
        {
            Out = new AnsiConsoleOutput(writer),
            Ansi = isScreen ? AnsiSupport.Detect : AnsiSupport.No,
            ColorSystem = isScreen ? ColorSystemSupport.Detect : ColorSystemSupport.NoColors,
            Interactive = isScreen ? InteractionSupport.Yes : InteractionSupport.No,
            Enrichment = new ProfileEnrichment { UseDefaultEnrichers = false },
        });
        if (!isScreen)
            console.Profile.Width = 400;
        return console;
    }

    // The console's own stream swallows EPIPE, which would leave `wms run | head` running for ever. Files do keep that
    // stream: a FileStream writes at offsets of its own, over whatever else shares the descriptor.
    private static Stream RedirectedOutput()
    {
        if (!OperatingSystem.IsWindows())
        {
            var pipe = new FileStream(new SafeFileHandle(1, ownsHandle: false), FileAccess.Write, bufferSize: 0);
            if (!pipe.CanSeek)
                return pipe;
            pipe.Dispose();
        }

        return Console.OpenStandardOutput();
    }
}
