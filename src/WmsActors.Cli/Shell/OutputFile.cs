using WmsActors.Formats;

namespace WmsActors.Cli.Shell;

/// <summary>Creates the files that a verb was told to write.</summary>
internal static class OutputFile
{
    /// <summary>
    /// Writes a file, and its folder if need be. Until it is whole it has another name, so that none is left half written.
    /// </summary>
    /// <exception cref="InputException">No file can be made there.</exception>
    public static void Write(string path, Action<Stream> write) => WriteAsync(path, file =>
    {
        write(file);
        return Task.CompletedTask;
    }).GetAwaiter().GetResult();

    /// <inheritdoc cref="Write"/>
    public static async Task WriteAsync(string path, Func<Stream, Task> write)
    {
        var unfinished = $"{path}.{Environment.ProcessId}.part";
        var file = Create(path, unfinished);
        try
        {
            await using (file)
                await write(file);
            File.Move(unfinished, path, overwrite: true);
        }
        finally
        {
            File.Delete(unfinished);
        }
    }

    private static FileStream Create(string path, string unfinished)
    {
        if (Directory.Exists(path))
            throw new InputException($"{path}: this is a folder. Name a file.");

        try
        {
            Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(path))!);
            return File.Create(unfinished, bufferSize: 1 << 16);
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InputException($"{path}: the file cannot be written. {exception.Message}", exception);
        }
    }
}
