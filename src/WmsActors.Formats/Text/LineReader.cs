namespace WmsActors.Formats.Text;

/// <summary>Streams a text file line by line, as bytes, whatever its encoding and line ends.</summary>
internal sealed class LineReader(Stream file, string name)
{
    public const int MaxLineBytes = 1 << 20;

    private readonly Stream text = TextFile.FromStart(file, name);
    private byte[] buffer = new byte[1 << 16];
    private int start;
    private int end;
    private bool afterCarriageReturn;

    /// <summary>The number of the line last read, from 1.</summary>
    public long Number { get; private set; }

    /// <summary>Whether the line last read was ended, not cut off by the end of the file.</summary>
    public bool LineWasEnded { get; private set; }

    /// <summary>The next line without its end; valid until the next call.</summary>
    public bool TryRead(out ReadOnlySpan<byte> line)
    {
        if (afterCarriageReturn && (start < end || Refill()) && buffer[start] == '\n')
            start++;

        int length;
        while ((length = buffer.AsSpan(start, end - start).IndexOfAny((byte)'\n', (byte)'\r')) < 0 && Refill())
        {
        }

        LineWasEnded = length >= 0;
        afterCarriageReturn = LineWasEnded && buffer[start + length] == '\r';

        // DOS ends a file with Ctrl-Z, and some instruments pad theirs with zeros.
        line = LineWasEnded ? buffer.AsSpan(start, length) : buffer.AsSpan(start, end - start).TrimEnd("\0\x1A"u8);
        start = LineWasEnded ? start + length + 1 : end;
        if (!LineWasEnded && line.IsEmpty)
            return false;

        Number++;
        return true;
    }

    /// <summary>An error at the line last read.</summary>
    public InputException Error(string problem) => new($"{name}:{Number}: {problem}");

    private bool Refill()
    {
        buffer.AsSpan(start, end - start).CopyTo(buffer);
        (start, end) = (0, end - start);
        if (end == MaxLineBytes)
            throw new InputException($"{name}:{Number + 1}: the line is longer than the limit of {MaxLineBytes} bytes.");
        if (end == buffer.Length)
            Array.Resize(ref buffer, 2 * end);

        var read = text.Read(buffer.AsSpan(end));
        end += read;
        return read > 0;
    }
}
