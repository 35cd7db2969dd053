using WmsActors.Plant.Model;
using WmsActors.Spectroscopy.ClosedForms;
using WmsActors.Spectroscopy.Lines;
using WmsActors.Spectroscopy.Retrieval;
using WmsActors.Spectroscopy.Shapes;

namespace WmsActors.Cli.Studies;

/// <summary>What one laser would see at one temperature.</summary>
/// <param name="BestDepthPerCm">The modulation depth for <see cref="DesignStudy.BestIndex"/>.</param>
/// <param name="ModulationIndex">At the plant file's depth, as is <paramref name="ConditionNumber"/>.</param>
internal sealed record LaserDesign(
    string Name, double PeakAbsorbance, double FwhmPerCm, double BestDepthPerCm, double ModulationIndex, double ConditionNumber);

/// <summary>What a path would measure at one temperature.</summary>
/// <param name="Sensitivity">|d ln(area ratio) / d ln T| of the best pair of lasers; null without a pair.</param>
/// <param name="Expected">A simulated result, with its scatter scaled to the station's averaging.</param>
internal sealed record PathDesign(
    double TemperatureK, double? Sensitivity, ImmutableArray<LaserDesign> Lasers, GasResult Expected);

/// <summary>Works out how well a station's lines and depths suit a gas (section 2.4 of the paper).</summary>
internal static class DesignStudy
{
    public const double BestIndex = 3.5;

    public static PathDesign At(StationPlan station, PathPlan path, double temperatureK)
    {
        var simulated = new SimulatedPath(station, path, temperatureK);
        var lasers = station.Lasers.Select(laser => (laser.Settings, Targets: TargetLines.Of(laser.Settings)!))
            .Where(laser => laser.Targets is not null).ToArray();
        var result = GasRetrieval.Solve(simulated.Observe(0, noisy: true), simulated.Settings);
        var averaging = Math.Sqrt(station.AverageFrames);
        return new(
            temperatureK,
            Sensitivity(lasers.Select(laser => laser.Targets), temperatureK),
            [.. lasers.Select(laser => Describe(laser.Settings, laser.Targets, simulated.Gas, station.Orders))],
            result with
            {
                TemperatureSdK = result.TemperatureSdK / averaging,
                Species = [.. result.Species.Select(
                    species => species with { MoleFractionSd = species.MoleFractionSd / averaging })],
            });
    }

    private static LaserDesign Describe(LaserSettings laser, TargetLines targets, Gas gas, ImmutableArray<int> orders)
    {
        var lines = targets.Within(Spectrum.Of(laser.Lines, gas));
        var fwhm = lines.FwhmPerCm();
        var index = 2 * laser.Sweep.ModulationDepthPerCm / fwhm;
        return new(laser.Name, lines.AbsorbanceAt(lines.CentroidPerCm()), fwhm, BestIndex * fwhm / 2, index,
            HarmonicBasis.ConditionNumber(index, orders.AsSpan()));
    }

    private static double? Sensitivity(IEnumerable<TargetLines> lasers, double temperatureK) =>
        lasers.GroupBy(laser => laser.Species)
        .Where(species => species.Count() > 1)
        .Select(species => (double?)species.Max(one => species.Max(other => one.SensitivityAgainst(other, temperatureK)))).Max();
}
