using System.Text;
using System.Text.Unicode;

namespace WmsActors.Formats.Text;

/// <summary>The one place where encodings are told apart. Everything after it sees ASCII-compatible bytes.</summary>
public static class TextFile
{
    /// <summary>
    /// What <see cref="ReadAll"/> gives for bytes that are not Unicode. Unlike U+FFFD, a TOML comment may hold it.
    /// </summary>
    public const char Unreadable = '\uFFFC';

    private const int SniffedBytes = 512;

    private static readonly Encoding Windows1252 = CodePagesEncodingProvider.Instance.GetEncoding(1252)!;

    // UTF-32's little-endian mark starts with UTF-16's, so it comes first.
    private static readonly Encoding[] Marked =
        [Encoding.UTF32, new UTF32Encoding(bigEndian: true, byteOrderMark: true), Encoding.UTF8, Encoding.Unicode,
            Encoding.BigEndianUnicode];

    /// <summary>A small file's whole text, with its lines ended by line feeds.</summary>
    /// <exception cref="InputException">The file is too large, or is not text.</exception>
    public static string ReadAll(Stream file, string name, int maxBytes)
    {
        if (file.Length > maxBytes)
            throw new InputException(
                $"{name}: the file has {file.Length} bytes, and the limit is {maxBytes}. Is it the right file?");

        var lines = new LineReader(file, name);
        var text = new StringBuilder();
        while (lines.TryRead(out var line))
            text.Append(Encoding.UTF8.GetString(line).Replace('\uFFFD', Unreadable)).Append('\n');
        return text.ToString();
    }

    /// <summary>UTF-8 where the bytes are that; else Windows-1252, in which instruments write µ and °.</summary>
    internal static string Decode(ReadOnlySpan<byte> bytes) =>
        (Utf8.IsValid(bytes) ? Encoding.UTF8 : Windows1252).GetString(bytes);

    /// <summary>The file from its start, without a byte-order mark, and as UTF-8 if it was UTF-16 or UTF-32.</summary>
    internal static Stream FromStart(Stream file, string name)
    {
        Span<byte> head = stackalloc byte[SniffedBytes];
        file.Position = 0;
        head = head[..file.ReadAtLeast(head, head.Length, throwOnEndOfStream: false)];
        if (PackedAs(head) is { } packing)
            throw new InputException($"{name}: this is {packing}, not text. Unpack it, or save it as CSV.");

        var encoding = EncodingOf(head);
        if (encoding == Encoding.UTF8 && head.TrimEnd((byte)0).Contains((byte)0))
            throw new InputException($"{name}: this is binary data in a format that is not known here. Save it as CSV.");

        file.Position = head.StartsWith(encoding.Preamble) ? encoding.Preamble.Length : 0;
        return encoding == Encoding.UTF8
            ? file
            : Encoding.CreateTranscodingStream(file, encoding, Encoding.UTF8, leaveOpen: true);
    }

    private static Encoding EncodingOf(ReadOnlySpan<byte> head)
    {
        foreach (var encoding in Marked)
        {
            if (head.StartsWith(encoding.Preamble))
                return encoding;
        }

        // Without a mark, UTF-16 shows in the zero that goes with nearly every letter.
        int little = 0, big = 0, pairs = head.Length / 2;
        for (var i = 0; i < 2 * pairs; i += 2)
        {
            little += head[i] is >= 9 and < 127 && head[i + 1] == 0 ? 1 : 0;
            big += head[i] == 0 && head[i + 1] is >= 9 and < 127 ? 1 : 0;
        }

        return little > 0.9 * pairs ? Encoding.Unicode : big > 0.9 * pairs ? Encoding.BigEndianUnicode : Encoding.UTF8;
    }

    private static string? PackedAs(ReadOnlySpan<byte> head) => head switch
    {
        [0x1F, 0x8B, ..] => "a gzip archive",
        [(byte)'B', (byte)'Z', (byte)'h', _, (byte)'1', ..] => "a bzip2 archive",
        [(byte)'P', (byte)'K', 3, 4, ..] => "a zip archive (such as .xlsx or .npz)",
        [0xD0, 0xCF, 0x11, 0xE0, ..] => "an Excel workbook",
        _ => null,
    };
}
