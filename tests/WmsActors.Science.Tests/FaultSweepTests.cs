using WmsActors.Spectroscopy.Retrieval;
using Xunit.Abstractions;

namespace WmsActors.Science.Tests;

/// <summary>Whatever is wrong, a result that claims valid values is within its method's documented error.</summary>
public class FaultSweepTests(ITestOutputHelper output)
{
    // The table in docs/accuracy.md.
    private static readonly Dictionary<RetrievalMethod, double> DocumentedError = new()
    {
        [RetrievalMethod.Refined] = 0.03,
        [RetrievalMethod.Fit2f1f] = 0.06,
        [RetrievalMethod.EvenHarmonics] = 0.07,
        [RetrievalMethod.Lorentz] = 0.12,
        [RetrievalMethod.Gauss] = 0.12,
        [RetrievalMethod.ZeroTwoFour] = 0.12,
    };

    public static TheoryData<string> Faults => [.. FaultSweep.Faults.Keys];

    [Theory]
    [MemberData(nameof(Faults))]
    public void No_method_is_silently_wrong(string fault)
    {
        var valid = new List<(RetrievalMethod Method, double Error)>();
        foreach (var (index, bench) in FaultSweep.Cases(fault, (fault == "fringes" ? 60 : 12) * Draws.Scale, seed: 11).Index())
        {
            // The waveform fit takes longer than all the others together.
            var observation = bench.Observe();
            foreach (var method in DocumentedError.Keys.Where(method => method != RetrievalMethod.Fit2f1f || index % 6 == 0))
            {
                var result = method == RetrievalMethod.Fit2f1f ? bench.MeasureByWaveform()
                    : GasRetrieval.Solve(observation, bench.Settings(method));
                if (result.Status <= ResultStatus.Maintenance)
                    valid.Add((method, bench.AssertWithin(result, DocumentedError[method], double.PositiveInfinity).Temperature));
                else if (result.Status == ResultStatus.Failure)
                    result.AssertFailure(result.Reasons[0]);
            }
        }

        // A sweep in which nothing is ever valid would prove nothing.
        Assert.Contains(valid, one => one.Method == RetrievalMethod.Refined);
        output.WriteLine(string.Join("; ", valid.GroupBy(one => one.Method)
            .Select(same => $"{same.Key.Name()} {same.Count()} valid, worst {same.Max(one => one.Error):P1}")));
    }

    [Fact]
    public void Healthy_signals_are_good()
    {
        var results = FaultSweep.Cases("none", 100 * Draws.Scale, seed: 12)
            .Select(bench => (bench with { Water = Math.Max(bench.Water, 0.05) }).Measure()).ToArray();
        output.WriteLine($"{results.Count(result => result.Status == ResultStatus.Good)} of {results.Length} good");

        Assert.InRange(results.Count(result => result.Status == ResultStatus.Good), 0.99 * results.Length, results.Length);
    }
}
