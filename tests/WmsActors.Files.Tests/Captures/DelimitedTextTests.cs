using System.Text;

namespace WmsActors.Files.Tests.Captures;

public sealed class DelimitedTextTests
{
    private static readonly double[] Samples = [1.5, -0.25, 0.125, 2];

    [Theory]
    [InlineData("\n"), InlineData("\r\n"), InlineData("\r")]
    public void A_long_table_keeps_every_row_in_order_and_a_bad_one_is_named_by_its_line(string lineEnd)
    {
        var random = new Random(1);
        double[] values = [.. Enumerable.Range(0, 60_000).Select(_ => Math.Round(random.NextDouble(), random.Next(1, 12)))];
        List<string> lines = ["a,b", .. values.SelectMany((value, row) => row % 997 == 500
            ? (string[])["", "# pause", $"{value},{1 - value}"]
            : [$"{value},{1 - value}"])];

        var reading = Reading.Of(string.Join(lineEnd, lines));

        Assert.Equal(values, reading.Values[0]);
        Assert.Equal(values.Select(value => 1 - value), reading.Values[1]);
        lines[49_999] = "0.5,half";
        Reading.Refused(string.Join(lineEnd, lines), "capture:50000: 'half'");
    }

    // Each holds the samples above, 1 ms apart where it says.
    [Theory]
    [InlineData("cell\n1.5\n-0.25\n0.125\n2\n", "cell", false)]
    [InlineData("1.5\r-0.25\r0.125\r2", "column 0", false)]
    [InlineData("cell\n1,5\n-0,25\n0,125\n2\n", "cell", false)]
    [InlineData("1,5\n-0,25\n0,125\n2,0\n", "column 0", false)]
    [InlineData("Detector signal (V)\n\n 1.5\n\n-2.5E-1\n# pause\n+.125\n2.\n\n", "Detector signal (V)", false)]
    [InlineData("\"cell\"\n\"1,5\"\n\"\u22120,25\"\n\"0,125\"\n\"2\"\n", "cell", false)]
    [InlineData("time,cell\n0,1.5\n0.001,-0.25\n0.002,0.125\n0.003,2\n", "cell", true)]
    [InlineData("cell,Time [ms]\n1.5,7\n-0.25,8\n0.125,9\n2,10\n", "cell", true)]
    [InlineData("0.000 1.5\n0.001 -0.25\n0.002  0.125\n0.003\t2\n", "column 1", true)]
    [InlineData("Zeit;Kanal A\r\n(ms);(V)\r\n\r\n0,0;1,5\r\n1,0;-0,25\r\n2,0;0,125\r\n3,0;2\r\n", "Kanal A", true)]
    [InlineData("sep=;\nCzas (µs);U;\n0;1,5;\n1000;-0,25;\n;;\n2000;0,125;\n3000;2;\n;;\n", "U", true)]
    [InlineData("x-axis,1\nsecond,Volt\n+0.0E+00,1.5\n+1.0E-03,-0.25\n+2.0E-03,0.125\n+3.0E-03,2\n", "1", true)]
    [InlineData("X,CH1,Start,Increment,\nSequence,Volt,-1e-2,1e-3\n22,1.5,\n23,-0.25,\n24,0.125,\n25,2,\n", "CH1", true)]
    [InlineData("Record Length,4,,0.000,1.5,\nSample Interval,1e-3,,0.001,-0.25,\nSource,CH2,,0.002,0.125,\n,,,0.003,2,\n", "CH2",
        true)]
    [InlineData("% Scope, 2 V/div\n% Time (s), A (V)\n0, 1.5\n1e-3, -0.25\n2e-3, 0.125\n3e-3, 2\n", "A (V)", true)]
    [InlineData("Model,X1\nPoints,4\nGain,1,2,3\n\nSecond,Value\n0,1.5\n0.001,-0.25\n0.002,0.125\n0.003,2\nEnd of data\n",
        "Value", true)]
    [InlineData("Start,Step\n0,0.001\nTime,Ampl\n0,1.5\n0.001,-0.25\n0.002,0.125\n0.003,2\n", "Ampl", true)]
    [InlineData("Sample Rate: 1 kS/s\nGain: 10\ncell\n1.5\n-0.25\n0.125\n2\n", "cell", true)]
    [InlineData("# sample_rate_hz = 1000\n1.5\n-0.25\n0.125\n2\n", "column 0", true)]
    [InlineData(",t,cell\n0,0.5,1.5\n1,0.501,-0.25\n2,0.502,0.125\n3,0.503,2\n", "cell", true)]
    [InlineData(",0\n0,1.5\n1,-0.25\n2,0.125\n3,2\n", "0", false)]
    [InlineData("\"cell\"\n\"1\" 1.5\n\"2\" -0.25\n\"3\" 0.125\n\"4\" 2\n", "cell", false)]
    [InlineData("Time (s)   Channel A (V)\n0 1,5\n0,001 -0,25\n0,002 0,125\n0,003 2\n", "Channel A (V)", true)]
    [InlineData("when|cell|state\n2026-01-05 10:00:00.000|1.5|ok\n2026-01-05 10:00:00.001|-0.25|ok\n2026-01-05 "
        + "10:00:00.002|0.125|\n2026-01-05 10:00:00.003|2|ok\n", "cell", true)]
    [InlineData("t,cell\n0,1.5\n0.001,-0.25\n0.002,0.125\nt,cell\n0.003,2\n", "cell", true)]
    [InlineData("Trace,CH3\nPoints,4\nSampleRate,1000\nOffset,0.5\n,1.5,\n,-0.25,\n,0.125,\n,2,\n", "CH3", true)]
    [InlineData("1.5,-0.25,0.125,2\n", "row 0", false)]
    [InlineData("cell;1,5;-0,25;0,125;2;", "cell", false)]
    public void Structure_is_recognised(string text, string name, bool hasInterval)
    {
        var read = Reading.Of(text);

        Assert.Equal([name], read.Names);
        Assert.Equal(Samples, read.Values[0]);
        Assert.Equal(hasInterval ? 1e-3 : 0, read.IntervalsS[0] ?? 0, 1e-12);
    }

    [Theory]
    [InlineData("utf-8", true)]
    [InlineData("utf-16", true)]
    [InlineData("utf-16", false)]
    [InlineData("utf-16BE", true)]
    [InlineData("utf-16BE", false)]
    [InlineData("utf-32", true)]
    [InlineData("latin1", false)]
    public void Encodings_are_recognised(string encodingName, bool marked)
    {
        var encoding = Encoding.GetEncoding(encodingName);

        var read =
            Reading.Of(
                [.. marked
                    ? encoding.Preamble
                    : [], .. encoding.GetBytes("t (µs)\tRöhre\r\n0\t1.5\r\n2\t-0.25\r\n4\t0.125\r\n6\t2\r\n")]);

        Assert.Equal(["Röhre"], read.Names);
        Assert.Equal(Samples, read.Values[0]);
        Assert.Equal(2e-6, read.IntervalsS[0]!.Value, 1e-15);
    }

    [Theory]
    [InlineData("a,b\n1.5,2\n0.5,3\n1.5,1\n")]
    [InlineData("0,1\n1.5,2\n0.5,3\n1.5,1\n")]
    [InlineData("1.5,2\n0.5,3\n1.5,1\n")]
    public void Two_signals_stay_two_signals(string text) => Assert.Equal([[1.5, 0.5, 1.5], [2, 3, 1]], Reading.Of(text).Values);

    [Fact]
    public void A_ramp_that_is_named_as_a_signal_is_no_time_column() =>
        Assert.Equal(["CH1", "CH2"], Reading.Of("CH1,CH2\n" + Rows(100, i => $"{i * 0.01},{Math.Sin(i)}")).Names);

    [Fact]
    public void A_copy_of_the_time_column_is_no_signal() => Assert.Equal(
        ["column 1", "column 3"], Reading.Of(Rows(100, i => $"{i * 0.01},{Math.Sin(i)},{i * 0.01},{Math.Cos(i)}")).Names);

    [Fact]
    public void An_unnamed_ramp_that_falls_after_the_first_rows_is_refused() =>
        Reading.Refused(Rows(12_000, i => $"{i % 10_000 * 0.01},{i % 7}.5"), "capture:10001: 'column 0' rose evenly");

    [Fact]
    public void The_interval_of_stamps_that_repeat_comes_from_their_whole_span()
    {
        var read = Reading.Of("time,cell\n" + Rows(20_001, i => $"{i * 1e-6:0.0000},{i % 7}"));

        Assert.Equal(1e-6, read.IntervalsS[0]!.Value, 1e-15);
        Assert.False(read.Capture.Channels[0].Interval!.Contradicts(1e6));
        Assert.True(read.Capture.Channels[0].Interval!.Contradicts(1.1e6));
        Assert.Empty(read.Capture.Notes);
    }

    [Fact]
    public void Rows_that_were_lost_are_noted() =>
        Reading.Of("time,cell\n" + Rows(100, i => $"{(i < 50 ? i : i + 3) * 0.1},1")).Noted("jumps at line 52");

    [Fact]
    public void An_empty_cell_keeps_the_later_samples_in_their_places()
    {
        Assert.Equal([[1.5, 2, 3, 1], [4, double.NaN, 6, double.NaN]], Reading.Of("a,b\n1.5,4\n2,\n3,6\n1\n").Values);
        Assert.Equal(
            [1.5, double.NaN, double.NaN, double.PositiveInfinity, 2], Reading.Of("a\n1.5\n\"\"\nnan\ninf\n2\n").Values[0]);
    }

    [Fact]
    public void A_last_row_that_was_cut_off_is_left_out()
    {
        var read = Reading.Of("a,b\n1.5,4\n2,5\n1,6\n1.2");

        Assert.Equal([[1.5, 2, 1], [4, 5, 6]], read.Values);
        read.Noted("cut short in line 5");
    }

    [Fact]
    public void Rows_longer_than_the_line_limit_are_streamed()
    {
        string Row(Func<int, double> value) =>
            string.Join(", ", Enumerable.Range(0, 70_000).Select(i => $"{value(i):0.000000000000000}"));

        var read = Reading.Of($"Exported by row\ntime,{Row(i => i * 1e-3)}\ncell,{Row(i => i % 7)}\n");

        Assert.Equal(Enumerable.Range(0, 70_000).Select(i => i % 7.0), read.Values[1]);
        Assert.Equal(1e-3, read.IntervalsS[1]!.Value, 1e-12);
    }

    [Theory]
    [InlineData("cell\n1.5\nabc\n2\n3\n4\n", "capture:3: 'abc' in 'cell' is not a number")]
    [InlineData("cell\nn/a\n1.5\n2\n3\n", "capture:2: 'n/a' is neither")]
    [InlineData("t,cell\n0,x1.25\n1,1.5\n2,2\n3,1\n", "capture:2: '0,x1.25' is neither")]
    [InlineData("cell\n1.5\n2\n#N/A\n3\n4\n", "capture:4: '#N/A'")]
    [InlineData("cell\n1.5\n2\n#DIV/0!\n3\n4\n", "capture:4: '#DIV/0!'")]
    [InlineData("a,b\n1.5,2\n1,1.2.3\n3,4\n1,2\n", "capture:3: '1.2.3' in 'b'")]
    [InlineData("a,b\n1.5,2\n1,1e\n3,4\n1,2\n", "capture:3: '1e' in 'b'")]
    [InlineData("a,b\n1.5,2\n1.54\n3,4\n1,2\n", "capture:3: the row has 1 cell")]
    [InlineData("a,b\n1.5,2\n1,2\n3,4,5,6\n1,2\n0,1\n", "capture:4: the row has a number in cell 3")]
    [InlineData("time,cell\n0,1,5\n1,2,25\n2,1,75\n", "3 columns")]
    [InlineData("a;b\n1,234;2\n0.5;3\n1;2\n", "one decimal mark")]
    [InlineData("1,5\n7,25\n3,125\n", "may be one number with a decimal comma")]
    [InlineData("time,cell\n", "no samples")]
    [InlineData("[path]\nname = \"cell\"\nlength_cm = 20\n", "no samples")]
    [InlineData("\n \n", "no samples")]
    [InlineData("PK\u0003\u0004rest", "zip archive")]
    [InlineData("\u0001\0\0\u0007\0\u0002\u0003", "binary data")]
    public void What_could_be_misread_is_refused(string text, string expected) => Reading.Refused(text, expected);

    [Fact]
    public void Input_past_the_limits_is_refused()
    {
        Reading.Refused(new string('7', 2 << 20), "longer than the limit");
        Reading.Refused(
            string.Join(',', Enumerable.Range(0, 5000).Select(i => $"c{i}")) + "\n"
                + Rows(3, _ => string.Join(',', Enumerable.Repeat("0.5", 5000))),
            "limit");
    }

    private static string Rows(int count, Func<int, string> row) =>
        string.Concat(Enumerable.Range(0, count).Select(i => row(i) + "\n"));
}
