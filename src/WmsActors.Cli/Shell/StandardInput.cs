using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace WmsActors.Cli.Shell;

/// <summary>Standard input, for a verb that must go on when it is put in the background with <c>&amp;</c>.</summary>
internal static class StandardInput
{
    // The same on Linux and macOS.
    private const int TerminalReadSignal = 21;
    private const nint Ignore = 1;

    public static TextReader Open()
    {
        if (OperatingSystem.IsWindows() || Console.IsInputRedirected)
            return Console.In;

        // A background job that reads its terminal is suspended, unless it ignores SIGTTIN: then the read fails instead.
        // The console's own reader would also set the terminal's modes, which suspends it likewise.
        Signal(TerminalReadSignal, Ignore);
        return new StreamReader(new FileStream(new SafeFileHandle(0, ownsHandle: false), FileAccess.Read, bufferSize: 0));
    }

    [DllImport("libc", EntryPoint = "signal")]
    private static extern nint Signal(int signal, nint handler);
}
