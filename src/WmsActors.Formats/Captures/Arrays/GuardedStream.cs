using System.Runtime.CompilerServices;

namespace WmsActors.Formats.Captures.Arrays;

/// <summary>
/// The HDF5 library follows whatever addresses a file holds. This view of the file stops it when a damaged one leads it
/// past the end, round in circles, or ever deeper. The library reserves a buffer before it reads into it; one that is too
/// long is refused here, before its memory is touched.
/// </summary>
internal sealed class GuardedStream(Stream file) : Stream
{
    private long _reads;

    public override bool CanRead => true;

    public override bool CanSeek => true;

    public override bool CanWrite => false;

    public override long Length { get; } = file.Length;

    public override long Position
    {
        get => file.Position;
        set => file.Position = value;
    }

    /// <summary>Starts the count of reads anew, after real progress.</summary>
    public void Renew() => _reads = 0;

    public override int Read(Span<byte> buffer)
    {
        RuntimeHelpers.EnsureSufficientExecutionStack();
        if (++_reads > 200_000 + 4 * Length)
            throw new InvalidDataException("Its addresses lead in a circle.");
        if (buffer.Length > Length - Position)
            throw new EndOfStreamException("An address or a length reaches past the end of the file.");
        return file.ReadAtLeast(buffer, buffer.Length);
    }

    public override int Read(byte[] buffer, int offset, int count) => Read(buffer.AsSpan(offset, count));

    public override long Seek(long offset, SeekOrigin origin) => file.Seek(offset, origin);

    public override void Flush()
    {
    }

    public override void SetLength(long value) => throw new NotSupportedException();

    public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();
}
