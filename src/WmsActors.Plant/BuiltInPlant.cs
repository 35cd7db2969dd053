using WmsActors.Plant.Model;

namespace WmsActors.Plant;

/// <summary>
/// The plants of <c>config/furnace</c>: the one that runs without a plant file, and the one that users start from.
/// </summary>
public static class BuiltInPlant
{
    public const string FileName = "plant.toml";

    private const string StarterFileName = "starter.toml";

    /// <summary>The starter's plant file and its line lists, as <c>wms init</c> names them.</summary>
    public static IEnumerable<string> FileNames =>
        typeof(BuiltInPlant).Assembly.GetManifestResourceNames().Except([StarterFileName]).Order(StringComparer.Ordinal);

    /// <summary>Sixteen paths through a wandering hot spot.</summary>
    public static PlantPlan LoadFurnace() => PlantFile.Load(FileName, Resource);

    /// <summary>The starter: four paths through uniform gas.</summary>
    public static PlantPlan Load() => PlantFile.Load(FileName, Open);

    /// <summary>One of <see cref="FileNames"/>.</summary>
    public static Stream Open(string fileName) => Resource(fileName == FileName ? StarterFileName : fileName);

    private static Stream Resource(string fileName) => typeof(BuiltInPlant).Assembly.GetManifestResourceStream(fileName)
        ?? throw new ArgumentException($"{fileName} is not built in.", nameof(fileName));
}
