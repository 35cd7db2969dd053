using System.Text.Json;
using WmsActors.Formats.Captures;

namespace WmsActors.Files.Tests.Captures;

/// <summary>Public files from real instruments, against what npTDMS, lvm_read, SciPy, h5py and NumPy read from them.</summary>
public sealed class InstrumentFileTests
{
    [ExtraDataTheory]
    [InlineData("csv/")]
    [InlineData("lvm/")]
    [InlineData("mat/")]
    [InlineData("npy/")]
    [InlineData("tdms/")]
    public void Every_real_channel_is_read_and_every_other_is_named(string folder)
    {
        var expected = JsonElement.Parse(File.ReadAllText(ExtraData.PathOf("samples", "expected.json")));
        var files = expected.GetProperty("files").EnumerateObject()
            .Where(file => file.Name.StartsWith(folder, StringComparison.Ordinal)).ToArray();

        Assert.NotEmpty(files);
        Assert.All(files.Select(file => file.Name), name => Compare(name, expected.GetProperty("files").GetProperty(name)));
    }

    private static void Compare(string file, JsonElement expected)
    {
        using var capture = CaptureFile.Open(ExtraData.PathOf("samples", file));
        var found = ChannelSummary.Of(capture).ToList();
        foreach (var channel in expected.GetProperty("channels").EnumerateArray())
        {
            var name = channel.GetProperty("name").GetString()!;
            var group = channel.TryGetProperty("group", out var text) ? text.GetString() : null;
            if (channel.GetProperty("dtype").GetString() is ['c', ..] or ['d', ..])
            {
                Assert.Contains(capture.Skipped, skipped => skipped.Name == $"{group}/{name}");
                continue;
            }

            // A matrix is listed whole there, and by its columns here.
            name += channel.TryGetProperty("segment", out var segment) && segment.GetInt32() > 0 ? " (recording 2)" : "";
            var parts =
                found.FindAll(one => one.Channel.Group == group
                    && (one.Channel.Name == name || one.Channel.Name.StartsWith(name + "[", StringComparison.Ordinal)));
            Assert.True(parts.Count > 0, $"No '{name}' among {string.Join(", ", found.Select(one => one.Channel.Name))}");
            found.RemoveAll(parts.Contains);
            Compare(channel, parts, intervalIsOfTheData: !file.EndsWith("with_comments.lvm", StringComparison.Ordinal));
        }

        // Only struct arrays, which the reference does not look into, give more.
        Assert.DoesNotContain(found, extra => !extra.Channel.Name.StartsWith("s2(", StringComparison.Ordinal));
        if (expected.TryGetProperty("incomplete_last_segment", out var cut))
            Assert.Equal(cut.GetBoolean(), capture.Notes.Any(note => note.Contains("cut short", StringComparison.Ordinal)));
    }

    private static void Compare(JsonElement expected, List<ChannelSummary> parts, bool intervalIsOfTheData)
    {
        Assert.Equal(expected.GetProperty("count").GetInt64(), parts.Sum(part => part.Count));
        if (parts[0].Count == 0)
            return;

        var size = expected.GetProperty("first3").EnumerateArray().Max(value => Math.Abs(value.GetDouble()))
            + Math.Abs(parts[0].Mean!.Value);
        Assert.Equal(expected.GetProperty("first3")[0].GetDouble(), parts[0].First!.Value, 1e-12 * size);
        Assert.Equal(expected.GetProperty("last").GetDouble(), parts[^1].Last!.Value, 1e-12 * size);
        Assert.Equal(expected.GetProperty("mean").GetDouble(), parts.Average(part => part.Mean!.Value), 1e-9 * size);
        if (intervalIsOfTheData && expected.GetProperty("interval_s") is { ValueKind: JsonValueKind.Number } interval)
            Assert.Equal(1, parts[0].IntervalS!.Value / interval.GetDouble(), 1e-6);
    }
}
