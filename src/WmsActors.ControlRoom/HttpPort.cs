using System.Net;
using System.Net.Sockets;
using WmsActors.ControlRoom.Access;
using WmsActors.Formats;
using WmsActors.Formats.Text;

namespace WmsActors.ControlRoom;

/// <summary>
/// A listening socket, with the certificate and the token that were asked for. It is opened before the node starts, so that a
/// mistake in any of them is refused before a laser is turned on.
/// </summary>
public sealed class HttpPort : IDisposable
{
    private HttpPort(Socket socket, Uri asked, ServerCertificate? certificate, AccessToken? token)
    {
        (Socket, Certificate, Token) = (socket, certificate, token);
        EndPoint = (IPEndPoint)socket.LocalEndPoint!;
        Url = new UriBuilder(asked) { Port = EndPoint.Port }.Uri;
        HasMoved = asked.Port != 0 && asked.Port != EndPoint.Port;
    }

    internal Socket Socket { get; }

    internal IPEndPoint EndPoint { get; }

    internal Uri Url { get; }

    internal ServerCertificate? Certificate { get; }

    /// <summary>Null unless the user gave one.</summary>
    internal AccessToken? Token { get; }

    /// <summary>Whether the default port was taken.</summary>
    internal bool HasMoved { get; }

    internal bool IsLoopback => IPAddress.IsLoopback(EndPoint.Address);

    /// <summary>The address for a client on this machine, which cannot connect to "all addresses".</summary>
    internal Uri LocalUrl => EndPoint.Address.Equals(IPAddress.Any) || EndPoint.Address.Equals(IPAddress.IPv6Any)
        ? new UriBuilder(Url) { Host = IPAddress.Loopback.ToString() }.Uri
        : Url;

    /// <exception cref="InputException">The address, the certificate or the token cannot be used.</exception>
    public static HttpPort Open(HttpOptions options) => Open(options, HttpOptions.DefaultUrl);

    public void Dispose()
    {
        Socket.Dispose();
        Certificate?.Dispose();
    }

    internal static HttpPort Open(HttpOptions options, string defaultUrl)
    {
        var url = Parse(options.Url ?? defaultUrl);
        var token = AccessToken.Given(options);
        var certificate = (url.Scheme == Uri.UriSchemeHttps, options.TlsDirectory) switch
        {
            (true, { } directory) => ServerCertificate.Load(directory),
            (true, null) => throw new InputException(
                $"--http {options} needs a certificate. Give --http-tls a folder with tls.crt and tls.key."),
            (false, not null) => throw new InputException("--http-tls is for an https address. Give --http https://HOST:PORT."),
            (false, null) => null,
        };

        try
        {
            return new(Listen(AddressOf(url), url.Port, orAnyPort: options.Url is null), url, certificate, token);
        }
        catch (SocketException error)
        {
            certificate?.Dispose();
            throw new InputException(
                $"--http {options}: {error.Message}. Give a free port at an address of this machine, or --http off.", error);
        }
    }

    private static Uri Parse(string text) =>
        Uri.TryCreate(text, UriKind.Absolute, out var url)
        && url is { Scheme: "http" or "https", UserInfo: "", PathAndQuery: "/", Fragment: "" }
            ? url
            : throw new InputException(
                $"--http must be off, or an address with nothing after its port, such as {HttpOptions.DefaultUrl} or " +
                $"https://0.0.0.0:5443{(text.Contains('@', StringComparison.Ordinal) ? "" : $", not {Wording.Quoted(text)}")}.");

    private static IPAddress AddressOf(Uri url) => IPAddress.TryParse(url.IdnHost, out var address)
        ? address
        : Dns.GetHostAddresses(url.IdnHost).MinBy(found => found.AddressFamily)
            ?? throw new SocketException((int)SocketError.HostNotFound);

    private static Socket Listen(IPAddress address, int port, bool orAnyPort)
    {
        var socket = new Socket(address.AddressFamily, SocketType.Stream, ProtocolType.Tcp);
        try
        {
            if (address.Equals(IPAddress.IPv6Any))
                socket.DualMode = true;
            socket.Bind(new IPEndPoint(address, port));
            socket.Listen();
            return socket;
        }
        catch (SocketException)
        {
            socket.Dispose();
            if (!orAnyPort)
                throw;
            return Listen(address, 0, orAnyPort: false);
        }
    }
}
