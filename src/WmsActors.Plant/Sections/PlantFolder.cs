using WmsActors.Formats;
using WmsActors.Plant.Toml;

namespace WmsActors.Plant.Sections;

/// <summary>The files that a plant file names, relative to itself.</summary>
internal sealed class PlantFolder(string folder, Func<string, Stream> open)
{
    /// <summary>Where a key's file is. Backslashes count as slashes, so that a plant file moves between systems.</summary>
    public string? PathAt(Section section, string key) =>
        section.Text(key) is { } name ? Path.Combine(folder, name.Replace('\\', '/')) : null;

    /// <summary>Reads the file that a key names; what is wrong with the file becomes a mistake at that key.</summary>
    public T? Read<T>(Section section, string key, Func<Stream, string, T?> read)
        where T : class
    {
        if (PathAt(section, key) is not { } path)
            return null;

        try
        {
            using var file = open(path);
            return read(file, path);
        }
        catch (InputException exception)
        {
            section.Refuse(key, exception.Message);
            return null;
        }
    }
}
