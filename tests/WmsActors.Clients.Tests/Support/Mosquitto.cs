using System.Net;

namespace WmsActors.Clients.Tests.Support;

/// <summary>A real broker on loopback that wants TLS and a password, and keeps its subscriber's session over a restart.</summary>
internal sealed class Mosquitto(TempFolder folder) : IDisposable
{
    public const string User = "analyser", Password = "s3cr3t-#/@";

    // Debian's is not on the path of users other than root.
    private static readonly string Program = File.Exists("/usr/sbin/mosquitto") ? "/usr/sbin/mosquitto" : "mosquitto";

    private Tool? _broker;

    public int Port { get; } = Waiting.FreePort();

    public string Authority => folder.PathOf("broker-ca.crt");

    public async Task StartAsync()
    {
        if (_broker is null)
        {
            Certificates.Write(folder, "broker", IPAddress.Loopback).Dispose();
            (await Tool.RunAsync(["mosquitto_passwd", "-c", "-b", folder.PathOf("passwords"), User, Password])).Succeeded();
        }

        _broker?.Dispose();
        _broker = new(Program, "-c", folder.Write("mosquitto.conf", $"""
            user {Environment.UserName}
            log_dest stderr
            persistence true
            persistence_location {folder.Root}/
            max_queued_messages 0
            password_file {folder.PathOf("passwords")}
            listener {Port} 127.0.0.1
            certfile {folder.PathOf("broker.crt")}
            keyfile {folder.PathOf("broker.key")}

            """));
        await Waiting.UntilAsync(() => _broker.Said(" running"));
    }

    public Task StopAsync() => _broker!.StopAsync();

    /// <summary>The command line of a subscriber that prints each topic and payload.</summary>
    public string[] Subscriber(params string[] options) =>
        ["mosquitto_sub", "-h", "127.0.0.1", "-p", $"{Port}", "--cafile", Authority, "-u", User, "-P", Password, "-q", "1", "-v",
            .. options];

    public void Dispose() => _broker?.Dispose();
}
