using WmsActors.Formats;
using WmsActors.Formats.Text;
using WmsActors.Plant.Model;
using WmsActors.Plant.Sections;
using WmsActors.Plant.Toml;
using WmsActors.Spectroscopy.Maps;
using WmsActors.Spectroscopy.Retrieval;

namespace WmsActors.Plant;

/// <summary>Reads and validates a plant file, with the line lists and partition tables that it names.</summary>
public static class PlantFile
{
    private const int MaxBytes = 1 << 20;
    private const int MaxStations = 256;

    /// <summary>
    /// The methods that a station can run: those that need only an observation, which is all that a journal keeps.
    /// </summary>
    public static IEnumerable<RetrievalMethod> Methods =>
        Enum.GetValues<RetrievalMethod>().Where(method => method != RetrievalMethod.Fit2f1f);

    /// <exception cref="InputException">The message lists every mistake, each with its file and line.</exception>
    public static PlantPlan Load(string path) => Load(path, InputFile.Open);

    internal static PlantPlan Load(string path, Func<string, Stream> open)
    {
        using var file = open(path);
        var mistakes = new Mistakes(path);
        var table = TomlDocument.Parse(TextFile.ReadAll(file, path, MaxBytes), mistakes);
        var plant = table is null
            ? null
            : Read(new Section("", 1, table, mistakes), new PlantFolder(Path.GetDirectoryName(path) ?? "", open));
        mistakes.ThrowIfAny();
        return plant!;
    }

    private static PlantPlan Read(Section root, PlantFolder folder)
    {
        var stations = new StationSection(new LineCatalog(root, folder), folder);
        var plant = new PlantPlan([.. root.Tables(root.Required("station"), MaxStations).Select(stations.Read)]);
        if (root.Table("journal").Number("retention_days", Bounds.Positive(36_500)) is { } days)
            plant = plant with { Retention = TimeSpan.FromDays(days) };
        if (plant.Stations.Sum(station => station.Paths.Count(path => path.FromCm is not null)) > Tomography.MaxPaths)
            root.Refuse("station", $"at most {Tomography.MaxPaths} paths may have from_cm and to_cm, since they make one map.");
        root.CheckKeys();
        return plant;
    }
}
