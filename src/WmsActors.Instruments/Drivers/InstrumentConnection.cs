using System.Globalization;
using System.Net.Sockets;
using System.Text;
using WmsActors.Formats.Text;
using WmsActors.Instruments.Devices;
using WmsActors.Plant.Model;

namespace WmsActors.Instruments.Drivers;

/// <summary>Commands and replies over an instrument's raw socket, one exchange at a time.</summary>
/// <remarks>
/// After an exchange that failed or was cut short, a late reply would be taken for the answer to the next query. So the
/// connection then refuses all further use.
/// </remarks>
/// <param name="ending">What ends a line, both ways.</param>
/// <param name="fence">Called before every write, which it forbids by throwing.</param>
internal sealed class InstrumentConnection(InstrumentLink link, string ending, TimeProvider time, Action? fence = null)
    : IDisposable
{
    private const int MaxReplyBytes = 512;

    private readonly Socket _socket = new(SocketType.Stream, ProtocolType.Tcp) { NoDelay = true };
    private readonly SemaphoreSlim _turn = new(1);
    private readonly byte[] _received = new byte[1 << 14];
    private int _next, _end;
    private volatile bool _isInStep = true;

    public bool IsUsable => _isInStep && _socket.Connected;

    public Task OpenAsync(CancellationToken cancellation) => ExchangeAsync("a connection", async token =>
    {
        fence?.Invoke();
        await _socket.ConnectAsync(link.Host, link.Port, token);
        return "";
    }, cancellation);

    public Task SendAsync(string command, CancellationToken cancellation) => ExchangeAsync(command, async token =>
    {
        await WriteAsync(command, [], token);
        return "";
    }, cancellation);

    /// <summary>Sends a command that ends in an IEEE 488.2 definite-length block.</summary>
    public Task SendBlockAsync(
        string command, byte[] block, CancellationToken cancellation) => ExchangeAsync(command, async token =>
    {
        var count = block.Length.ToString(CultureInfo.InvariantCulture);
        await WriteAsync($"{command}#{count.Length}{count}", block, token);
        return "";
    }, cancellation);

    public Task<string> QueryAsync(string query, CancellationToken cancellation) => ExchangeAsync(query, async token =>
    {
        await WriteAsync(query, [], token);
        return await ReadLineAsync(query, token);
    }, cancellation);

    public async Task<double> QueryNumberAsync(string query, CancellationToken cancellation)
    {
        var reply = await QueryAsync(query, cancellation);
        return double.TryParse(reply, NumberStyles.Float, CultureInfo.InvariantCulture, out var number) && double.IsFinite(number)
            ? number
            : throw Garbled(query, reply);
    }

    public async Task<bool> QuerySwitchAsync(string query, CancellationToken cancellation) =>
        await QueryAsync(query, cancellation) switch
        {
            "1" or "ON" or "YES" => true,
            "0" or "OFF" or "NO" => false,
            var reply => throw Garbled(query, reply),
        };

    /// <summary>The place of the reply among the words that it may be.</summary>
    public async Task<int> QueryChoiceAsync(string query, string[] words, CancellationToken cancellation)
    {
        var reply = await QueryAsync(query, cancellation);
        return Array.IndexOf(words, reply) is >= 0 and var place ? place : throw Garbled(query, reply);
    }

    /// <summary>Reads a definite-length block, which must be just as long as <paramref name="block"/>.</summary>
    public Task QueryBlockAsync(string query, byte[] block, CancellationToken cancellation) => ExchangeAsync(query, async token =>
    {
        await WriteAsync(query, [], token);
        var start = await ReadTextAsync(2, token);
        var count = start is ['#', >= '1' and <= '9' and var digits] ? await ReadTextAsync(digits - '0', token) : "";
        if (!int.TryParse(count, NumberStyles.None, CultureInfo.InvariantCulture, out var length) || length != block.Length)
            throw Garbled(query, start + count);

        // The payload may hold line endings, so it is read by its count.
        await ReadExactlyAsync(block, token);
        return await ReadLineAsync(query, token) is { Length: > 0 } rest ? throw Garbled(query, rest) : "";
    }, cancellation);

    public DeviceException Garbled(string query, string reply)
    {
        _isInStep = false;
        return new($"{link.Address} gave a garbled reply to {query}: {Wording.Quoted(reply)}");
    }

    public void Dispose()
    {
        _isInStep = false;
        _socket.Dispose();
    }

    private async Task<string> ExchangeAsync(
        string what, Func<CancellationToken, Task<string>> exchange, CancellationToken cancellation)
    {
        await _turn.WaitAsync(cancellation);
        using var deadline = new CancellationTokenSource(link.Timeout, time);
        using var either = CancellationTokenSource.CreateLinkedTokenSource(deadline.Token, cancellation);
        var isDone = false;
        try
        {
            if (!_isInStep)
                throw new DeviceException($"the connection to {link.Address} was given up");
            var reply = await exchange(either.Token);
            isDone = true;
            return reply;
        }
        catch (OperationCanceledException) when (!cancellation.IsCancellationRequested)
        {
            throw new DeviceException($"{link.Address} did not answer {what} in {link.Timeout.TotalSeconds} s");
        }
        catch (Exception error) when (error is SocketException or ObjectDisposedException)
        {
            throw new DeviceException($"no connection to {link.Address}: {error.Message}", error);
        }
        finally
        {
            _isInStep &= isDone;
            _turn.Release();
        }
    }

    private async Task WriteAsync(string command, byte[] block, CancellationToken cancellation)
    {
        if (_next < _end)
            throw new DeviceException($"{link.Address} sent more than was asked for, before {command}");
        ReadOnlyMemory<byte> rest = (byte[])[.. Encoding.ASCII.GetBytes(command), .. block, .. Encoding.ASCII.GetBytes(ending)];
        while (!rest.IsEmpty)
        {
            fence?.Invoke();
            rest = rest[await _socket.SendAsync(rest, cancellation)..];
        }
    }

    private async Task<string> ReadLineAsync(string query, CancellationToken cancellation)
    {
        var line = new StringBuilder();
        while (true)
        {
            await FillAsync(cancellation);
            var letter = (char)_received[_next++];
            if (letter == '\n')
                return line.ToString().Trim();
            if (line.Append(letter is '\r' or (>= ' ' and <= '~') ? letter : '?').Length > MaxReplyBytes)
                throw Garbled(query, line.ToString());
        }
    }

    private async Task<string> ReadTextAsync(int length, CancellationToken cancellation)
    {
        var bytes = new byte[length];
        await ReadExactlyAsync(bytes, cancellation);
        return Encoding.ASCII.GetString(bytes);
    }

    private async Task ReadExactlyAsync(Memory<byte> bytes, CancellationToken cancellation)
    {
        while (!bytes.IsEmpty)
        {
            await FillAsync(cancellation);
            var count = Math.Min(bytes.Length, _end - _next);
            _received.AsMemory(_next, count).CopyTo(bytes);
            _next += count;
            bytes = bytes[count..];
        }
    }

    private async ValueTask FillAsync(CancellationToken cancellation)
    {
        if (_next < _end)
            return;
        (_next, _end) = (0, await _socket.ReceiveAsync(_received, cancellation));
        if (_end == 0)
            throw new DeviceException($"{link.Address} closed the connection");
    }
}
