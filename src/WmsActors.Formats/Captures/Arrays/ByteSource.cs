namespace WmsActors.Formats.Captures.Arrays;

/// <summary>Reads any part of a file through one window, which interleaved channels share.</summary>
internal sealed class ByteSource(Stream stream, string name)
{
    public const int MaxReadBytes = 1 << 22;

    private const int ReadAheadBytes = 1 << 14;

    private byte[] _window = [];
    private long _windowStart;
    private int _windowLength;

    public Stream Stream => stream;

    /// <summary>Valid until the next call.</summary>
    /// <exception cref="InputException">The file ends before that.</exception>
    public ReadOnlySpan<byte> Read(long offset, int length)
    {
        if (offset < _windowStart || offset + length > _windowStart + _windowLength)
        {
            if (_window.Length < length + ReadAheadBytes)
                _window = new byte[Math.Max(length + ReadAheadBytes, Math.Min(2 * _window.Length, MaxReadBytes))];
            stream.Position = _windowStart = Math.Min(offset, stream.Length);
            _windowLength = stream.ReadAtLeast(_window.AsSpan(0, length + ReadAheadBytes), length, throwOnEndOfStream: false);
            if (_windowLength < length || _windowStart < offset)
                throw new InputException($"{name}: the file is cut short: it ends before byte {offset + length}.");
        }

        return _window.AsSpan((int)(offset - _windowStart), length);
    }
}
