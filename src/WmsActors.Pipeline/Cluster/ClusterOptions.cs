using System.Globalization;
using System.Net;
using System.Net.Sockets;
using WmsActors.Formats;

namespace WmsActors.Pipeline.Cluster;

/// <summary>How a node takes part in a cluster.</summary>
/// <param name="Listen">The address at which the other nodes reach this one.</param>
/// <param name="Join">Nodes to ask for the cluster; this node may be among them.</param>
public sealed record ClusterOptions(NodeAddress Listen, ImmutableArray<NodeAddress> Join)
{
    /// <summary>A folder with ca.crt, tls.crt and tls.key, for mutual TLS.</summary>
    public string? TlsDirectory { get; init; }

    /// <summary>Allows listening beyond loopback without TLS.</summary>
    public bool Insecure { get; init; }

    /// <summary>Allows joining with a plant that no member has.</summary>
    public bool NewPlant { get; init; }
}

public sealed record NodeAddress(string Host, int Port)
{
    public static NodeAddress AnyLoopbackPort { get; } = new("127.0.0.1", 0);

    public bool IsLoopback => IPAddress.TryParse(Host, out var address) && IPAddress.IsLoopback(address);

    /// <param name="option">The command-line option, for the message.</param>
    /// <exception cref="InputException">The text is not HOST:PORT.</exception>
    public static NodeAddress Parse(string text, string option)
    {
        var colon = text.LastIndexOf(':');
        var host = text[..Math.Max(colon, 0)].Trim().ToLowerInvariant();
        if (Uri.CheckHostName(host) == UriHostNameType.Unknown
            || !ushort.TryParse(
                text.AsSpan(colon + 1), NumberStyles.AllowTrailingWhite, CultureInfo.InvariantCulture, out var port))
        {
            throw new InputException($"{option}: '{text}' is not HOST:PORT. Give an address such as 127.0.0.1:4053.");
        }

        if (IPAddress.TryParse(host, out var address) && (address.Equals(IPAddress.Any) || address.Equals(IPAddress.IPv6Any)))
            throw new InputException($"{option}: other nodes cannot reach '{text}'. Give the node's own name or address.");

        // Akka compares addresses as text.
        return new(host == "localhost" ? AnyLoopbackPort.Host : host, port);
    }

    public override string ToString() => string.Create(CultureInfo.InvariantCulture, $"{Host}:{Port}");

    internal TcpListener Listen()
    {
        var listener = new TcpListener(Dns.GetHostAddresses(Host).OrderBy(address => address.AddressFamily).First(), Port);
        listener.Start();
        return listener;
    }

    /// <summary>Tries the address before Akka does, whose failure to listen is a stack trace.</summary>
    internal void EnsureFree()
    {
        try
        {
            Listen().Dispose();
        }
        catch (SocketException error)
        {
            throw new InputException($"--listen {this}: {error.Message}. Give a free port at an address of this machine.", error);
        }
    }
}

/// <summary>The node is no longer part of its cluster, and only a restart brings it back.</summary>
public sealed class NodeDownedException(string message) : Exception(message);
