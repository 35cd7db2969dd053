using WmsActors.Spectroscopy.Retrieval;

namespace WmsActors.Formats.Results;

/// <summary>The species, lasers and orders that a flat table of results has columns for.</summary>
public sealed record ResultColumns(ImmutableArray<string> Species, ImmutableArray<string> Lasers, ImmutableArray<int> Orders)
{
    /// <summary>Columns for every result that any of these settings can give.</summary>
    public static ResultColumns Of(IEnumerable<RetrievalSettings> settings)
    {
        var all = settings.ToArray();
        var lasers = all.SelectMany(one => one.Lasers).ToArray();
        return new(
            [.. lasers.SelectMany(TargetSpecies).Distinct()],
            [.. lasers.Select(laser => laser.Name).Distinct()],
            [.. all.SelectMany(one => one.Orders).Distinct().Order()]);
    }

    private static IEnumerable<string> TargetSpecies(LaserSettings laser) => laser.Lines.Lines
        .Where(line => Math.Abs(line.WavenumberPerCm - laser.Sweep.CenterPerCm) <= laser.TargetWindowPerCm)
        .Select(line => laser.Lines.AbsorberOf(line).Species);
}
