namespace WmsActors.Formats.Text;

/// <summary>Streams a text file line by line, as bytes, whatever its encoding and line ends.</summary>
internal sealed class LineReader(Stream file, string name)
{
    public const int MaxLineBytes = 1 << 20;

    private readonly Stream _text = TextFile.FromStart(file, name);
    private byte[] _buffer = new byte[1 << 16];
    private int _start;
    private int _end;
    private bool _afterCarriageReturn;

    /// <summary>The number of the line last read, from 1.</summary>
    public long Number { get; private set; }

    /// <summary>Whether the line last read was ended, not cut off by the end of the file.</summary>
    public bool LineWasEnded { get; private set; }

    /// <summary>Where a line past the limit may be broken into parts. Without any, such a line is refused.</summary>
    public byte[] LongLineBreaks { get; init; } = [];

    /// <summary>Whether what was last read is a part of a long line, and the next read gives more of it.</summary>
    public bool LineGoesOn { get; private set; }

    /// <summary>The next line without its end; valid until the next call.</summary>
    public bool TryRead(out ReadOnlySpan<byte> line)
    {
        if (_afterCarriageReturn && (_start < _end || Refill()) && _buffer[_start] == '\n')
            _start++;

        int length;
        while ((length = _buffer.AsSpan(_start, _end - _start).IndexOfAny((byte)'\n', (byte)'\r')) < 0
            && _end - _start < MaxLineBytes && Refill())
        {
        }

        var number = LineGoesOn ? Number : Number + 1;
        LineGoesOn = length < 0 && _end - _start == MaxLineBytes;
        if (LineGoesOn && (length = _buffer.AsSpan().LastIndexOfAny(LongLineBreaks)) < 0)
            throw new InputException($"{name}:{number}: the line is longer than the limit of {MaxLineBytes} bytes.");

        LineWasEnded = length >= 0;
        _afterCarriageReturn = LineWasEnded && _buffer[_start + length] == '\r';

        // DOS ends a file with Ctrl-Z, and some instruments pad theirs with zeros.
        line = LineWasEnded ? _buffer.AsSpan(_start, length) : _buffer.AsSpan(_start, _end - _start).TrimEnd("\0\x1A"u8);
        _start = LineWasEnded ? _start + length + 1 : _end;
        if (!LineWasEnded && line.IsEmpty)
            return false;

        Number = number;
        return true;
    }

    /// <summary>An error at the line last read.</summary>
    public InputException Error(string problem) => new($"{name}:{Number}: {problem}");

    private bool Refill()
    {
        _buffer.AsSpan(_start, _end - _start).CopyTo(_buffer);
        (_start, _end) = (0, _end - _start);
        if (_end == _buffer.Length)
            Array.Resize(ref _buffer, 2 * _end);

        var read = _text.Read(_buffer.AsSpan(_end));
        _end += read;
        return read > 0;
    }
}
