using WmsActors.Spectroscopy.Retrieval;

namespace WmsActors.Science.Tests.Support;

internal static class AccuracyAsserts
{
    /// <summary>Asserts the relative errors in temperature and H2O, and gives them.</summary>
    public static (double Temperature, double Water) AssertWithin(
        this Bench bench, GasResult result, double temperature, double water)
    {
        var error = bench.ErrorOf(result);
        Assert.True(Math.Abs(error.Temperature) <= temperature && Math.Abs(error.Water) <= water,
            $"{result.Method.Name()} at {bench.TemperatureK:0} K, {bench.Water:0.000} H2O, {bench.PressureAtm:0.00} atm: "
            + $"temperature off by {error.Temperature:P3}, H2O by {error.Water:P3}; "
            + $"{result.Status} {string.Join(',', result.Reasons)}");
        return (Math.Abs(error.Temperature), Math.Abs(error.Water));
    }

    public static void AssertGood(this GasResult result) =>
        Assert.Equal("good", string.Join(',', result.Reasons.Prepend(result.Status.Name())));

    /// <summary>A failure has its reason, and no value that could be taken for a measurement.</summary>
    public static void AssertFailure(this GasResult result, string reason)
    {
        Assert.Contains(reason, result.Reasons.AsEnumerable());
        Assert.Equal(ResultStatus.Failure, result.Status);
        Assert.Null(result.TemperatureK ?? result.TemperatureSdK);
        Assert.All(result.Species, species => Assert.Null(species.MoleFraction ?? species.MoleFractionSd));
        Assert.All(result.Lasers, laser => Assert.Null(laser.AreaPerCm ?? laser.FwhmPerCm ?? laser.ModulationIndex));
    }

    public static void AssertRelative(double expected, double? actual, double tolerance) =>
        Assert.Equal(expected, actual ?? double.NaN, Math.Abs(expected) * tolerance);
}
