using System.Globalization;
using WmsActors.Spectroscopy.Observations;
using WmsActors.Spectroscopy.Retrieval;

namespace WmsActors.Spectroscopy.Lines;

/// <summary>Chooses the lines that matter to a laser.</summary>
public static class LineSelection
{
    /// <summary>Lines further than this from a laser's centre are never kept.</summary>
    public const double ReachPerCm = 25;

    /// <summary>The most lines that a laser keeps.</summary>
    public const int MaxLines = 128;

    private const int AlwaysKept = 16;
    private const double NegligibleShare = 1e-4;
    private static readonly double[] TemperaturesK = [296, 600, 1000, 1600, 2500];

    /// <summary>
    /// Keeps, in their order, the lines whose share of the harmonics reaches 1e-4 of the target's (or, for another species,
    /// of its strongest line's) anywhere from 296 to 2500 K.
    /// </summary>
    public static LineList Prune(LineList all, LaserSweep sweep, double targetWindowPerCm, double maxPressureAtm)
    {
        var near = all.Lines.Where(line => Math.Abs(line.WavenumberPerCm - sweep.CenterPerCm) <= ReachPerCm).ToArray();
        var isTarget = Array.ConvertAll(near, line => Math.Abs(line.WavenumberPerCm - sweep.CenterPerCm) <= targetWindowPerCm);
        var shares = new double[near.Length];
        foreach (var species in Enumerable.Range(0, near.Length).GroupBy(i => all.AbsorberOf(near[i]).Species))
        {
            foreach (var temperatureK in TemperaturesK)
            {
                var weights = species.Where(i => all.AbsorberOf(near[i]).PartitionSum.Covers(temperatureK)).Select(i => (Line: i,
                    Weight: near[i].StrengthPerCm2Atm(all.AbsorberOf(near[i]), temperatureK) * Visibility(
                        near[i].WavenumberPerCm - sweep.CenterPerCm,
                            near[i].LorentzHalfWidthPerCm(temperatureK, maxPressureAtm, 0.2), sweep))).ToArray();
                var target = weights.Where(entry => isTarget[entry.Line]).Sum(entry => entry.Weight);
                var yardstick = target > 0 ? target : weights.Select(entry => entry.Weight).DefaultIfEmpty().Max();
                foreach (var (line, weight) in weights)
                    shares[line] = Math.Max(shares[line], yardstick > 0 ? weight / yardstick : 0);
            }
        }

        // The target's strongest line stays even when every place could go to stronger neighbours.
        var strongestTarget = Enumerable.Range(0, near.Length).Where(i => isTarget[i]).DefaultIfEmpty(-1)
            .MaxBy(i => i < 0 ? 0 : shares[i]);
        ImmutableArray<SpectralLine> kept = [.. Enumerable.Range(0, near.Length)
            .OrderByDescending(i => i == strongestTarget).ThenByDescending(i => shares[i])
            .Where((i, rank) => rank < AlwaysKept || shares[i] >= NegligibleShare)
            .Take(MaxLines).Order().Select(i => near[i])];
        return new(kept, [.. all.Isotopologues.Where(absorber => kept.Any(line => line.Isotopologue == absorber.Id))]);
    }

    /// <summary>Why a laser's lines cannot give a mole fraction, or null if they can or it has none.</summary>
    public static string? ProblemWith(LaserSettings laser)
    {
        if (laser.Lines.Lines.IsEmpty || TargetLines.Of(laser) is not null)
            return null;
        var nearest = laser.Lines.Lines.MinBy(line => Math.Abs(line.WavenumberPerCm - laser.Sweep.CenterPerCm))!;
        return string.Create(CultureInfo.InvariantCulture,
            $"no line with any strength lies within {laser.TargetWindowPerCm} cm⁻¹ of {laser.Sweep.CenterPerCm} cm⁻¹; " +
            $"the nearest is at {nearest.WavenumberPerCm} cm⁻¹, so change center_per_cm or target_window_per_cm");
    }

    /// <summary>
    /// Roughly a line's even harmonics as a share of what they would be within the sweep: a wing's curvature falls as 1/d⁴.
    /// </summary>
    internal static double Visibility(double offsetPerCm, double halfWidthPerCm, LaserSweep sweep)
    {
        var depth = Math.Max(sweep.ModulationDepthPerCm, halfWidthPerCm);
        var beyond = Math.Abs(offsetPerCm) - sweep.ScanDepthPerCm - 1.5 * depth;
        return beyond <= 0 ? 1 : Math.Min(1, halfWidthPerCm / depth * Math.Pow(depth / beyond, 4));
    }
}
