using WmsActors.Formats;
using WmsActors.Formats.Lines;
using WmsActors.Plant.Toml;
using WmsActors.Spectroscopy.Lines;
using WmsActors.Spectroscopy.Retrieval;

namespace WmsActors.Plant.Sections;

/// <summary>
/// Loads lasers' line lists, with the built-in absorbers and those of the file's <c>[[isotopologue]]</c> tables.
/// </summary>
internal sealed class LineCatalog
{
    private const int MaxIsotopologues = 200;
    private const double FaintShare = 1e-4;

    private readonly PlantFolder _folder;
    private readonly Dictionary<IsotopologueId, Isotopologue> _absorbers = new(KnownIsotopologues.ById);
    private readonly HashSet<IsotopologueId> _declared = [];

    public LineCatalog(Section root, PlantFolder folder)
    {
        _folder = folder;
        foreach (var section in root.Tables("isotopologue", MaxIsotopologues))
            Declare(section);
    }

    /// <summary>The laser with those lines of its list that matter up to a pressure.</summary>
    public LaserSettings WithLines(
        Section section, LaserSettings laser, double maxPressureAtm) => _folder.Read(section, "lines", (file, path) =>
    {
        // With the sweep in doubt, the list can still be checked for mistakes of its own.
        var center = laser.Sweep.CenterPerCm;
        var reach = section.IsSound("center_per_cm") ? LineSelection.ReachPerCm : double.PositiveInfinity;
        var lines = LineListReader.Read(file, path, center - reach, center + reach);
        if (!section.IsSound("center_per_cm", "scan_depth_per_cm", "modulation_depth_per_cm", "target_window_per_cm"))
            return null;

        var all = new LineList([.. lines], [.. lines.Select(line => line.Isotopologue).Distinct().Select(AbsorberOrStandIn)]);
        var listed = laser with
        {
            Lines = WithoutFaintStrangers(LineSelection.Prune(all, laser.Sweep, laser.TargetWindowPerCm, maxPressureAtm)),
        };
        return ProblemWith(listed) is { } problem ? throw new InputException($"{path}: {problem}.") : listed;
    }) ?? laser;

    // Pruning keeps a short list whole, so what is too faint to be worth asking a table for is taken out here.
    private LineList WithoutFaintStrangers(LineList list)
    {
        var faint = FaintShare * list.Lines.Max(line => line.StrengthCmPerMolecule);
        var kept = list.Lines.RemoveAll(line => IsStranger(line) && line.StrengthCmPerMolecule < faint
            && HotStrength(line) < FaintShare * list.Lines.Max(HotStrength));
        return new(kept, list.Isotopologues.RemoveAll(absorber => !kept.Any(line => line.Isotopologue == absorber.Id)));

        double HotStrength(SpectralLine line) =>
            line.StrengthPerCm2Atm(list.AbsorberOf(line), Math.Min(2500, list.AbsorberOf(line).PartitionSum.MaxTemperatureK));
    }

    private bool IsStranger(SpectralLine line) =>
        !_absorbers.ContainsKey(line.Isotopologue) && !_declared.Contains(line.Isotopologue);

    private string? ProblemWith(LaserSettings laser)
    {
        if (laser.Lines.Lines.FirstOrDefault(IsStranger) is { } stranger)
        {
            return $"the line at {stranger.WavenumberPerCm} cm-1 is of molecule {stranger.Isotopologue.Molecule}, isotopologue "
                + $"{stranger.Isotopologue.Local}, whose partition sum is not built in. Add an [[isotopologue]] table "
                + "with HITRAN's q file for it";
        }

        return laser.Lines.Lines.FirstOrDefault(line => line.LowerEnergyPerCm < 0 && IsTarget(line)) is { } unassigned
            ? $"the target line at {unassigned.WavenumberPerCm} cm-1 has no known lower-state energy, "
                + "so its strength at other temperatures is unknown"
            : LineSelection.ProblemWith(laser);

        bool IsTarget(SpectralLine line) => Math.Abs(line.WavenumberPerCm - laser.Sweep.CenterPerCm) <= laser.TargetWindowPerCm;
    }

    // A download often has rare isotopologues whose lines are too weak to matter. A relative's partition sum is good enough
    // to find that out; a line that does matter is then refused.
    private Isotopologue AbsorberOrStandIn(IsotopologueId id) => _absorbers.GetValueOrDefault(id)
        ?? (_absorbers.GetValueOrDefault(id with { Local = 1 })
        ?? _absorbers[new(1, 1)] with { Species = $"molecule {id.Molecule}" }) with
        { Id = id };

    private void Declare(Section section)
    {
        var id = new IsotopologueId(
            section.Integer(section.Required("molec_id"), 1, 999) ?? 0,
            section.Integer(section.Required("local_iso_id"), 1, 99) ?? 0);
        var species = section.Name(section.Required("species"));
        var massU = section.Number(section.Required("mass_u"), new(1, 1000));
        var partitionSum = _folder.Read(section, section.Required("partition_sums"), PartitionTableReader.Read);
        if (!_declared.Add(id) && section.IsSound("molec_id", "local_iso_id"))
            section.Refuse("local_iso_id", $"molecule {id.Molecule}, isotopologue {id.Local} has a table already. Keep one.");
        if (species is null || massU is null || partitionSum is null)
            return;

        if (_absorbers.Values.FirstOrDefault(other =>
            other.Id.Molecule == id.Molecule && other.Species != species) is { } relative)
            section.Refuse(
                "species",
                $"molecule {id.Molecule} is {relative.Species}. Its strengths include abundance, "
                + "so all its isotopologues take that name.");
        else
            _absorbers[id] = new(id, species, massU.Value, partitionSum);
    }
}
