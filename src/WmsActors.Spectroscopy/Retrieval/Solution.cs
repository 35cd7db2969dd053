using WmsActors.Spectroscopy.Lines;

namespace WmsActors.Spectroscopy.Retrieval;

/// <summary>What a method has made of one laser so far: an area, or the reason that there is none.</summary>
internal sealed record LaserSolution(LaserReading Reading, AreaEstimate? Area, string? Failure)
{
    public ImmutableArray<string> Warnings { get; init; } = [];

    public LaserSolution Fail(string reason) => this with { Area = null, Failure = reason };

    public LaserSolution Warn(string reason) => this with { Warnings = Warnings.Add(reason) };
}

/// <summary>What a method has made of all the lasers of one observation.</summary>
internal sealed record Solution(ImmutableArray<LaserSolution> Lasers, GasEstimate? Gas)
{
    /// <summary>The lasers with the gas that their areas give.</summary>
    public static Solution Of(IEnumerable<LaserSolution> lasers, RetrievalSettings settings)
    {
        ImmutableArray<LaserSolution> all = [.. lasers];

        // The stated temperature is no stand-in for a thermometer that has failed.
        var statedK = settings.TemperatureK is null || HasThermometer(all) ? null : settings.TemperatureK;
        return new(all, BoltzmannFit.Solve(
            [.. all.Where(laser => laser is { Area: not null, Reading.Targets: not null })
                .Select(laser => (laser.Reading.Targets!, laser.Area!))],
            settings, statedK));
    }

    /// <summary>Whether these lasers would measure the temperature if all of them worked.</summary>
    public static bool HasThermometer(IEnumerable<LaserSolution> lasers) =>
        BoltzmannFit.MeasuresTemperature(lasers.Select(laser => laser.Reading.Targets).OfType<TargetLines>());
}
