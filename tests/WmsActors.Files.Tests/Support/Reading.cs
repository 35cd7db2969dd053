using System.Text;
using WmsActors.Formats.Captures;

namespace WmsActors.Files.Tests.Support;

/// <summary>All that a small capture gave.</summary>
internal sealed record Reading(Capture Capture, double[][] Values, double?[] IntervalsS)
{
    public IEnumerable<string> Names => Capture.Channels.Select(channel => channel.Name);

    public static Reading Of(string text) => Of(Encoding.UTF8.GetBytes(text));

    public static Reading Of(byte[] file)
    {
        using var capture = CaptureFile.Open(new MemoryStream(file), "capture");
        int[] all = [.. Enumerable.Range(0, capture.Channels.Count)];
        var values = Array.ConvertAll(all, _ => new List<double>());
        var reader = capture.Read(all);
        while (reader.ReadBlock() > 0)
        {
            foreach (var channel in all)
                values[channel].AddRange(reader[channel]);
        }

        return new(
            capture, [.. values.Select(list => list.ToArray())], [.. all.Select(channel => reader.IntervalOf(channel)?.Seconds)]);
    }

    public static void Refused(string text, string expected) => Refused(Encoding.UTF8.GetBytes(text), expected);

    public static void Refused(byte[] file, string expected) =>
        Assert.Contains(expected, Assert.Throws<InputException>(() => Of(file)).Message, StringComparison.Ordinal);

    public void Noted(string expected) =>
        Assert.Contains(Capture.Notes, note => note.Contains(expected, StringComparison.Ordinal));
}
