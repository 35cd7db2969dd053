#pragma warning disable IDE0130 // Linked into every test project.
namespace WmsActors.Testing;

/// <summary>Captures and instrument files that are not part of the repository, found through WMS_EXTRA_DATA.</summary>
internal static class ExtraData
{
    private static readonly string? Root = Environment.GetEnvironmentVariable("WMS_EXTRA_DATA");

    public static string? SkipReason => Directory.Exists(Root) ? null : "WMS_EXTRA_DATA does not name a folder.";

    public static string PathOf(params string[] parts) => Path.Combine([Root ?? "", .. parts]);
}

[AttributeUsage(AttributeTargets.Method)]
internal sealed class ExtraDataFactAttribute : FactAttribute
{
    public ExtraDataFactAttribute() => Skip = ExtraData.SkipReason;
}

[AttributeUsage(AttributeTargets.Method)]
internal sealed class ExtraDataTheoryAttribute : TheoryAttribute
{
    public ExtraDataTheoryAttribute() => Skip = ExtraData.SkipReason;
}
