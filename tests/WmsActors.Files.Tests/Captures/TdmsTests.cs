namespace WmsActors.Files.Tests.Captures;

public sealed class TdmsTests
{
    private static readonly (string, object)[] CountsToVolts =
    [
        ("NI_Number_Of_Scales", 2), ("NI_Scale[1]_Scale_Type", "Linear"), ("NI_Scale[1]_Linear_Input_Source", 0),
        ("NI_Scale[1]_Linear_Slope", 0.5), ("NI_Scale[1]_Linear_Y_Intercept", 1.0),
    ];

    private readonly TdmsBuilder _tdms = new();

    /// <summary>A file with most of what the format can do, for the mutation tests too.</summary>
    internal static byte[] Varied(bool bigEndian)
    {
        var file = new TdmsBuilder(bigEndian);
        return file
            .Segment(
                [file.Channel("a", TdmsBuilder.Int16, 2), file.Channel("it''s/b", TdmsBuilder.Int16, 2)],
                file.Data<short>(1, 2, -1, -2, 3, 4, -3, -4))
            .Segment(null, file.Data<short>(5, -5, 6, -6), interleaved: true)
            .Segment([file.WithoutData("a")], file.Data<short>(-7, -8), newList: false)
            .Segment(
                [file.AsBefore("a", ("wf_increment", 2e-6), ("unit_string", "mV"))],
                file.Data<short>(7, 8, -9, -10),
                newList: false)
            .Segment([file.Daqmx("raw", 2, 0, 2, [6], CountsToVolts)], file.Data<short>(0, 2, 0, 0, 4, 0))
            .Bytes;
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Segments_are_joined_whatever_their_layout(bool bigEndian)
    {
        var read = Reading.Of(Varied(bigEndian));

        Assert.Equal(["a", "it's/b", "raw"], read.Names);
        Assert.Equal([[1, 2, 3, 4, 5, 6, 7, 8], [-1, -2, -3, -4, -5, -6, -7, -8, -9, -10], [2, 3]], read.Values);
        Assert.Equal([2e-6, null, null], read.IntervalsS);
        Assert.Equal(1e-3, read.Capture.Channels[0].VoltsPerUnit);
    }

    [Fact]
    public void Many_alike_segments_are_read_in_order()
    {
        _tdms.Segment([_tdms.Channel("a", TdmsBuilder.Int32, 1), _tdms.Channel("b", TdmsBuilder.Int32, 1)], _tdms.Data(0, 0));
        for (var i = 1; i < 10_000; i++)
            _tdms.Segment(i % 1000 == 0 ? [_tdms.AsBefore("a"), _tdms.AsBefore("b")] : null, _tdms.Data(i, -i));

        Assert.Equal(Enumerable.Range(0, 10_000).Select(i => (double)-i), Reading.Of(_tdms.Bytes).Values[1]);
    }

    [Theory]
    [InlineData(-1)]
    [InlineData(1L << 50)]
    public void A_file_that_was_never_closed_is_read_as_far_as_it_goes(long statedBytes)
    {
        _tdms.Segment(
            [_tdms.Channel("a", TdmsBuilder.Int32, 2), _tdms.Channel("b", TdmsBuilder.Int32, 2)],
            _tdms.Data(1, 2, 3, 4, 5, 6, 7, 8)[..^1],
            statedBytes: statedBytes);

        var read = Reading.Of(_tdms.Bytes);

        Assert.Equal([[1, 2, 5, 6], [3, 4, 7]], read.Values);
        read.Noted("cut short");
    }

    [Fact]
    public void Daqmx_buffers_and_digital_lines_are_found()
    {
        _tdms.Segment(
            [_tdms.Daqmx("fast", 2, 0, 0, [2, 4], CountsToVolts), _tdms.Daqmx("slow", 1, 1, 2, [2, 4])],
            _tdms.Data<short>(2, 4, 0, 9, 6, 8, 0, 10))
            .Segment([_tdms.DigitalLine("line", 3, bit: 9)], [0, 2, 255, 1, 0, 3]);

        Assert.Equal([[2, 3, 4, 5], [9, 10], [1, 0, 1]], Reading.Of(_tdms.Bytes).Values);
    }

    [Fact]
    public void A_chain_of_scales_is_applied_whole()
    {
        (string, object)[] scales =
        [
            ("NI_Scale[0]_Scale_Type", "Polynomial"), ("NI_Scale[0]_Polynomial_Coefficients_Size", 3),
            ("NI_Scale[0]_Polynomial_Coefficients[0]", 1.0), ("NI_Scale[0]_Polynomial_Coefficients[1]", 0.0),
            ("NI_Scale[0]_Polynomial_Coefficients[2]", 1.0),
            ("NI_Scale[1]_Scale_Type", "Table"), ("NI_Scale[1]_Table_Input_Source", 0),
            ("NI_Scale[1]_Table_Pre_Scaled_Values_Size", 2), ("NI_Scale[1]_Table_Pre_Scaled_Values[0]", 10.0),
            ("NI_Scale[1]_Table_Pre_Scaled_Values[1]", 0.0),
            ("NI_Scale[1]_Table_Scaled_Values_Size", 2), ("NI_Scale[1]_Table_Scaled_Values[0]", 100.0),
            ("NI_Scale[1]_Table_Scaled_Values[1]", 0.0),
            ("NI_Scale[2]_Scale_Type", "Subtract"), ("NI_Scale[2]_Subtract_Left_Operand_Input_Source", 0),
            ("NI_Scale[2]_Subtract_Right_Operand_Input_Source", 1),
        ];
        _tdms.Segment(
            [_tdms.Channel("a", TdmsBuilder.Int32, 2, scales),
                _tdms.Channel("b", TdmsBuilder.Int32, 1, [.. scales, ("NI_Scaling_Status", "scaled")])],
            _tdms.Data(1, 2, 3));

        Assert.Equal([[18, 45], [3]], Reading.Of(_tdms.Bytes).Values);
    }

    [Fact]
    public void Channels_that_cannot_be_read_rightly_are_named_and_skipped()
    {
        _tdms.Segment(
            [
                _tdms.TextChannel("log", 1, 6), _tdms.Channel("z", TdmsBuilder.Complex, 1),
                _tdms.Channel("oven", TdmsBuilder.Int32, 1, ("NI_Scale[0]_Scale_Type", "Thermocouple")),
                _tdms.Channel(
                    "loop",
                    TdmsBuilder.Int32,
                    1,
                    ("NI_Scale[0]_Scale_Type", "AdvancedAPI"),
                    ("NI_Scale[0]_AdvancedAPI_Input_Source", 0)),
                _tdms.Channel("good", TdmsBuilder.Int32, 1),
            ],
            [.. _tdms.Data(2), .. "ok"u8, .. _tdms.Data(1.0, 2.0), .. _tdms.Data(3, 4, 5)]);

        var read = Reading.Of(_tdms.Bytes);

        Assert.Equal([[5]], read.Values);
        Assert.Equal(["rack/log", "rack/z", "rack/oven", "rack/loop"], read.Capture.Skipped.Select(skipped => skipped.Name));
    }

    [Fact]
    public void The_start_time_is_in_utc_with_its_offset()
    {
        var start = new DateTimeOffset(2026, 1, 5, 10, 0, 0, default);
        _tdms.Segment(
            [_tdms.Channel("a", TdmsBuilder.Int32, 1, ("wf_start_time", start), ("wf_start_offset", 0.25))], _tdms.Data(1));

        Assert.Equal(start.AddSeconds(0.25), Reading.Of(_tdms.Bytes).Capture.Channels[0].Start);
    }

    [Fact]
    public void Lengths_that_the_file_cannot_hold_are_refused()
    {
        Reading.Refused(
            _tdms.Segment([_tdms.Channel("a", TdmsBuilder.Double, 1L << 35)], _tdms.Data(1.0)).Bytes, "more than the file holds");
        Reading.Refused(new TdmsBuilder().Segment([_tdms.Data(int.MaxValue)], []).Bytes, "promises 2147483647 bytes");
    }

    [Fact]
    public void An_index_file_is_told_from_its_data() => Reading.Refused([.. "TDSh"u8, .. Varied(false)[4..]], "TDMS index");
}
