using System.Text;
using WmsActors.Formats.Captures;

namespace WmsActors.Files.Tests.Captures;

public sealed class CaptureMutationTests
{
    private const string Table =
        "Model;X1\nSample Rate;1000\n# gain 2\nZeit;A;B\n(ms);(V);(mV)\n0;1,5;2\n1;0,5;3\n2;-1;4e1\n3;2;1\n";

    private static readonly Dictionary<string, byte[]> Originals = new()
    {
        ["table"] = Encoding.UTF8.GetBytes(Table),
        ["utf-16 table"] = [.. Encoding.Unicode.Preamble, .. Encoding.Unicode.GetBytes(Table)],
        ["settings beside"] =
            [.. "Length,4,,10:00:00.1,1.5,\nSource,CH2,,10:00:00.2,-0.25,\n,,,10:00:00.3,0.125,\n,,,10:00:00.4,2,\n"u8],
        ["long rows"] = Encoding.UTF8.GetBytes(
            $"time,{string.Join(',', Enumerable.Range(0, 20))}\ncell,{string.Join(',', Enumerable.Repeat(0.5, 20))}"),
        ["lvm"] = Encoding.UTF8.GetBytes(LvmTests.TwoSegments),
        ["tdms"] = TdmsTests.Varied(bigEndian: false),
        ["npy matrix"] = ArrayFiles.Npy("'<i2'", "20, 2", ArrayFiles.Raw([.. Enumerable.Range(0, 40).Select(i => (short)i)])),
        ["npy records"] = ArrayFileTests.Records,
        ["mat 5"] = ArrayFileTests.Level5,
        ["mat 7.3"] = ArrayFileTests.Version73,
    };

    public static TheoryData<string> Kinds => [.. Originals.Keys];

    [Theory]
    [MemberData(nameof(Kinds))]
    public Task A_damaged_capture_is_read_or_refused(string kind) => SurviveAsync(Originals[kind]);

    [ExtraDataTheory]
    [InlineData("mat/v73_struct.mat")]
    [InlineData("mat/v73_array.mat")]
    [InlineData("mat/v6_array.mat")]
    [InlineData("tdms/daqmx_raw1.tdms")]
    [InlineData("tdms/raw_timestamps.tdms")]
    [InlineData("lvm/with_empty_fields.lvm")]
    [InlineData("csv/picoscope_tab_german.txt")]
    public Task So_is_a_damaged_instrument_file(string name) =>
        SurviveAsync(File.ReadAllBytes(ExtraData.PathOf("samples", name)));

    // The HDF5 library reserves one buffer, of up to 2 GiB, before its length can be refused.
    private static Task SurviveAsync(byte[] original) => original.AsSpan().IndexOf("HDF\r\n"u8) < 0
        ? Mutations.SurviveAsync(original, Inspect)
        : Mutations.SurviveAsync(original, Inspect, maxAllocatedBytes: 2200L << 20);

    private static void Inspect(byte[] file)
    {
        using var capture = CaptureFile.Open(new MemoryStream(file), "capture");
        ChannelSummary.Of(capture);
    }
}
