using WmsActors.Plant.Model;

namespace WmsActors.Plant;

/// <summary>
/// The simulated furnace of <c>config/furnace</c>, which runs without a plant file and is the example that users start from.
/// </summary>
public static class BuiltInPlant
{
    public const string FileName = "plant.toml";

    /// <summary>The plant file and its line lists.</summary>
    public static IEnumerable<string> FileNames =>
        typeof(BuiltInPlant).Assembly.GetManifestResourceNames().Order(StringComparer.Ordinal);

    public static PlantPlan Load() => PlantFile.Load(FileName, Open);

    public static Stream Open(string fileName) => typeof(BuiltInPlant).Assembly.GetManifestResourceStream(fileName)
        ?? throw new ArgumentException($"{fileName} is not built in.", nameof(fileName));
}
