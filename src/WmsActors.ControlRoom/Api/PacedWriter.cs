using System.Buffers;
using System.Text;
using Microsoft.AspNetCore.Http;

namespace WmsActors.ControlRoom.Api;

/// <summary>Sends an answer in pieces, and hangs up on a client that leaves one untaken.</summary>
/// <remarks>Until the first piece is sent, a failure can still be answered with its cause.</remarks>
internal sealed class PacedWriter(HttpContext context, TimeSpan patience)
{
    private const int PieceBytes = 1 << 16;

    private readonly ArrayBufferWriter<byte> _pending = new();

    public IBufferWriter<byte> Buffer => _pending;

    public bool IsFull => _pending.WrittenCount >= PieceBytes;

    public void Write(string text) => Encoding.UTF8.GetBytes(text, _pending);

    /// <exception cref="OperationCanceledException">The client has gone, or is stuck.</exception>
    public async Task FlushAsync()
    {
        for (var sent = 0; sent < _pending.WrittenCount; sent += PieceBytes)
        {
            using var stuck = CancellationTokenSource.CreateLinkedTokenSource(context.RequestAborted);
            stuck.CancelAfter(patience);
            var piece = _pending.WrittenMemory.Slice(sent, Math.Min(PieceBytes, _pending.WrittenCount - sent));
            await context.Response.Body.WriteAsync(piece, stuck.Token);
        }

        _pending.ResetWrittenCount();
    }
}
