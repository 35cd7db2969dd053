using WmsActors.Formats;
using WmsActors.Formats.Lines;
using WmsActors.Plant.Toml;
using WmsActors.Spectroscopy.Lines;
using WmsActors.Spectroscopy.Retrieval;

namespace WmsActors.Plant.Sections;

/// <summary>Loads lasers' line lists, with the built-in absorbers and those of the file's <c>[[isotopologue]]</c> tables.</summary>
internal sealed class LineCatalog
{
    private const int MaxIsotopologues = 200;
    private const double ReachPerCm = 25;

    private readonly PlantFolder folder;
    private readonly Dictionary<IsotopologueId, Isotopologue> absorbers = new(KnownIsotopologues.ById);
    private readonly HashSet<IsotopologueId> declared = [];

    public LineCatalog(Section root, PlantFolder folder)
    {
        this.folder = folder;
        foreach (var section in root.Tables("isotopologue", MaxIsotopologues))
            Declare(section);
    }

    /// <summary>The laser with those lines of its list that matter up to a pressure.</summary>
    public LaserSettings WithLines(Section section, LaserSettings laser, double maxPressureAtm) => folder.Read(section, "lines", (file, path) =>
    {
        // With the sweep in doubt, the list can still be checked for mistakes of its own.
        var center = laser.Sweep.CenterPerCm;
        var reach = section.IsSound("center_per_cm") ? ReachPerCm : double.PositiveInfinity;
        var lines = LineListReader.Read(file, path, center - reach, center + reach);
        if (!section.IsSound("center_per_cm", "scan_depth_per_cm", "modulation_depth_per_cm", "target_window_per_cm"))
            return null;

        var all = new LineList([.. lines], [.. lines.Select(line => line.Isotopologue).Distinct().Select(AbsorberOrStandIn)]);
        var listed = laser with { Lines = all };
        return ProblemWith(listed) is { } problem ? throw new InputException($"{path}: {problem}.") : listed;
    }) ?? laser;

    private string? ProblemWith(LaserSettings laser)
    {
        if (laser.Lines.Lines.FirstOrDefault(line => !absorbers.ContainsKey(line.Isotopologue) && !declared.Contains(line.Isotopologue)) is { } stranger)
        {
            return $"the line at {stranger.WavenumberPerCm} cm-1 is of molecule {stranger.Isotopologue.Molecule}, isotopologue "
                + $"{stranger.Isotopologue.Local}, whose partition sum is not built in. Add an [[isotopologue]] table with HITRAN's q file for it";
        }

        return null;
    }

    // A download often has rare isotopologues whose lines are too weak to matter. A relative's partition sum is good enough
    // to find that out; a line that does matter is then refused.
    private Isotopologue AbsorberOrStandIn(IsotopologueId id) => absorbers.GetValueOrDefault(id)
        ?? (absorbers.GetValueOrDefault(id with { Local = 1 }) ?? absorbers[new(1, 1)] with { Species = $"molecule {id.Molecule}" }) with { Id = id };

    private void Declare(Section section)
    {
        var id = new IsotopologueId(
            section.Integer(section.Required("molec_id"), 1, 999) ?? 0,
            section.Integer(section.Required("local_iso_id"), 1, 99) ?? 0);
        var species = section.Name(section.Required("species"));
        var massU = section.Number(section.Required("mass_u"), new(1, 1000));
        var partitionSum = folder.Read(section, section.Required("partition_sums"), PartitionTableReader.Read);
        if (!declared.Add(id) && section.IsSound("molec_id", "local_iso_id"))
            section.Refuse("local_iso_id", $"molecule {id.Molecule}, isotopologue {id.Local} has a table already. Keep one.");
        if (species is null || massU is null || partitionSum is null)
            return;

        if (absorbers.Values.FirstOrDefault(other => other.Id.Molecule == id.Molecule && other.Species != species) is { } relative)
            section.Refuse("species", $"molecule {id.Molecule} is {relative.Species}. Its strengths include abundance, so all its isotopologues take that name.");
        else
            absorbers[id] = new(id, species, massU.Value, partitionSum);
    }
}
