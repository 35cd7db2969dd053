using System.Runtime.CompilerServices;
using WmsActors.Spectroscopy.Retrieval;
using WmsActors.Spectroscopy.Shapes;

namespace WmsActors.Spectroscopy.Lines;

/// <summary>
/// The lines whose summed area a laser measures: those within its target window. Where several species have lines there,
/// the target is the species of the line nearest the centre among each species' strongest, and the rest are neighbours.
/// </summary>
public sealed class TargetLines
{
    // Retrieval asks for the same laser's targets again and again, and settings are immutable.
    private static readonly ConditionalWeakTable<LaserSettings, TargetLines?> Known = [];

    private readonly (SpectralLine Line, PartitionSum Sum, double SumAtReference)[] _targets;
    private readonly bool[] _isTarget;

    private TargetLines(LineList list, string species, bool[] isTarget)
    {
        (Species, _isTarget) = (species, isTarget);
        _targets = [.. list.Lines.Where((_, line) => isTarget[line]).GroupBy(line => list.AbsorberOf(line).PartitionSum)
            .SelectMany(same => same, (same, line) => (line, same.Key, same.Key.At(LinePhysics.ReferenceTemperatureK)))];
        MinTemperatureK = list.Isotopologues.Max(absorber => absorber.PartitionSum.MinTemperatureK);
        MaxTemperatureK = list.Isotopologues.Min(absorber => absorber.PartitionSum.MaxTemperatureK);
    }

    /// <summary>The species that they belong to.</summary>
    public string Species { get; }

    /// <summary>The lowest temperature that the partition sums of the laser's lines cover.</summary>
    public double MinTemperatureK { get; }

    /// <summary>The highest.</summary>
    public double MaxTemperatureK { get; }

    /// <summary>A laser's target lines, or null if it has none.</summary>
    public static TargetLines? Of(LaserSettings laser) => Known.GetValue(laser, Choose);

    /// <summary>Their summed strength, in cm⁻² atm⁻¹.</summary>
    /// <exception cref="ArgumentOutOfRangeException">A partition sum does not cover the temperature.</exception>
    public double StrengthPerCm2Atm(double temperatureK) => Sum(temperatureK).Strength;

    /// <summary>Their lower-state energy in cm⁻¹, weighted by strength at a temperature.</summary>
    /// <exception cref="ArgumentOutOfRangeException">A partition sum does not cover the temperature.</exception>
    public double LowerEnergyPerCm(double temperatureK) => Sum(temperatureK).EnergyPerCm;

    /// <summary>The relative change in the ratio of two lasers' areas for a relative change in temperature.</summary>
    /// <exception cref="ArgumentOutOfRangeException">A partition sum does not cover the temperature.</exception>
    public double SensitivityAgainst(TargetLines other, double temperatureK) =>
        LinePhysics.SecondRadiationConstantCmK * Math.Abs(LowerEnergyPerCm(temperatureK) - other.LowerEnergyPerCm(temperatureK))
            / temperatureK;

    /// <summary>The target lines alone, out of the spectrum of the laser's whole list.</summary>
    public Spectrum Within(Spectrum whole) => new([.. whole.Lines.Where((_, line) => _isTarget[line])]);

    internal bool Includes(int line) => _isTarget[line];

    private static TargetLines? Choose(LaserSettings laser)
    {
        var list = laser.Lines;
        double Distance(SpectralLine line) => Math.Abs(line.WavenumberPerCm - laser.Sweep.CenterPerCm);
        bool InWindow(SpectralLine line) => Distance(line) <= laser.TargetWindowPerCm && line.StrengthCmPerMolecule > 0;

        var nearest = list.Lines.Where(InWindow).GroupBy(line => list.AbsorberOf(line).Species)
            .Select(lines => lines.MaxBy(line => line.StrengthCmPerMolecule)!).MinBy(Distance);
        if (nearest is null)
            return null;
        var species = list.AbsorberOf(nearest).Species;
        return new(list, species, [.. list.Lines.Select(line => InWindow(line) && list.AbsorberOf(line).Species == species)]);
    }

    private (double Strength, double EnergyPerCm) Sum(double temperatureK)
    {
        double strength = 0, moment = 0, partitionRatio = 0;
        PartitionSum? previous = null;
        foreach (var (line, sum, sumAtReference) in _targets)
        {
            if (!ReferenceEquals(sum, previous))
                (previous, partitionRatio) = (sum, sumAtReference / sum.At(temperatureK));
            var own = line.StrengthPerCm2Atm(temperatureK, partitionRatio);
            strength += own;
            moment += own * line.LowerEnergyPerCm;
        }

        return (strength, moment / strength);
    }
}
