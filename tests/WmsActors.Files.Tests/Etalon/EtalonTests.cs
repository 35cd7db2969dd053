using WmsActors.Spectroscopy.Observations;

namespace WmsActors.Files.Tests.Etalon;

public sealed class EtalonTests
{
    [Theory]
    [InlineData(10, ScanShape.Sine)]
    [InlineData(10, ScanShape.Ramp)]
    [InlineData(45, ScanShape.Triangle)]
    [InlineData(100, ScanShape.Ramp)]
    public void The_depth_is_within_a_fifth_of_a_percent_at_2_percent_noise(double fringesPerPeriod, ScanShape shape)
    {
        var trace = new FringeTrace(fringesPerPeriod, shape, Seed: (int)fringesPerPeriod + (int)shape) { PeriodsPerScan = 50 };

        var result = trace.Measure();

        Assert.Equal(1, result.ModulationDepthPerCm / trace.DepthPerCm, 0.002);
        Assert.Equal(trace.Slope, result.DepthSlope, 0.005);
        Assert.Equal(shape, result.Scan!.Shape);
        Assert.Equal(1, result.Scan.DepthPerCm / trace.ScanDepthPerCm, 0.01);
        Assert.Equal(200, result.Scan.Hz, 3.0);
        Assert.Equal(0, Math.IEEERemainder(result.ModulationPhaseRad - trace.PhaseRad, Math.Tau), 0.01);
        Assert.Equal(3.7, result.IntensityPhaseRad!.Value, 0.05);
    }

    [Fact]
    public void A_trace_may_start_in_mid_scan_hold_flybacks_and_be_off_frequency()
    {
        var trace = new FringeTrace(12, ScanShape.Ramp, 5)
        {
            FirstScanTime = 0.6,
            Scans = 1.7,
            PeriodsPerScan = 60,
            FrequencyError = 0.002,
        };

        var result = trace.Measure();

        Assert.Equal(1, result.ModulationDepthPerCm / trace.DepthPerCm, 0.002);
        Assert.Equal(1, result.Scan!.DepthPerCm / trace.ScanDepthPerCm, 0.005);
        Assert.True(result.Scan.EndsWereSeen);
        Assert.Equal(10_020, result.ModulationHz, 0.5);
    }

    [Fact]
    public void A_dropout_does_not_pass_for_the_end_of_the_scan()
    {
        var trace = new FringeTrace(12, ScanShape.Ramp, 6) { PeriodsPerScan = 60 };
        var samples = trace.Samples();
        samples.AsSpan(20_000, 300).Fill(float.NaN);

        Assert.Equal(1, trace.Measure(samples).ModulationDepthPerCm / trace.DepthPerCm, 0.002);
    }

    [Fact]
    public void A_laser_that_is_not_scanned_gives_its_depth_alone()
    {
        var trace = new FringeTrace(20, ScanShape.Sine, 7)
        {
            ScanDepthPerCm = 0,
            Slope = 0,
            IntensityRamp = 0,
            PeriodsPerScan = 12,
        };

        var result = trace.Measure();

        Assert.Null(result.Scan);
        Assert.Equal(1, result.ModulationDepthPerCm / trace.DepthPerCm, 0.002);
    }

    [Fact]
    public void Two_lasers_in_one_trace_are_refused_not_averaged()
    {
        var first = new FringeTrace(12, ScanShape.Ramp, 8) { PeriodsPerScan = 40, SamplesPerPeriod = 300 };
        var second = first with { FringesPerPeriod = 12.4 };

        var refusal = Assert.Throws<InvalidDataException>(() => first.Measure([.. first.Samples(), .. second.Samples()]));

        Assert.Contains("several lasers", refusal.Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(0, 0)]
    [InlineData(0.02, 0)]
    [InlineData(0.02, 0.3)]
    public void A_trace_without_fringes_at_that_frequency_is_refused(double noise, double frequencyError)
    {
        var trace = new FringeTrace(20, ScanShape.Sine, 9)
        {
            Finesse = frequencyError == 0 ? 0 : 1,
            Noise = noise,
            FrequencyError = frequencyError,
            PeriodsPerScan = 30,
            Scans = 0.4,
            SamplesPerPeriod = 300,
        };

        Assert.Contains(
            "no fringes", Assert.Throws<InvalidDataException>(() => trace.Measure()).Message, StringComparison.Ordinal);
    }
}
