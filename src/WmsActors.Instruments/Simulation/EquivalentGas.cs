using MathNet.Numerics.RootFinding;
using WmsActors.Spectroscopy.Lines;

namespace WmsActors.Instruments.Simulation;

/// <summary>
/// The uniform gas that has the same line areas as a path of several zones: what a perfect instrument would read.
/// </summary>
internal static class EquivalentGas
{
    /// <summary>Without two lasers on one species, the temperature is the mean along the path.</summary>
    public static GasTruth Of(IReadOnlyCollection<Gas> zones, IReadOnlyCollection<TargetLines> lasers)
    {
        double Mean(Func<Gas, double> value) => zones.Sum(zone => value(zone) * zone.LengthCm) / zones.Sum(zone => zone.LengthCm);
        double Amount(TargetLines lines, double temperatureK) => Mean(
            zone => zone.MoleFraction.GetValueOrDefault(lines.Species) * lines.StrengthPerCm2Atm(zone.TemperatureK))
            / lines.StrengthPerCm2Atm(temperatureK);

        var pair = lasers.GroupBy(lines => lines.Species).FirstOrDefault(same => same.Count() > 1)?.ToArray();
        var equivalentK = pair is [var first, var second, ..] && Brent.TryFindRoot(
            temperatureK => Math.Log(Amount(first, temperatureK) / Amount(second, temperatureK)),
            zones.Min(zone => zone.TemperatureK), zones.Max(zone => zone.TemperatureK), 1e-6, 100, out var root)
            ? root
            : Mean(zone => zone.TemperatureK);

        return new(equivalentK, zones.First().MoleFraction.Keys.ToImmutableSortedDictionary(
            species => species,
            species => lasers.FirstOrDefault(lines => lines.Species == species) is { } lines
                ? Amount(lines, equivalentK)
                : Mean(zone => zone.MoleFraction[species]),
            StringComparer.Ordinal));
    }
}
