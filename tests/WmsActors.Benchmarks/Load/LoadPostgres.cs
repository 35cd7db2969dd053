using System.Diagnostics;
using System.Globalization;
using System.Net;
using System.Net.Sockets;

namespace WmsActors.Benchmarks.Load;

/// <summary>A fresh server from Debian's package, on loopback, with its default settings.</summary>
internal sealed class LoadPostgres : IDisposable
{
    private readonly string _data;

    public LoadPostgres(string folder)
    {
        _data = Directory.CreateDirectory(Path.Combine(folder, "postgres")).FullName;
        if (Environment.IsPrivilegedProcess)
        {
            Run("chmod", "go+x", folder, Path.GetDirectoryName(folder)!);
            Run("chown", "postgres", _data);
        }

        var port = FreePort();
        RunServerTool("initdb", "-D", _data, "-U", "wms", "-A", "trust", "--no-sync");
        RunServerTool("pg_ctl", "start", "-s", "-w", "-D", _data, "-l", Path.Combine(_data, "log"), "-o",
            $"-h 127.0.0.1 -p {port} -k ''");
        Connection = $"Host=127.0.0.1;Port={port};Database=postgres;Username=wms";
    }

    public string Connection { get; }

    /// <summary>Of the server's processes that are alive.</summary>
    public double CpuS
    {
        get
        {
            var server = File.ReadLines(Path.Combine(_data, "postmaster.pid")).First();
            return File.ReadAllText($"/proc/{server}/task/{server}/children").Split(' ', StringSplitOptions.RemoveEmptyEntries)
                .Sum(child => Process.GetProcessById(
                    int.Parse(child, CultureInfo.InvariantCulture)).TotalProcessorTime.TotalSeconds);
        }
    }

    public static int FreePort()
    {
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        return ((IPEndPoint)listener.LocalEndpoint).Port;
    }

    public void Dispose() => RunServerTool("pg_ctl", "stop", "-s", "-w", "-m", "immediate", "-D", _data);

    // PostgreSQL refuses to run as root.
    private static void RunServerTool(string name, params string[] arguments)
    {
        var tool = Path.Combine(Directory.GetDirectories("/usr/lib/postgresql").Max(StringComparer.Ordinal)!, "bin", name);
        Run(Environment.IsPrivilegedProcess ? ["runuser", "-u", "postgres", "--", tool, .. arguments] : [tool, .. arguments]);
    }

    private static void Run(params string[] command)
    {
        using var process = Process.Start(new ProcessStartInfo(command[0], command[1..])
        {
            RedirectStandardOutput = true,
            WorkingDirectory = "/",
        })!;
        process.WaitForExit();
        if (process.ExitCode != 0)
            throw new InvalidOperationException($"{string.Join(' ', command)} failed.");
    }
}
