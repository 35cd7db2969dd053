using WmsActors.Spectroscopy.Fitting;
using WmsActors.Spectroscopy.Lines;

namespace WmsActors.Spectroscopy.Retrieval;

/// <summary>Makes a method's own fit of one laser, given its index and the rough fit that it starts from.</summary>
internal delegate ILineFit LineFitFactory(int index, ProfileFit rough);

/// <summary>The methods that fit lines: areas give the gas, the gas gives the line shapes, and the two repeat until they agree.</summary>
internal static class FittedMethod
{
    private const int MaxRounds = 8;
    private const double SettledTemperature = 2e-3, SettledMoleFraction = 0.01, RoughSlack = 10;
    private const double ColdestSeedK = 200, HottestSeedK = 3200, MostSeedFraction = 1, RetryFraction = 0.05;
    private static readonly double[] RetryTemperaturesK = [1000, 400, 2200];

    /// <summary>The solution, and the fit behind each laser that has one.</summary>
    public static (Solution Solution, ILineFit?[] Fits) Solve(ImmutableArray<LaserSolution> screened, RetrievalSettings settings, LineFitFactory create)
    {
        var seed = Solution.Of(screened.Select(laser => laser is { Failure: null, Reading.Seed: { } line }
            ? laser with { Area = ClosedFormMethod.AreaOf(laser.Reading, line) }
            : laser), settings).Gas;
        var best = Attempt(SeedGas(screened, settings, seed, RetryTemperaturesK[0]), searchEverywhere: false);

        // The closed form can mislead: where lines blend at high pressure, or when the laser has drifted onto a neighbour.
        foreach (var temperatureK in RetryTemperaturesK)
        {
            if (IsConvincing(screened, best.Solution))
                break;
            var retry = Attempt(SeedGas(screened, settings, null, temperatureK), searchEverywhere: true);
            if (Cost(screened, retry.Solution) < Cost(screened, best.Solution))
                best = retry;
        }

        return best;

        // Started far from the truth, loosened lines bend into false minima. A rigid fit brings the gas close first.
        (Solution Solution, ILineFit?[] Fits) Attempt(Gas? gas, bool searchEverywhere)
        {
            var rough = RoughFits(screened, searchEverywhere);
            var closer = Iterate(screened, settings, gas, rough, RoughSlack);
            ILineFit?[] fits = [.. closer.Lasers.Select((laser, index) => laser.Failure is null ? create(index, rough[index]!) : null)];
            return (Iterate([.. closer.Lasers.Select(laser => laser with { Warnings = [] })], settings,
                gas is null ? null : SeedGas(screened, settings, closer.Gas, gas.TemperatureK), fits, slack: 1), fits);
        }
    }

    /// <summary>A second opinion on a closed form's solution, from rigid fits that start there.</summary>
    public static Solution SolveRoughly(Solution start, RetrievalSettings settings) => Iterate(start.Lasers, settings,
        start.Gas is null ? null : SeedGas(start.Lasers, settings, start.Gas, RetryTemperaturesK[0]), RoughFits(start.Lasers, searchEverywhere: false), RoughSlack);

    private static ProfileFit?[] RoughFits(ImmutableArray<LaserSolution> lasers, bool searchEverywhere) =>
        [.. lasers.Select(laser => laser.Failure is null ? new ProfileFit(laser.Reading, searchEverywhere) : null)];

    private static Solution Iterate(ImmutableArray<LaserSolution> lasers, RetrievalSettings settings, Gas? gas, IReadOnlyList<ILineFit?> fits, double slack)
    {
        for (var round = 1; ; round++)
        {
            var solution = Solution.Of(lasers.Select((laser, index) => laser.Failure is not null ? laser : fits[index]!.Fit(gas) switch
            {
                null => laser.Fail(Reasons.NoSolution),
                { Sd.Noise: > Limits.UndetectedSd } lost => laser.Fail(lost.Misfit < Limits.PoorMisfit ? Reasons.NoAbsorption : Reasons.NoSolution),
                var area => laser with { Area = area },
            }), settings);
            if (gas is null || solution.Gas is null)
                return solution;

            var next = WithinRange(solution.Gas.ToGas(settings), lasers);
            if (IsSettled(gas, next, slack))
                return solution;
            if (round == MaxRounds)
                return solution with { Lasers = [.. solution.Lasers.Select(laser => laser.Warn(Reasons.PoorFit))] };
            (gas, lasers) = (next, solution.Lasers);
        }
    }

    private static bool IsSettled(Gas assumed, Gas found, double slack) =>
        Math.Abs(found.TemperatureK / assumed.TemperatureK - 1) < slack * SettledTemperature
        && found.MoleFraction.All(species =>
            Math.Abs(species.Value - assumed.MoleFraction.GetValueOrDefault(species.Key)) < slack * SettledMoleFraction * Math.Max(species.Value, 0.01));

    private static bool IsConvincing(ImmutableArray<LaserSolution> screened, Solution solution) => solution.Gas is not { InRange: false }
        && solution.Lasers.Zip(screened).All(pair => pair.Second.Failure is not null
            || pair.First is { Failure: Reasons.NoAbsorption } or { Warnings.IsEmpty: true, Area: { Misfit: < 2 * Limits.PoorMisfit, Strain: < Limits.PoorStrain } });

    private static double Cost(ImmutableArray<LaserSolution> screened, Solution solution) =>
        solution.Lasers.Where((_, index) => screened[index].Failure is null).Sum(laser => laser.Area?.Cost ?? 1e12);

    // Null when there can be no temperature; the lines are then fitted as if unlisted.
    private static Gas? SeedGas(ImmutableArray<LaserSolution> screened, RetrievalSettings settings, GasEstimate? seed, double fallbackK)
    {
        var thermometer = Solution.HasThermometer(screened);
        if ((thermometer ? Math.Clamp(seed?.Temperature.Value ?? fallbackK, ColdestSeedK, HottestSeedK) : settings.TemperatureK) is not { } temperatureK)
            return null;
        var fractions = screened.Select(laser => laser.Reading.Targets?.Species).OfType<string>().Distinct().ToDictionary(species => species,
            species => seed is not null && seed.Species.TryGetValue(species, out var found) ? Math.Min(found.Value, MostSeedFraction) : RetryFraction);
        return WithinRange(new Gas(temperatureK, settings.PressureAtm, settings.LengthCm, fractions), screened);
    }

    // Only what the line shapes assume is held to the partition sums' range; a result beyond it fails.
    private static Gas WithinRange(Gas gas, ImmutableArray<LaserSolution> lasers) =>
        lasers.Where(laser => laser.Failure is null).Select(laser => laser.Reading.Targets).OfType<TargetLines>().Aggregate(gas, (held, targets) =>
            held with { TemperatureK = Math.Clamp(held.TemperatureK, targets.MinTemperatureK, targets.MaxTemperatureK) });
}
