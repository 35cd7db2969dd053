using WmsActors.Spectroscopy.Fitting;
using WmsActors.Spectroscopy.Observations;

namespace WmsActors.Spectroscopy.Retrieval;

/// <summary>From an observation to temperature and mole fractions.</summary>
public static class GasRetrieval
{
    /// <summary>
    /// A pure function of its arguments, with no warm start. A signal that cannot be solved gives a failure, not an exception.
    /// </summary>
    /// <exception cref="ArgumentException">The observation cannot serve these settings; see
    /// <see cref="ProblemWith"/>.</exception>
    public static GasResult Solve(Observation observation, RetrievalSettings settings)
    {
        if (IsWithoutValues(observation))
            return ResultAssembly.WithoutValues(settings, [.. observation.Conditions]);
        if (ProblemWith(observation, settings) is { } problem)
            throw new ArgumentException(problem, nameof(settings));
        if (settings.Method == RetrievalMethod.Refined)
            return SolveByFit(observation, settings, RefinedFit(settings));

        var lasers = Screen(observation, settings);
        var warnings = SignalChecks.Warnings(observation, settings);
        if (observation.Background == BackgroundSource.Recorded)
            return ResultAssembly.Assemble(ClosedFormMethod.Solve(lasers, settings, fitted: null), warnings, settings);

        // Peaks alone cannot tell the laser's own harmonics from the gas's.
        var fitted = new FittedMethod(lasers, settings).Solve(RefinedFit(settings));
        if (fitted.Solution.Gas is { } gas && SolutionChecks.IsLoose(gas))
            warnings = warnings.Append(Reasons.BackgroundAmbiguous);
        return ResultAssembly.Assemble(ClosedFormMethod.Solve(fitted.Solution.Lasers, settings, fitted), warnings, settings);
    }

    /// <summary>Why an observation cannot serve these settings, or null if it can.</summary>
    public static string? ProblemWith(Observation observation, RetrievalSettings settings)
    {
        if (settings.Method == RetrievalMethod.Fit2f1f)
            return "fit-2f1f needs the samples, which an observation does not hold";
        if (observation.Lasers.Length != settings.Lasers.Length && !IsWithoutValues(observation))
            return $"the observation has {observation.Lasers.Length} lasers, and the settings have {settings.Lasers.Length}";
        foreach (var laser in observation.Lasers.Where(laser => !laser.Harmonics.IsEmpty))
        {
            if (settings.Orders.FirstOrDefault(
                order => laser.Harmonics.All(profile => profile.Order != order)) is > 0 and var missing)
                return $"the observation does not hold order {missing}";
        }

        return settings.Method.ProblemWith(settings.Orders);
    }

    /// <summary>A result with status failure and no values, for a measurement that never reached <see cref="Solve"/>.</summary>
    public static GasResult Failed(RetrievalSettings settings, string reason) => ResultAssembly.Failed(settings, reason);

    /// <summary>
    /// The profiles that the refined fit arrives at, for plotting: by laser, then by order in use, one value for each
    /// point of the laser's grid. A laser that could not be fitted has none.
    /// </summary>
    public static ImmutableArray<ImmutableArray<ImmutableArray<double>>> FitProfiles(
        Observation observation, RetrievalSettings settings)
    {
        var (solution, fits) = new FittedMethod(Screen(observation, settings), settings).Solve(RefinedFit(settings));
        return [.. solution.Lasers.Zip(fits, (laser, fit) => laser.Area is not null && fit is ProfileFit profiles
            ? [.. profiles.Predict().Chunk(laser.Reading.Observation.Harmonics[0].Counts.Length)
                .Select(profile => profile.ToImmutableArray())]
            : ImmutableArray<ImmutableArray<double>>.Empty)];
    }

    internal static GasResult SolveByFit(Observation observation, RetrievalSettings settings, LineFitFactory create)
    {
        var fitted = new FittedMethod(Screen(observation, settings), settings).Solve(create);
        return ResultAssembly.Assemble(fitted.Solution, SignalChecks.Warnings(observation, settings), settings);
    }

    private static bool IsWithoutValues(Observation observation) =>
        observation.Conditions.Any(condition => Reasons.StatusOf(condition) >= ResultStatus.Check);

    private static LineFitFactory RefinedFit(RetrievalSettings settings) => (_, rough) => rough.Refine(settings.PressureAtm);

    private static ImmutableArray<LaserSolution> Screen(Observation observation, RetrievalSettings settings) =>
        [.. settings.Lasers.Select((_, index) => new LaserReading(observation, settings, index))
            .Select(reading => new LaserSolution(reading, null, SignalChecks.Failure(reading)))];
}
