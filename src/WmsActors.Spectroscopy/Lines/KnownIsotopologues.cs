using System.Collections.Frozen;
using System.Globalization;

namespace WmsActors.Spectroscopy.Lines;

/// <summary>
/// The built-in absorbers. Their partition sums are fits to TIPS-2025 (Gamache and others, as shipped in HAPI 1.3).
/// </summary>
public static class KnownIsotopologues
{
    /// <summary>Every built-in absorber.</summary>
    public static IReadOnlyDictionary<IsotopologueId, Isotopologue> ById { get; } = Load();

    private static FrozenDictionary<IsotopologueId, Isotopologue> Load()
    {
        using var table = new StreamReader(typeof(KnownIsotopologues).Assembly.GetManifestResourceStream("partition-fits.csv")!);
        return table.ReadToEnd().Split('\n', StringSplitOptions.RemoveEmptyEntries).Skip(1)
            .Select(row => Parse(row.Split(',')))
            .ToFrozenDictionary(isotopologue => isotopologue.Id);
    }

    private static Isotopologue Parse(string[] cells) => new(
        new IsotopologueId((int)Number(cells[0]), (int)Number(cells[1])),
        Species: cells[2],
        MassU: Number(cells[3]),
        new PartitionSum(Number(cells[4]), Number(cells[5]), [.. cells[7..].Select(Number)]));

    private static double Number(string cell) => double.Parse(cell, CultureInfo.InvariantCulture);
}
