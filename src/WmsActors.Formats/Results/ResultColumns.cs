using WmsActors.Formats.Tables;
using WmsActors.Spectroscopy.Retrieval;

namespace WmsActors.Formats.Results;

/// <summary>The species, lasers and orders that a flat table of results has columns for.</summary>
public sealed record ResultColumns(ImmutableArray<string> Species, ImmutableArray<string> Lasers, ImmutableArray<int> Orders)
{
    public static ResultColumns None { get; } = new([], [], []);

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

    /// <summary>These columns, and those that a result needs besides.</summary>
    public ResultColumns With(GasResult result) => new(
        [.. Species.Union(result.Species.Select(species => species.Name))],
        [.. Lasers.Union(result.Lasers.Select(laser => laser.Name))],
        [.. Orders.Union(result.Lasers.SelectMany(laser => laser.Harmonics).Select(peak => peak.Order)).Order()]);

    /// <summary>The result record as a flat table. Outside programs are written against these names.</summary>
    public ImmutableArray<Column<ResultRecord>> Flatten() =>
    [
        new("path", record => record.Path),
        new("time", record => record.Time),
        new("run", record => record.Run),
        new("sequence", record => record.Sequence),
        new("method", record => record.Result.Method.Name()),
        new("status", record => record.Result.Status.Name()),
        new("reasons", record => record.Result.Reasons.AsEnumerable()),
        .. Quantities().Select(quantity => new Column<ResultRecord>(quantity.Name, record => quantity.Of(record.Result))),
        new("frames_used", record => record.FramesUsed),
        new("frames_rejected", record => record.FramesRejected),
        new("simulated", record => record.Simulated),
    ];

    /// <summary>The numbers of a result, under the names of their columns.</summary>
    public IEnumerable<Quantity> Quantities() =>
    [
        new("temperature_k", result => result.TemperatureK) { HasTrend = true },
        new("temperature_sd_k", result => result.TemperatureSdK) { IsScatter = true },
        .. Species.SelectMany(SpeciesQuantities),
        new("pressure_atm", result => result.PressureAtm),
        .. Lasers.SelectMany(LaserQuantities),
    ];

    private static IEnumerable<Quantity> SpeciesQuantities(string name)
    {
        Func<SpeciesResult, bool> isNamed = species => species.Name == name;
        SpeciesResult? Species(GasResult result) => result.Species.FirstOrDefault(isNamed);
        yield return new($"mole_fraction.{name}", result => Species(result)?.MoleFraction) { HasTrend = true };
        yield return new($"mole_fraction_sd.{name}", result => Species(result)?.MoleFractionSd) { IsScatter = true };
    }

    private IEnumerable<Quantity> LaserQuantities(string name)
    {
        Func<LaserResult, bool> isNamed = laser => laser.Name == name;
        LaserResult? Laser(GasResult result) => result.Lasers.FirstOrDefault(isNamed);
        yield return new($"{name}.area_per_cm", result => Laser(result)?.AreaPerCm);
        yield return new($"{name}.fwhm_per_cm", result => Laser(result)?.FwhmPerCm);
        yield return new($"{name}.modulation_index", result => Laser(result)?.ModulationIndex);
        yield return new($"{name}.transmission", result => Laser(result)?.Transmission) { HasTrend = true };
        foreach (var order in Orders)
            yield return new($"{name}.harmonics.{order}",
                result => Laser(result)?.Harmonics.FirstOrDefault(peak => peak.Order == order).Value);
    }

    private static IEnumerable<string> TargetSpecies(LaserSettings laser) => laser.Lines.Lines
        .Where(line => Math.Abs(line.WavenumberPerCm - laser.Sweep.CenterPerCm) <= laser.TargetWindowPerCm)
        .Select(line => laser.Lines.AbsorberOf(line).Species);
}
