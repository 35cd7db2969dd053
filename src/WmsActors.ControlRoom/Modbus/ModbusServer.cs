using System.Globalization;
using System.Net;
using System.Net.Sockets;
using Microsoft.Extensions.Logging;
using WmsActors.Formats;
using WmsActors.Formats.Text;
using WmsActors.Pipeline.Live;

namespace WmsActors.ControlRoom.Modbus;

/// <summary>
/// Serves the board's registers over Modbus TCP, read-only. A client can hold up nothing but its own connection.
/// </summary>
public sealed partial class ModbusServer : IAsyncDisposable
{
    internal const int MaxConnections = 64;

    private static readonly TimeSpan AcceptRetry = TimeSpan.FromMilliseconds(100);

    private readonly TcpListener _listener;
    private readonly CancellationTokenSource _stopping = new();
    private Task _accepting = Task.CompletedTask;

    private ModbusServer(TcpListener listener) => (_listener, EndPoint) = (listener, (IPEndPoint)listener.LocalEndpoint);

    public IPEndPoint EndPoint { get; }

    /// <summary>How long a client has for each request, from the reply before to having taken this one's.</summary>
    internal TimeSpan IdleLimit { get; set; } = TimeSpan.FromMinutes(2);

    /// <summary>Takes the address, so that a mistake in it shows before anything has started.</summary>
    /// <exception cref="InputException">It is not HOST:PORT, or cannot be listened on.</exception>
    public static ModbusServer Listen(string address)
    {
        var colon = address.LastIndexOf(':');
        var host = address[..Math.Max(colon, 0)].Trim('[', ']');
        if (Uri.CheckHostName(host) == UriHostNameType.Unknown
            || !ushort.TryParse(address.AsSpan(colon + 1), NumberStyles.None, CultureInfo.InvariantCulture, out var port))
        {
            throw new InputException(
                $"--modbus: {Wording.Quoted(address)} is not HOST:PORT. Give an address such as 127.0.0.1:5020.");
        }

        TcpListener? listener = null;
        try
        {
            listener = new(
                IPAddress.TryParse(host, out var ip) ? ip : Dns.GetHostAddresses(host).MinBy(one => one.AddressFamily)!, port);
            listener.Start();
            return new(listener);
        }
        catch (Exception error) when (error is SocketException or ArgumentException)
        {
            listener?.Dispose();
            var mend = error is SocketException { SocketErrorCode: SocketError.AccessDenied }
                ? "A port below 1024 needs the capability CAP_NET_BIND_SERVICE; or give a higher one."
                : "Give a free port at an address of this machine.";
            throw new InputException($"--modbus {address}: {error.Message.TrimEnd('.')}. {mend}", error);
        }
    }

    public void Serve(LiveBoard board, ILogger log, TimeProvider time)
    {
        var map = new RegisterMap(board.Plant);
        LogServing(log, EndPoint, IPAddress.IsLoopback(EndPoint.Address) ? "" : ", to anyone who can connect");
        foreach (var omission in map.Omissions)
            LogOmission(log, omission);
        _accepting = Task.Run(() => AcceptAsync(map, board, log, time));
    }

    public async ValueTask DisposeAsync()
    {
        await _stopping.CancelAsync();
        await _accepting;
        _listener.Dispose();
    }

    [LoggerMessage(LogLevel.Information, "Modbus TCP is served at {Address}, read-only{Audience}")]
    private static partial void LogServing(ILogger log, IPEndPoint address, string audience);

    [LoggerMessage(LogLevel.Warning, "Modbus: {Omission}")]
    private static partial void LogOmission(ILogger log, string omission);

    [LoggerMessage(LogLevel.Warning, "Modbus has its limit of {Limit} connections, so each new one closes the idlest")]
    private static partial void LogFull(ILogger log, int limit);

    private async Task AcceptAsync(RegisterMap map, LiveBoard board, ILogger log, TimeProvider time)
    {
        var clients = new List<Client>();
        while (await NextSocketAsync(time) is { } socket)
        {
            // Refusing the newcomer would let connections that a rebooted controller left behind lock it out.
            clients.RemoveAll(client => client.Served.IsCompleted);
            if (clients.Count == MaxConnections)
            {
                var idlest = clients.MinBy(client => client.AskedAt)!;
                LogFull(log, MaxConnections);
                idlest.Socket.Dispose();
                clients.Remove(idlest);
            }

            var newcomer = new Client(socket);
            newcomer.Served = Task.Run(() => ServeAsync(newcomer, map, board, time));
            clients.Add(newcomer);
        }

        await Task.WhenAll(clients.Select(client => client.Served));
    }

    /// <returns>Null when the server stops.</returns>
    private async Task<Socket?> NextSocketAsync(TimeProvider time)
    {
        while (!_stopping.IsCancellationRequested)
        {
            try
            {
                return await _listener.AcceptSocketAsync(_stopping.Token);
            }
            catch (Exception error) when (error is SocketException or OperationCanceledException)
            {
                // The client has gone already, or the process is out of handles for the moment.
                await Task.Delay(AcceptRetry, time, _stopping.Token).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            }
        }

        return null;
    }

    private async Task ServeAsync(Client client, RegisterMap map, LiveBoard board, TimeProvider time)
    {
        var (request, reply) = (new byte[ModbusFrames.MaxSize], new byte[ModbusFrames.MaxSize]);
        using var socket = client.Socket;
        using var deadline = CancellationTokenSource.CreateLinkedTokenSource(_stopping.Token);
        try
        {
            socket.NoDelay = true;
            await using var stream = new NetworkStream(socket);
            while (true)
            {
                deadline.CancelAfter(IdleLimit);
                await stream.ReadExactlyAsync(request.AsMemory(..ModbusFrames.PrefixSize), deadline.Token);
                if (ModbusFrames.SizeOf(request) is not { } size)
                    return;
                await stream.ReadExactlyAsync(request.AsMemory(ModbusFrames.PrefixSize..size), deadline.Token);
                client.AskedAt = time.GetTimestamp();
                await stream.WriteAsync(
                    reply.AsMemory(..ModbusFrames.Answer(request.AsSpan(..size), reply, map, board)), deadline.Token);

                // Requests that are always waiting would otherwise keep a thread from the actors.
                await Task.Yield();
            }
        }
        catch (Exception error)
            when (error is IOException or SocketException or OperationCanceledException or ObjectDisposedException)
        {
            // The client has left, was idle for too long, or made room for another.
        }
    }

    private sealed class Client(Socket socket)
    {
        public Socket Socket => socket;

        public Task Served { get; set; } = Task.CompletedTask;

        /// <summary>The timestamp of its last request. One that has made none is idler than any that has.</summary>
        public long AskedAt { get; set; } = long.MinValue;
    }
}
