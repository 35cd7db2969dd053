using WmsActors.Spectroscopy.Lines;

namespace WmsActors.Spectroscopy.Retrieval;

/// <summary>Judges a solution, and writes it as a result in which nothing that failed has a value.</summary>
internal static class ResultAssembly
{
    public static GasResult Assemble(Solution solution, IEnumerable<string> warnings, RetrievalSettings settings)
    {
        var (lasers, gas) = WithoutUnsoundAreas(solution, settings);
        var lost = lasers.Select(laser => laser.Failure).OfType<string>().ToArray();
        var wantsGas = lasers.Any(laser => laser.Reading.Targets is not null);
        var nothingLeft = lost.Length > 0 && (wantsGas ? gas is null : lost.Length == lasers.Length);

        List<string> reasons = [.. warnings, .. lasers.SelectMany(laser => SignalChecks.Warnings(laser.Reading))];
        if (SolutionChecks.Failure(gas) is { } cause)
            return Failure([.. lost, cause, .. reasons], lasers, settings);
        if (nothingLeft)
            return Failure([.. lost, .. reasons], lasers, settings);

        if (lost.Length > 0)
            reasons.Add(Reasons.LaserLost);
        if (gas is not null)
            reasons.AddRange(SolutionChecks.Warnings(gas, lasers[0].Reading.HasBackground, settings.Method));
        else if (wantsGas)
            reasons.Add(Reasons.NoTemperature);
        foreach (var laser in lasers.Where(laser => laser.Area is not null))
            reasons.AddRange([.. laser.Warnings, .. SolutionChecks.Warnings(laser.Reading, laser.Area!, gas, settings)]);

        // A lost laser's cause is listed, but does not set the status of what the others measured.
        var status = reasons.Select(Reasons.StatusOf).DefaultIfEmpty().Max();
        return Build(status, [.. lost, .. reasons], gas, lasers.Select(laser => Describe(laser.Reading, laser.Area, settings)),
            settings);
    }

    public static GasResult Failed(RetrievalSettings settings, string reason) => Build(
        ResultStatus.Failure, [reason], null, settings.Lasers.Select(laser => Blank(laser.Name, null, settings)), settings);

    public static GasResult WithoutValues(RetrievalSettings settings, string[] reasons) => Build(
        reasons.Max(Reasons.StatusOf), reasons, null, settings.Lasers.Select(laser => Blank(laser.Name, null, settings)),
        settings);

    private static ImmutableArray<string> WorstFirst(IEnumerable<string> reasons) =>
        [.. reasons.Distinct().OrderByDescending(Reasons.StatusOf)];

    private static Solution WithoutUnsoundAreas(Solution solution, RetrievalSettings settings)
    {
        var failures = solution.Lasers.Select(SolutionChecks.Failure).ToArray();
        return solution.Lasers.Select(laser => laser.Failure).SequenceEqual(failures)
            ? solution
            : Solution.Of(solution.Lasers.Zip(failures, (laser, cause) => cause is null ? laser : laser.Fail(cause)), settings);
    }

    private static GasResult Failure(string[] reasons, ImmutableArray<LaserSolution> lasers, RetrievalSettings settings) =>
        Build(ResultStatus.Failure, reasons, null, lasers.Select(laser => Describe(laser.Reading, null, settings)), settings);

    private static GasResult Build(
        ResultStatus status, string[] reasons, GasEstimate? gas, IEnumerable<LaserResult> lasers, RetrievalSettings settings)
    {
        SpeciesResult Amount(string name) => gas is not null && gas.Species.TryGetValue(name, out var amount)
            ? new(name, amount.Value, amount.Value * amount.Sd.Scatter)
            : new(name, null, null);

        // A temperature that was only stated is no measurement.
        Estimate? temperature = gas is { Sensitivity: not null } ? gas.Temperature : null;
        var species = settings.Lasers.Select(laser => TargetLines.Of(laser)?.Species).OfType<string>().Distinct();
        return new(settings.Method, status, WorstFirst(reasons), temperature?.Value, temperature?.Value * temperature?.Sd.Scatter,
            [.. species.Select(Amount)], settings.PressureAtm, [.. lasers]);
    }

    private static LaserResult Describe(LaserReading laser, AreaEstimate? area, RetrievalSettings settings)
    {
        var (name, transmission) = (laser.Settings.Name, SolutionChecks.Transmission(laser, area));
        return area is null
            ? Blank(name, transmission, settings)
            : new(name, area.AreaPerCm, area.Shape.Value.FwhmPerCm, SolutionChecks.ModulationIndex(laser, area), transmission,
                [.. laser.Orders.Zip(laser.Peaks, (order, peak) => new HarmonicPeak(order, peak))]);
    }

    private static LaserResult Blank(string name, double? transmission, RetrievalSettings settings) =>
        new(name, null, null, null, transmission, [.. settings.Orders.Order().Select(order => new HarmonicPeak(order, null))]);
}
