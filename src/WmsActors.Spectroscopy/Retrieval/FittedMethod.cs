using WmsActors.Spectroscopy.Fitting;
using WmsActors.Spectroscopy.Lines;

namespace WmsActors.Spectroscopy.Retrieval;

/// <summary>Makes a method's own fit of one laser, given its index and the rough fit that it starts from.</summary>
internal delegate ILineFit LineFitFactory(int index, ProfileFit rough);

/// <summary>A solution, and the fit behind each laser that has one.</summary>
internal sealed record FittedSolution(Solution Solution, ILineFit?[] Fits);

/// <summary>
/// The methods that fit lines: areas give the gas, the gas gives the line shapes, and the two repeat until they agree.
/// </summary>
/// <param name="screened">The lasers; those that have failed already are not fitted.</param>
internal sealed class FittedMethod(ImmutableArray<LaserSolution> screened, RetrievalSettings settings)
{
    private const int MaxRounds = 8;

    // The Boltzmann fit knows each area's slope against the assumed temperature, so what is left at these is far smaller.
    private const double SettledTemperature = 2e-3, SettledMoleFraction = 0.01, RoughSlack = 10;

    private const double ColdestSeedK = 200, HottestSeedK = 3200, BlindFraction = 0.05;
    private static readonly double[] BlindTemperaturesK = [1000, 400, 2200];

    public FittedSolution Solve(LineFitFactory create)
    {
        // Started far from the truth, loosened lines bend into false minima. A rigid fit brings the gas close first.
        var (close, rough, start) = BestRigidFit();
        ImmutableArray<LaserSolution> lasers = [.. close.Lasers.Select(laser => laser with { Warnings = [] })];
        ILineFit?[] fits = [.. lasers.Select((laser, index) => laser.Failure is null ? create(index, rough[index]!) : null)];
        return new(Iterate(lasers, start is null ? null : SeedGas(close.Gas, start.TemperatureK), fits, slack: 1), fits);
    }

    /// <summary>A second opinion on a closed form's gas, from rigid fits that start there.</summary>
    public Solution SolveRoughly(GasEstimate? start) =>
        Iterate(screened, start is null ? null : SeedGas(start, BlindTemperaturesK[0]), RoughFits(false), RoughSlack);

    // The closed form can mislead: where lines blend at high pressure, or when the laser has drifted onto a neighbour.
    private (Solution Solution, ProfileFit?[] Fits, Gas? Start) BestRigidFit()
    {
        (Solution Solution, ProfileFit?[], Gas?) Attempt(Gas? start, bool searchEverywhere)
        {
            var fits = RoughFits(searchEverywhere);
            return (Iterate(screened, start, fits, RoughSlack), fits, start);
        }

        var closedForm = Solution.Of(screened.Select(WithSeedArea), settings).Gas;
        var best = Attempt(SeedGas(closedForm, BlindTemperaturesK[0]), searchEverywhere: false);
        foreach (var temperatureK in BlindTemperaturesK)
        {
            if (IsConvincing(best.Solution))
                break;
            var retry = Attempt(SeedGas(null, temperatureK), searchEverywhere: true);
            if (Cost(retry.Solution) < Cost(best.Solution))
                best = retry;
        }

        return best;
    }

    private Solution Iterate(ImmutableArray<LaserSolution> lasers, Gas? gas, IReadOnlyList<ILineFit?> fits, double slack)
    {
        for (var round = 1; ; round++)
        {
            var solution = Solution.Of(lasers.Zip(fits, (laser, fit) => Refit(laser, fit, gas)), settings);
            if (gas is null || solution.Gas is null)
                return solution;

            var next = WithinRange(solution.Gas.ToGas(settings));
            if (IsSettled(gas, next, slack))
                return solution;
            if (round == MaxRounds)
                return solution with { Lasers = [.. solution.Lasers.Select(laser => laser.Warn(Reasons.PoorFit))] };
            (gas, lasers) = (next, solution.Lasers);
        }
    }

    private ProfileFit?[] RoughFits(bool searchEverywhere) =>
        [.. screened.Select(laser => laser.Failure is null ? new ProfileFit(laser.Reading, searchEverywhere) : null)];

    private bool IsConvincing(Solution solution) => solution.Gas is not { InRange: false } && Fitted(solution).All(laser =>
        laser.Failure == Reasons.NoAbsorption
        || laser is { Warnings.IsEmpty: true, Area.Misfit: < Limits.PoorRigidMisfit });

    private double Cost(Solution solution) => Fitted(solution).Sum(laser => laser.Area?.Cost ?? 1e12);

    private IEnumerable<LaserSolution> Fitted(Solution solution) =>
        solution.Lasers.Where((_, index) => screened[index].Failure is null);

    // Null when there can be no temperature; the lines are then fitted as if unlisted.
    private Gas? SeedGas(GasEstimate? seed, double blindK)
    {
        var seedK = Solution.HasThermometer(screened)
            ? Math.Clamp(seed?.Temperature.Value ?? blindK, ColdestSeedK, HottestSeedK)
            : settings.TemperatureK;
        if (seedK is null)
            return null;

        var found = seed?.ToGas(settings).MoleFraction;
        var fractions = screened.Select(laser => laser.Reading.Targets?.Species).OfType<string>().Distinct()
            .ToDictionary(species => species, species => found?.GetValueOrDefault(species, BlindFraction) ?? BlindFraction);
        return WithinRange(new Gas(seedK.Value, settings.PressureAtm, settings.LengthCm, fractions));
    }

    // Only what the line shapes assume is held to the partition sums' range; a result beyond it fails.
    private Gas WithinRange(Gas gas)
    {
        var temperatureK = gas.TemperatureK;
        foreach (var laser in screened)
        {
            if (laser is { Failure: null, Reading.Targets: { } targets })
                temperatureK = Math.Clamp(temperatureK, targets.MinTemperatureK, targets.MaxTemperatureK);
        }

        return gas with { TemperatureK = temperatureK };
    }

    private static LaserSolution WithSeedArea(LaserSolution laser) => laser is { Failure: null, Reading.Seed: { } line }
        ? laser with { Area = ClosedFormMethod.AreaOf(laser.Reading, line) }
        : laser;

    private static LaserSolution Refit(LaserSolution laser, ILineFit? fit, Gas? gas)
    {
        if (laser.Failure is not null)
            return laser;
        return fit!.Fit(gas) switch
        {
            { Sd.Noise: <= Limits.UndetectedSd } area => laser with { Area = area },
            { Misfit: < Limits.PoorMisfit } => laser.Fail(Reasons.NoAbsorption),
            _ => laser.Fail(Reasons.NoSolution),
        };
    }

    // Mole fractions shape the lines only by self-broadening, to which a trace adds nothing.
    private static bool IsSettled(Gas assumed, Gas found, double slack) =>
        Math.Abs(found.TemperatureK / assumed.TemperatureK - 1) < slack * SettledTemperature
        && found.MoleFraction.All(species => Math.Abs(species.Value - assumed.MoleFraction.GetValueOrDefault(species.Key))
            < slack * SettledMoleFraction * Math.Max(species.Value, 0.01));
}
