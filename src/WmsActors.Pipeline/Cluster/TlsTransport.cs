using System.Net;
using System.Net.Sockets;
using Akka.Actor;
using Akka.Configuration;
using Akka.Remote.Transport;

namespace WmsActors.Pipeline.Cluster;

/// <summary>Akka.Remote's transport over mutual TLS, on .NET's own sockets and TLS.</summary>
/// <remarks>
/// Akka's DotNetty transport serves nodes without TLS. With TLS it reads a connection's first message before anyone listens
/// for it, and drops it, which on a busy machine got healthy nodes downed; and it ends the actor system whenever an outgoing
/// handshake fails, as one does when the peer dies in it.
/// </remarks>
internal sealed class TlsTransport : Transport, IDisposable
{
    private const int MaxHandshakes = 256;
    private static readonly TimeSpan HandshakeTimeout = TimeSpan.FromSeconds(5);

    private readonly NodeTls _tls;
    private readonly CancellationTokenSource _shutdown = new();
    private readonly TaskCompletionSource<IAssociationEventListener> _akka = new(
        TaskCreationOptions.RunContinuationsAsynchronously);
    private Address _address;
    private int _handshakes;

    public TlsTransport(ActorSystem system, Config config)
    {
        (System, Config, SchemeIdentifier) = (system, config, "ssl.tcp");
        MaximumPayloadBytes = config.GetByteSize("maximum-frame-size")!.Value;
        _tls = system.Settings.Setup.Get<NodeTls>().Value;
        _address = new(SchemeIdentifier, system.Name, config.GetString("hostname"), config.GetInt("port"));
    }

    public override bool IsResponsibleFor(Address remote) => true;

    public override Task<(Address, TaskCompletionSource<IAssociationEventListener>)> Listen()
    {
        var listener = new NodeAddress(_address.Host!, _address.Port!.Value).Listen();
        _address = _address.WithPort(((IPEndPoint)listener.LocalEndpoint).Port);
        _ = Task.Run(() => AcceptAllAsync(listener));
        return Task.FromResult((_address, _akka));
    }

    public override async Task<AssociationHandle> Associate(Address remoteAddress)
    {
        var socket = new Socket(SocketType.Stream, ProtocolType.Tcp);
        try
        {
            using var deadline = new CancellationTokenSource(HandshakeTimeout);
            await socket.ConnectAsync(remoteAddress.Host!, remoteAddress.Port!.Value, deadline.Token).ConfigureAwait(false);
            var stream = await _tls.SecureAsync(socket, asServer: false, deadline.Token).ConfigureAwait(false);
            return new TlsConnection(_address, remoteAddress, stream, MaximumPayloadBytes, _shutdown.Token);
        }
        catch (Exception error)
        {
            socket.Dispose();
            throw new InvalidAssociationException($"cannot connect to {remoteAddress}: {error.Message}", error);
        }
    }

    public override Task<bool> Shutdown()
    {
        _shutdown.Cancel();
        return Task.FromResult(true);
    }

    public void Dispose() => _shutdown.Dispose();

    private async Task AcceptAllAsync(TcpListener listener)
    {
        using (listener)
        {
            while (!_shutdown.IsCancellationRequested)
            {
                try
                {
                    _ = AdmitAsync(await listener.AcceptSocketAsync(_shutdown.Token));
                }
                catch (Exception error) when (error is SocketException or OperationCanceledException)
                {
                    await Task.Delay(10); // Not to spin while the process is out of descriptors.
                }
            }
        }
    }

    // Akka hears of a connection only once its peer has shown a certificate.
    private async Task AdmitAsync(Socket socket)
    {
        try
        {
            using var deadline = new CancellationTokenSource(HandshakeTimeout);
            if (Interlocked.Increment(ref _handshakes) > MaxHandshakes)
                deadline.Cancel();
            await Task.Yield();
            var peer = (IPEndPoint)socket.RemoteEndPoint!;
            var host = peer.AddressFamily == AddressFamily.InterNetworkV6 ? $"[{peer.Address}]" : peer.Address.ToString();
            var stream = await _tls.SecureAsync(socket, asServer: true, deadline.Token);
            var akka = await _akka.Task.WaitAsync(deadline.Token);
            akka.Notify(new InboundAssociation(
                new TlsConnection(
                    _address, _address.WithHost(host).WithPort(peer.Port), stream, MaximumPayloadBytes, _shutdown.Token)));
        }
        catch (Exception)
        {
            // A refused certificate has been logged; a peer that hangs up, such as a port probe, is of no interest.
            socket.Dispose();
        }
        finally
        {
            Interlocked.Decrement(ref _handshakes);
        }
    }
}
