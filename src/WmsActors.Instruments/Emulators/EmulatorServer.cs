using System.Collections.Concurrent;
using System.Net;
using System.Net.Sockets;

namespace WmsActors.Instruments.Emulators;

/// <summary>Serves one emulated instrument on a loopback port, with the faults of a network on request.</summary>
internal sealed class EmulatorServer : IAsyncDisposable
{
    private const int MaxClients = 16;

    private readonly EmulatedBench _bench;
    private readonly TimeProvider _time;
    private readonly TcpListener _listener;
    private readonly CancellationTokenSource _stop = new();
    private readonly ConcurrentDictionary<Socket, Task> _clients = new();
    private readonly Task _accepting;
    private long _nextDelayTicks;
    private int _repliesUntilGarbled;

    /// <exception cref="SocketException">The port is taken.</exception>
    public EmulatorServer(EmulatedBench bench, EmulatedInstrument instrument, IPEndPoint loopback, TimeProvider time)
    {
        (_bench, Instrument, _time, _listener) = (bench, instrument, time, new(loopback));
        _listener.Start();
        EndPoint = (IPEndPoint)_listener.LocalEndpoint;
        _accepting = Task.Run(AcceptAsync);
    }

    public EmulatedInstrument Instrument { get; }

    public IPEndPoint EndPoint { get; }

    /// <summary>While set, each reply is sent in three pieces, with a pause between them.</summary>
    public bool SplitsReplies { get; set; }

    public void DropClients()
    {
        foreach (var client in _clients.Keys)
            client.Dispose();
    }

    public void DelayNextReply(TimeSpan delay) => Volatile.Write(ref _nextDelayTicks, delay.Ticks);

    /// <param name="which">1 for the next reply, 2 for the one after it, and so on.</param>
    public void GarbleReply(int which = 1) => Volatile.Write(ref _repliesUntilGarbled, which);

    public void PowerCycle()
    {
        lock (_bench.Gate)
        {
            _bench.Advance();
            DropClients();
            Instrument.PowerCycle();
        }
    }

    public async ValueTask DisposeAsync()
    {
        await _stop.CancelAsync();
        await _accepting;
        _listener.Dispose();
        await Task.WhenAll(_clients.Values);
        _stop.Dispose();
    }

    private async Task AcceptAsync()
    {
        while (!_stop.IsCancellationRequested)
        {
            try
            {
                if (_clients.Count >= (Instrument.ServesOneClient ? 1 : MaxClients))
                    await Task.WhenAny(_clients.Values.DefaultIfEmpty(Task.CompletedTask));
                else if (await _listener.AcceptSocketAsync(_stop.Token) is var client)
                    _clients[client] = ServeAsync(client);
                foreach (var (gone, _) in _clients.Where(entry => entry.Value.IsCompleted))
                    _clients.TryRemove(gone, out _);
            }
            catch (Exception error) when (error is OperationCanceledException or SocketException)
            {
                // Stopping, or a client that left before it was accepted.
            }
        }
    }

    private async Task ServeAsync(Socket client)
    {
        await Task.Yield();
        try
        {
            client.NoDelay = true;
            Func<byte[], IEnumerable<byte[]>> receive;
            lock (_bench.Gate)
                receive = Instrument.Accept();
            var buffer = new byte[1 << 15];
            while (await client.ReceiveAsync(buffer, _stop.Token) is > 0 and var count)
            {
                IEnumerable<byte[]> replies;
                lock (_bench.Gate)
                    replies = client.SafeHandle.IsClosed ? [] : receive(buffer[..count]);
                foreach (var reply in replies)
                    await ReplyAsync(client, reply);
            }
        }
        catch (Exception error) when (error is OperationCanceledException or SocketException or ObjectDisposedException)
        {
            // The client has gone, or was dropped.
        }
        finally
        {
            client.Dispose();
        }
    }

    private async Task ReplyAsync(Socket client, byte[] reply)
    {
        if (Interlocked.Exchange(ref _nextDelayTicks, 0) is > 0 and var ticks)
            await Task.Delay(TimeSpan.FromTicks(ticks), _time, _stop.Token);
        if (Volatile.Read(ref _repliesUntilGarbled) > 0 && Interlocked.Decrement(ref _repliesUntilGarbled) == 0)
            reply = [(byte)(reply[0] ^ 0x80), (byte)'~', .. reply[1..]];

        var pieces = reply.Chunk(SplitsReplies ? (reply.Length + 2) / 3 : reply.Length);
        foreach (var (place, piece) in pieces.Index())
        {
            if (place > 0)
                await Task.Delay(TimeSpan.FromMilliseconds(1), _time, _stop.Token);
            await client.SendAsync(piece, _stop.Token);
        }
    }
}
