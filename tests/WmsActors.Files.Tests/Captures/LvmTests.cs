using WmsActors.Formats.Captures;

namespace WmsActors.Files.Tests.Captures;

public sealed class LvmTests
{
    private const string FileHeader = "LabVIEW Measurement\t\nSeparator\tTab\nX_Columns\tNo\n***End_of_Header***\t\n\t\n";

    internal static string TwoSegments =>
        FileHeader + Segment("10:00:00", "\t1,5\t2\n\t0,5\t3\tdoor open\n") + Segment("10:00:01", "\t2,5\t4\n");

    [Fact]
    public void Segments_are_joined()
    {
        var read = Reading.Of(TwoSegments);

        Assert.Equal(["a", "b"], read.Names);
        Assert.Equal([[1.5, 0.5, 2.5], [2, 3, 4]], read.Values);
    }

    [Fact]
    public void A_rounded_interval_does_not_contradict_the_rate_that_it_came_from()
    {
        var interval = Reading.Of(TwoSegments).Capture.Channels[0].Interval!;

        Assert.False(interval.Contradicts(120_000));
        Assert.True(interval.Contradicts(100_000));
    }

    [Fact]
    public void Segments_with_one_start_time_are_summed_up_apart()
    {
        var text = FileHeader + Segment("10:00:00", "\t1\t2\n") + Segment("10:00:00", "\t3\t4\n\t5\t6\n");
        using var capture = CaptureFile.Open(new MemoryStream(System.Text.Encoding.UTF8.GetBytes(text)), "capture");

        Assert.Equal(
            [("a", 1L), ("b", 1), ("a (recording 2)", 2), ("b (recording 2)", 2)],
            ChannelSummary.Of(capture).Select(one => (one.Channel.Name, one.Count)));
    }

    [Fact]
    public void Commas_time_columns_and_special_blocks_are_understood()
    {
        var read =
            Reading.Of(
                "LabVIEW Measurement,\nSeparator,Comma\nX_Columns,Multi\n***End_of_Header***\nChannels,2\n"
                + "***End_of_Header***\nX_Value,a,X_Value,b,Comment\n0,1.5,0,2\n***Start_Special***\n7,7,7,7\n"
                + "***End_Special***\n0.5,0.5,0.25,3\n");

        Assert.Equal([[1.5, 0.5], [2, 3]], read.Values);
        Assert.Equal([0.5, 0.25], read.IntervalsS);
    }

    [Fact]
    public void Damage_is_refused()
    {
        Reading.Refused(FileHeader, "no row starts with X_Value");
        Reading.Refused(
            TwoSegments + Segment("10:00:02", "\t1\t2\n").Replace("\tb\t", "\tc\t", StringComparison.Ordinal), "other channels");
        Reading.Refused(TwoSegments + "Error\n\t1\t2\n", "does not end in a row");
    }

    private static string Segment(string time, string rows) =>
        $"\t\nChannels\t2\t\t\nTime\t{time}\t{time}\t\nDelta_X\t0,000008\t0,000008\t\n***End_of_Header***\t\t\t\n"
        + $"X_Value\ta\tb\tComment\n{rows}";
}
