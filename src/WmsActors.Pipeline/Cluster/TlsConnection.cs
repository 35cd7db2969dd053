using System.Buffers.Binary;
using System.Threading.Channels;
using Akka.Actor;
using Akka.Remote.Transport;
using Google.Protobuf;

namespace WmsActors.Pipeline.Cluster;

/// <summary>
/// One connection of the <see cref="TlsTransport"/>: each message is its length in four bytes, and then itself.
/// </summary>
internal sealed class TlsConnection : AssociationHandle
{
    // Past this many unsent messages Akka is told to hold on to the rest.
    private const int MaxUnsent = 1024;
    private static readonly TimeSpan FlushTimeout = TimeSpan.FromSeconds(2);

    private readonly Channel<ByteString> _unsent = Channel.CreateBounded<ByteString>(MaxUnsent);
    private readonly TaskCompletionSource _closing = new(TaskCreationOptions.RunContinuationsAsynchronously);

    public TlsConnection(Address local, Address remote, Stream stream, long maxMessageBytes, CancellationToken shutdown)
        : base(local, remote)
    {
        _ = Task.Run(() => RunAsync(stream, maxMessageBytes, shutdown), CancellationToken.None);
    }

    public override bool Write(ByteString payload) => _unsent.Writer.TryWrite(payload);

    [Obsolete("Akka calls this through the overload that takes a reason.")]
    public override void Disassociate() => _closing.TrySetResult();

    private async Task RunAsync(Stream stream, long maxMessageBytes, CancellationToken shutdown)
    {
        var (sending, receiving) = (SendAsync(stream), ReceiveAsync(stream, maxMessageBytes, shutdown));
        await Task.WhenAny(sending, receiving, _closing.Task);

        // The last message says why the connection ends, so it is given a moment to leave.
        _unsent.Writer.TryComplete();
        await sending.WaitAsync(FlushTimeout, CancellationToken.None).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await stream.DisposeAsync();
        await receiving.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        if (ReadHandlerSource.Task.IsCompletedSuccessfully)
            (await ReadHandlerSource.Task).Notify(new Disassociated(DisassociateInfo.Unknown));
    }

    private async Task SendAsync(Stream stream)
    {
        await foreach (var message in _unsent.Reader.ReadAllAsync())
        {
            var frame = new byte[sizeof(int) + message.Length];
            BinaryPrimitives.WriteInt32LittleEndian(frame, message.Length);
            message.CopyTo(frame, sizeof(int));
            await stream.WriteAsync(frame);
        }
    }

    private async Task ReceiveAsync(Stream stream, long maxMessageBytes, CancellationToken shutdown)
    {
        // Nothing is read until someone listens. Akka never does if it has given up on the connection meanwhile.
        var listener = await ReadHandlerSource.Task.WaitAsync(5 * FlushTimeout, shutdown);
        var header = new byte[sizeof(int)];
        while (true)
        {
            await stream.ReadExactlyAsync(header, shutdown);
            var length = BinaryPrimitives.ReadUInt32LittleEndian(header);
            var message = length <= 2 * maxMessageBytes
                ? new byte[length]
                : throw new InvalidDataException("The message is too long.");
            await stream.ReadExactlyAsync(message, shutdown);
            listener.Notify(new InboundPayload(UnsafeByteOperations.UnsafeWrap(message)));
        }
    }
}
