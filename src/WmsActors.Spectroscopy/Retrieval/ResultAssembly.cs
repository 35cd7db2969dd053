using WmsActors.Spectroscopy.Lines;

namespace WmsActors.Spectroscopy.Retrieval;

/// <summary>Judges a solution, and writes it as a result in which nothing that failed has a value.</summary>
internal static class ResultAssembly
{
    public static GasResult Assemble(Solution solution, IEnumerable<string> warnings, RetrievalSettings settings)
    {
        var failures = solution.Lasers.Select(SolutionChecks.Failure).ToArray();
        if (solution.Lasers.Where((laser, index) => laser.Failure != failures[index]).Any())
            solution = Solution.Of(solution.Lasers.Select((laser, index) => failures[index] is { } reason ? laser.Fail(reason) : laser), settings);

        var (lasers, gas) = solution;
        List<string> causes = [.. failures.OfType<string>()];
        var wantsGas = lasers.Any(laser => laser.Reading.Targets is not null);
        var failed = causes.Count > 0 && (wantsGas ? gas is null : lasers.All(laser => laser.Area is null));
        if (GasFailure(gas) is { } cause)
        {
            causes.Add(cause);
            failed = true;
        }

        // A frequency error explains a failure better than its symptoms do.
        if (failed && lasers.Any(laser => laser is { Failure: Reasons.NoSolution or Reasons.LineOutsideScan, Reading.Observation.ModulationFrequencyError: > (float)Limits.OffFrequency or < -(float)Limits.OffFrequency }))
            causes.Add(Reasons.ModulationOffFrequency);
        if (failed)
            return Build(settings, ResultStatus.Failure, [.. causes, .. warnings], null, [.. lasers.Select(laser => Describe(laser, valid: false, settings))]);

        List<string> reasons = [.. warnings];
        foreach (var laser in lasers.Where(laser => laser.Area is not null))
            reasons.AddRange([.. laser.Warnings, .. SolutionChecks.Warnings(laser.Reading, laser.Area!, gas, settings)]);
        if (gas is not null)
            reasons.AddRange(SolutionChecks.Warnings(gas, lasers[0].Reading.HasBackground, settings.Method));
        else if (wantsGas)
            reasons.Add(Reasons.NoTemperature);
        if (causes.Count > 0)
            reasons.Insert(0, Reasons.LaserLost);

        var status = reasons.Select(Reasons.StatusOf).DefaultIfEmpty().Max();
        return Build(settings, status, [.. causes, .. reasons], gas, [.. lasers.Select(laser => Describe(laser, laser.Area is not null, settings))]);
    }

    public static GasResult Failed(RetrievalSettings settings, string reason) => Build(settings, ResultStatus.Failure, [reason], null,
        [.. settings.Lasers.Select(laser => new LaserResult(laser.Name, null, null, null, null, NoPeaks(settings)))]);

    public static ImmutableArray<string> WorstFirst(IEnumerable<string> reasons) => [.. reasons.Distinct().OrderByDescending(Reasons.StatusOf)];

    private static string? GasFailure(GasEstimate? gas) => gas switch
    {
        null => null,
        { InRange: false } => Reasons.TemperatureOutOfRange,
        _ => gas.Species.Values.All(amount => amount.Value <= Limits.MostMoleFraction) ? null : Reasons.NoSolution,
    };

    private static GasResult Build(RetrievalSettings settings, ResultStatus status, string[] reasons, GasEstimate? gas, ImmutableArray<LaserResult> lasers)
    {
        Estimate? temperature = gas is { Sensitivity: not null } ? gas.Temperature : null;
        var species = settings.Lasers.Select(laser => TargetLines.Of(laser)?.Species).OfType<string>().Distinct().Select(name =>
            gas is not null && gas.Species.TryGetValue(name, out var amount)
                ? new SpeciesResult(name, amount.Value, amount.Value * amount.Sd.Scatter)
                : new SpeciesResult(name, null, null));
        return new(settings.Method, status, WorstFirst(reasons), temperature?.Value, temperature?.Value * temperature?.Sd.Scatter,
            [.. species], settings.PressureAtm, lasers);
    }

    private static LaserResult Describe(LaserSolution laser, bool valid, RetrievalSettings settings)
    {
        var reading = laser.Reading;
        var transmission = SolutionChecks.Transmission(reading, valid ? laser.Area : null);
        return valid && laser.Area is { } area
            ? new(reading.Settings.Name, area.AreaPerCm, area.Shape.Value.FwhmPerCm, SolutionChecks.ModulationIndex(reading, area), transmission,
                [.. reading.Orders.Zip(reading.Peaks, (order, peak) => new HarmonicPeak(order, peak))])
            : new(reading.Settings.Name, null, null, null, transmission, NoPeaks(settings));
    }

    private static ImmutableArray<HarmonicPeak> NoPeaks(RetrievalSettings settings) =>
        [.. settings.Orders.Order().Select(order => new HarmonicPeak(order, null))];
}
