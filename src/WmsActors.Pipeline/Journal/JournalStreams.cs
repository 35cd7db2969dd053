namespace WmsActors.Pipeline.Journal;

/// <summary>The persistence ids of the journal's streams.</summary>
internal static class JournalStreams
{
    private const string PathPrefix = "path-";

    public static string IdOf(string path) => PathPrefix + path;

    public static string? PathOf(string persistenceId) =>
        persistenceId.StartsWith(PathPrefix, StringComparison.Ordinal) ? persistenceId[PathPrefix.Length..] : null;
}
