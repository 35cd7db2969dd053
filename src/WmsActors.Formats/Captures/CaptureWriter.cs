using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using WmsActors.Formats.Text;

namespace WmsActors.Formats.Captures;

/// <summary>Writes a capture as the plainest CSV: a header of names, then a row of volts for each sample.</summary>
public sealed partial class CaptureWriter
{
    private readonly Stream _output;
    private readonly double? _sampleRateHz;
    private long _rows;

    /// <param name="sampleRateHz">If given, the first column is the time.</param>
    public CaptureWriter(Stream output, IEnumerable<string> channels, double? sampleRateHz = null)
    {
        (_output, _sampleRateHz) = (output, sampleRateHz);
        output.Write(
            Encoding.UTF8.GetBytes((sampleRateHz is null ? "" : "time_s,") + string.Join(',', channels.Select(Title)) + "\n"));
    }

    /// <summary>Adds as many rows as the channels are long.</summary>
    public void Write(IReadOnlyList<float[]> channels)
    {
        var line = new byte[32 * (channels.Count + 1)];
        for (var sample = 0; sample < channels[0].Length; sample++, _rows++)
        {
            var length = _sampleRateHz is null ? 0 : Append(_rows / _sampleRateHz.Value, "G12", line, 0);
            for (var channel = 0; channel < channels.Count; channel++)
                length = Append(channels[channel][sample], null, line, length);
            line[length - 1] = (byte)'\n';
            _output.Write(line, 0, length);
        }
    }

    private static int Append<T>(T value, string? format, byte[] line, int length)
        where T : IUtf8SpanFormattable
    {
        value.TryFormat(line.AsSpan(length), out var written, format, CultureInfo.InvariantCulture);
        line[length + written] = (byte)',';
        return length + written + 1;
    }

    // A name such as "1", "time" or "ms" needs its unit to be read back as a signal's.
    private static string Title(string name) =>
        PlainName().IsMatch(name) && !Labels.MeansTime(name) && !Labels.SuggestsAxis(name) && !Labels.IsUnit(name)
            && Labels.UnitIn(name) is null
            ? name
            : CsvText.Cell($"{name} (V)");

    [GeneratedRegex(@"^(?!(?i:nan|inf|infinity)$)\p{L}[\w.-]*$")]
    private static partial Regex PlainName();
}
