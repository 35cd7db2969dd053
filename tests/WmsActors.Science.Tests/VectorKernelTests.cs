using System.Numerics;
using WmsActors.Signals;
using WmsActors.Signals.Demodulation;
using WmsActors.Spectroscopy.Numerics;
using WmsActors.Spectroscopy.Shapes;

namespace WmsActors.Science.Tests;

/// <summary>
/// Each kernel at each width against plain arithmetic in doubles. A width that the processor lacks runs in software.
/// </summary>
public sealed class VectorKernelTests
{
    private readonly Random _random = new(1);

    [Theory]
    [InlineData(31, 1, 1, 1), InlineData(127, 3, 4, 13), InlineData(129, 7, 5, 30), InlineData(1401, 2, 63, 137)]
    public void The_filter_bank_is_a_plain_convolution(int length, int rows, int points, int step)
    {
        var samples = Samples(length + (points - 1) * step, -1, 1);
        Complex[][] filters = [.. Enumerable.Range(1, rows + 1).Select(row => Enumerable.Range(-length / 2, length)
            .Select(k => Complex.FromPolarCoordinates(Math.Cos(0.01 * k) / length, 0.1 * row * k)).ToArray())];
        Complex[][] wide = [.. filters[1..].Select(_ => new Complex[points])],
            portable = [.. wide.Select(_ => new Complex[points])];

        new FilterBank(filters).Apply<WideLanes<float>>(samples, step, firstRow: 1, wide);
        new FilterBank(filters).Apply<PortableLanes<float>>(samples, step, firstRow: 1, portable);

        foreach (var (row, point) in from row in Enumerable.Range(0, rows)
                                     from point in Enumerable.Range(
            0, points)
                                     select (row, point))
        {
            var expected = filters[row + 1].Select((tap, k) => tap * samples[point * step + k]).Aggregate(Complex.Add);
            Assert.All([wide[row][point], portable[row][point]], found => Assert.InRange((found - expected).Magnitude, 0, 1e-7));
        }
    }

    [Theory]
    [InlineData(16), InlineData(1001)]
    public void The_logarithm_is_right_to_the_rounding_of_a_float(int count)
    {
        const float dark = -1e-12f;
        var samples = Array.ConvertAll(Samples(count, -1, 1), value => MathF.Exp(20 * value * value * value));
        float[] wide = new float[count], portable = new float[count];

        LightLogarithm.Take<WideLanes<float>>(samples, dark, wide);
        LightLogarithm.Take<PortableLanes<float>>(samples, dark, portable);

        Assert.Equal(wide, portable, (left, right) => Math.Abs(left - right) <= 2e-7 * Math.Max(1, Math.Abs(left)));
        Assert.All(samples.Zip(wide), pair =>
            Assert.Equal(Math.Log(pair.First - dark), pair.Second, tolerance: 1e-7 * Math.Max(0.5, Math.Abs(pair.Second))));
    }

    [Theory]
    [InlineData(4), InlineData(37), InlineData(100_003)]
    public void Statistics_see_every_sample_and_a_small_scatter_on_a_large_level(int count)
    {
        var samples = Samples(count, 4.999f, 5.001f);
        var mean = samples.Average(sample => (double)sample);
        SampleStatistics[] AtEachWidth() =>
            [SampleStatistics.Of<WideLanes<float>>(samples), SampleStatistics.Of<PortableLanes<float>>(samples)];

        Assert.All(AtEachWidth(), found =>
        {
            Assert.Equal((samples.Min(), samples.Max()), (found.Lowest, found.Highest));
            Assert.Equal(mean, found.Mean, tolerance: 1e-8);
            Assert.Equal(1, found.Variance / samples.Average(sample => Math.Pow(sample - mean, 2)), tolerance: 1e-3);
        });
        foreach (var (place, bad) in new[] { (0, float.NaN), (count / 2, float.NaN), (count - 1, float.NegativeInfinity) })
        {
            (var kept, samples[place]) = (samples[place], bad);
            Assert.All(AtEachWidth(), found => Assert.False(double.IsFinite(found.Mean)));
            samples[place] = kept;
        }
    }

    [Theory]
    [InlineData(0, 8), InlineData(1, 8), InlineData(6, 16), InlineData(7, 40)]
    public void Rows_combine_alike_to_the_last_bit(int count, int width)
    {
        var rows = Array.ConvertAll(Samples((count + 1) * width, -1, 1), value => value / 3.0);
        var weights = Array.ConvertAll(Samples(count, -1, 1), value => value / 7.0);
        double[] wide = new double[width], portable = new double[width];

        RowTable.Combine<WideLanes<double>>(rows, count, width, weights, 1, wide);
        RowTable.Combine<PortableLanes<double>>(rows, count, width, weights, 1, portable);

        Assert.Equal(wide, portable);
        Assert.All(wide.Index(), column =>
            Assert.Equal(weights.Select((weight, row) => weight * rows[row * width + column.Index]).Sum(), column.Item, 1e-15));
    }

    [Theory]
    [InlineData(0.0005), InlineData(0.03), InlineData(0.5), InlineData(-0.002)]
    public void Without_narrowing_the_shape_is_the_Voigt_shape_from_core_to_far_wing(double width)
    {
        const int points = 64;
        const double first = -0.2, step = 0.011, sigma = 0.015;
        double[] wide = new double[Rautian.Rows * points], portable = new double[wide.Length];

        new Rautian(width, 0, 0, sigma).Tabulate<WideLanes<double>>(first, step, wide);
        new Rautian(width, 0, 0, sigma).Tabulate<PortableLanes<double>>(first, step, portable);

        Assert.Equal(wide, portable, (left, right) => Math.Abs(left - right) <= 1e-9 * (1 + Math.Abs(left)));
        Assert.All(Enumerable.Range(0, points), point =>
            Assert.Equal(new VoigtLine(0, 1, width, sigma).AbsorbanceAt(first + point * step), wide[point], tolerance: 1e-11));
    }

    [Fact]
    public void Counts_give_what_their_volts_give_and_a_frame_allocates_nothing()
    {
        var (bench, scale) = (new Bench { Noisy = true }, new SampleScale(1.0 / 8192, -0.25));
        var counts = Array.ConvertAll(bench.Frame(0), volts => (short)Math.Round((volts - scale.OffsetV) / scale.VoltsPerCount));
        FrameAverager ofCounts = new(bench.Plan()), ofVolts = new(bench.Plan());
        ofCounts.Add(counts, scale);
        ofVolts.Add(Array.ConvertAll(counts, count => (float)(count * scale.VoltsPerCount + scale.OffsetV)));
        Assert.Equal(ofVolts.TakeBackground().ToBytes(), ofCounts.TakeBackground().ToBytes());

        // The least of several, since the runtime now and then allocates for itself.
        Assert.Equal(0, Enumerable.Range(0, 5).Min(_ =>
        {
            var before = GC.GetAllocatedBytesForCurrentThread();
            ofCounts.Add(counts, scale);
            return GC.GetAllocatedBytesForCurrentThread() - before;
        }));
    }

    private float[] Samples(int count, float low, float high) =>
        [.. Enumerable.Range(0, count).Select(_ => float.Lerp(low, high, _random.NextSingle()))];
}
