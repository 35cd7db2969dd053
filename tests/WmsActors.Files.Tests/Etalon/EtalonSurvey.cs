using WmsActors.Spectroscopy.Observations;
using Xunit.Abstractions;

namespace WmsActors.Files.Tests.Etalon;

/// <summary>The figures in docs/etalon.md. It takes a minute, so it runs only when WMS_SURVEY is set.</summary>
public sealed class EtalonSurvey(ITestOutputHelper output)
{
    private static readonly Func<FringeTrace, FringeTrace>[] Variants =
    [
        trace => trace,
        trace => trace with { FirstScanTime = 0.37, Scans = 2.3 },
        trace => trace with { PeriodsPerScan = 30 },
        trace => trace with { Finesse = 0.17 },
        trace => trace with { Finesse = 8 },
        trace => trace with { IntensityRamp = 0, FrequencyError = 0.003 },
        trace => trace with { ScanDepthPerCm = 0.8 },
        trace => trace with { SamplesPerPeriod = 6 * trace.FringesPerPeriod },
    ];

    [SurveyFact]
    public void Every_variant_is_within_a_fifth_of_a_percent()
    {
        var errors = (
            from fringes in new[] { 10, 22, 45, 100 }
            from shape in Enum.GetValues<ScanShape>()
            from variant in Variants
            select (fringes, shape, variant))
            .Select((one, seed) => one.variant(new(one.fringes, one.shape, seed)))
            .Select(trace => (Trace: trace, Result: trace.Measure()))
            .Select(one => (
                Depth: Math.Abs(one.Result.ModulationDepthPerCm / one.Trace.DepthPerCm - 1),
                Scan: Math.Abs(one.Result.Scan!.DepthPerCm / one.Trace.ScanDepthPerCm - 1),
                HasItsShape: one.Result.Scan.Shape == one.Trace.Shape))
            .ToList();

        output.WriteLine(
            $"{errors.Count} traces: depth {errors.Max(error => error.Depth):P3}, scan {errors.Max(error => error.Scan):P3}");
        Assert.All(errors, error => Assert.True(error is { Depth: < 0.002, Scan: < 0.02, HasItsShape: true }));
    }

    [AttributeUsage(AttributeTargets.Method)]
    private sealed class SurveyFactAttribute : FactAttribute
    {
        public SurveyFactAttribute() =>
            Skip = Environment.GetEnvironmentVariable("WMS_SURVEY") is null ? "WMS_SURVEY is not set." : null;
    }
}
