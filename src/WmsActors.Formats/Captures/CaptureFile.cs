using WmsActors.Formats.Captures.Arrays;
using WmsActors.Formats.Captures.Delimited;
using WmsActors.Formats.Captures.Tdms;
using WmsActors.Formats.Text;

namespace WmsActors.Formats.Captures;

/// <summary>Opens a capture in whichever format its content shows. The file's name plays no part.</summary>
public static class CaptureFile
{
    /// <exception cref="InputException">The file is missing, empty, broken, or of no known format.</exception>
    public static Capture Open(string path) => Open(InputFile.Open(path), path);

    /// <summary>Takes over a seekable stream.</summary>
    internal static Capture Open(Stream file, string name)
    {
        Capture? capture = null;
        try
        {
            Span<byte> head = stackalloc byte[MatReader.HeaderBytes];
            head = head[..file.ReadAtLeast(head, head.Length, throwOnEndOfStream: false)];
            if (ArrayReaderFor(head) is { } read)
                read((ArrayCapture)(capture = new ArrayCapture(file, name)));
            else
                capture = DelimitedCapture.Open(file, name);

            (capture as ArrayCapture)?.FindTimeAxes();
            return capture.Channels.Count > 0 || capture.Skipped.Count > 0
                ? capture
                : throw capture.Error(
                    $"the file holds no channels{(capture.Notes.Count > 0 ? ": it is cut short before the first" : "")}.");
        }
        catch
        {
            capture?.Dispose();
            file.Dispose();
            throw;
        }
    }

    /// <summary>Why a capture cannot serve, for a message: what it does hold.</summary>
    public static string Contents(this Capture capture) =>
        $"Its channels: {Wording.AllOf(capture.Channels.Select(channel => Wording.Quoted(channel.FullName)))}."
        + (capture.Skipped.Count == 0
            ? ""
            : $" Skipped: {Wording.AllOf(capture.Skipped.Select(one => $"{Wording.Quoted(one.Name)} ({one.Reason})"))}.");

    private static Action<ArrayCapture>? ArrayReaderFor(ReadOnlySpan<byte> head) => head switch
    {
        [(byte)'T', (byte)'D', (byte)'S', (byte)'m' or (byte)'h', _, 0, ..] => TdmsReader.Read,
        [0x93, (byte)'N', (byte)'U', (byte)'M', (byte)'P', (byte)'Y', ..] => NpyReader.Read,
        [0x89, (byte)'H', (byte)'D', (byte)'F', ..] => capture => Hdf5Reader.Read(capture, isMatlab: false),
        _ => MatReader.VersionOf(head) switch
        {
            1 => MatReader.Read,
            2 => capture => Hdf5Reader.Read(capture, isMatlab: true),
            _ => null,
        },
    };
}
