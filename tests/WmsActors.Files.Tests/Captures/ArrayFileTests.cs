using PureHDF;
using static WmsActors.Files.Tests.Support.ArrayFiles;

namespace WmsActors.Files.Tests.Captures;

public sealed class ArrayFileTests
{
    internal static byte[] Records =>
        Npy(
            "[('t', '<f8'), ('tag', '<U1'), ('v', '>i2')]",
            "2,",
            [.. Raw(0.5), .. Raw(65), 1, 0, .. Raw(0.75), .. Raw(66), 255, 254]);

    internal static byte[] Level5 => Mat(
        Doubles("m", [3, 2], 1, 2, 3, 4, 5, 6),
        Variable("note", 4, [1, 2], Element(16, [.. "hi"u8])),
        Compressed(
            Struct(
                "s",
                ("narrow", Variable("", 6, [1, 3], Element(2, [7, 8, 9]))),
                ("z", Variable("", 0x806, [1, 1], Element(2, [1]), Element(2, [2]))))),
        Variable("c", 1, [1, 1], Doubles("", [1, 1], 10)));

    internal static byte[] Version73 => Mat73(new H5File
    {
        ["m"] = new H5Dataset(new double[,] { { 1, 2, 3 }, { 4, 5, 6 } }, chunks: [1, 2]),
        ["note"] = new H5Dataset(new ushort[] { 104, 105 }) { Attributes = { ["MATLAB_class"] = "char" } },
        ["s"] = new H5Group { ["narrow"] = new short[] { 7, -8, 9 } },
    });

    [Theory]
    [InlineData("3, 2", false, new double[] { 1, 3, 5 })]
    [InlineData("2, 3", false, new double[] { 1, 2, 3 })]
    [InlineData("3, 2", true, new double[] { 1, 2, 3 })]
    [InlineData("2, 1, 3", true, new double[] { 1, 3, 5 })]
    public void A_matrix_gives_channels_along_its_shorter_side(string shape, bool fortran, double[] firstChannel)
    {
        var read = Reading.Of(Npy("'<f4'", shape, Raw<float>(1, 2, 3, 4, 5, 6), fortran));

        Assert.Equal(["array[0]", "array[1]"], read.Names);
        Assert.Equal(firstChannel, read.Values[0]);
    }

    [Fact]
    public void Records_give_a_channel_for_each_field_and_their_time_an_interval()
    {
        var read = Reading.Of(
            Npy("[('time', '<f8'), ('v', '<f2')]", "2,", [.. Raw(0.5), .. Raw((Half)1.5), .. Raw(0.75), .. Raw((Half)2)]));

        Assert.Equal([1.5, 2], read.Values[1]);
        Assert.Equal(0.25, read.IntervalsS[1]);
        Assert.Equal([256, -2], Reading.Of(Records).Values[1]);
    }

    [Fact]
    public void A_first_column_that_rises_evenly_is_the_time_of_the_others()
    {
        var read =
            Reading.Of(Npy("'<f8'", "50, 2", Raw([.. Enumerable.Range(0, 50).SelectMany(i => new[] { i * 1e-6, Math.Sin(i) })])));

        Assert.Equal([true, false], read.Capture.Channels.Select(channel => channel.IsAxis));
        Assert.Equal(1e-6, read.IntervalsS[1]!.Value, 1e-15);
    }

    [Theory]
    [InlineData("'<f8'", "1000000000000,", "promises 8000000000000 bytes")]
    [InlineData("'<f8'", "4294967296, 4294967296", "promises")]
    [InlineData("'|O'", "1,", "pickled")]
    [InlineData("'|u1'", "5000, 5000", "promises")]
    [InlineData("[('a', [('b', '<f8')])]", "1,", "nested")]
    public void An_npy_file_that_cannot_be_read_is_refused(string type, string shape, string expected) =>
        Reading.Refused(Npy(type, shape, new byte[16]), expected);

    [Fact]
    public void Level_5_variables_are_found_in_structs_cells_and_compressed_elements()
    {
        var read = Reading.Of(Level5);

        Assert.Equal(["m[0]", "m[1]", "s.narrow", "c{1}"], read.Names);
        Assert.Equal([[1, 2, 3], [4, 5, 6], [7, 8, 9], [10]], read.Values);
        Assert.Equal([new("note", "text"), new("s.z", "complex numbers")], read.Capture.Skipped);
    }

    [Fact]
    public void Version_7_3_is_read_as_hdf5()
    {
        var read = Reading.Of(Version73);

        Assert.Equal(["m[0]", "m[1]", "s.narrow"], read.Names);
        Assert.Equal([[1, 2, 3], [4, 5, 6], [7, -8, 9]], read.Values);
        Assert.Equal([new("note", "text")], read.Capture.Skipped);
    }

    [Fact]
    public void A_mat_file_that_promises_too_much_or_is_damaged_is_refused()
    {
        Reading.Refused(Mat(Doubles("m", [100_000, 100_000], 1)), "promises");
        Reading.Refused(Mat(Compressed(Raw(14, int.MaxValue))), "promise");
        Reading.Refused(Level5[..^3], "cut short");
        Reading.Refused(Version73[..700], "HDF5");

        var flipped = Mat(Compressed(Doubles("m", [1, 2], 1, 2)));
        flipped[^1] ^= 1;
        Reading.Refused(flipped, "cannot be unpacked");
    }
}
