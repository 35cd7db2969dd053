namespace WmsActors.Formats;

/// <summary>Opens users' files, and says in their terms why one cannot be opened.</summary>
public static class InputFile
{
    /// <summary>A seekable stream on a file that is not empty. Another program may still be writing it.</summary>
    /// <exception cref="InputException">There is no such file, or it cannot be read.</exception>
    public static Stream Open(string path)
    {
        if (Directory.Exists(path))
            throw new InputException($"{path}: this is a folder. Name a file.");

        Stream stream;
        try
        {
            stream = Seekable(new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete));
        }
        catch (Exception exception) when (exception is FileNotFoundException or DirectoryNotFoundException or ArgumentException)
        {
            throw new InputException(
                $"{(path is "" ? "''" : path)}: there is no such file. Check its name and folder.", exception);
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException)
        {
            throw new InputException($"{path}: the file cannot be read. {exception.Message}", exception);
        }

        if (stream.Length > 0)
            return stream;
        stream.Dispose();
        throw new InputException($"{path}: the file is empty.");
    }

    // Readers look at a file more than once, so a pipe is first copied to disk.
    private static FileStream Seekable(FileStream stream)
    {
        if (stream.CanSeek)
            return stream;

        using (stream)
        {
            var copy = Scratch();
            stream.CopyTo(copy);
            copy.Position = 0;
            return copy;
        }
    }

    /// <summary>A temporary file that leaves nothing behind.</summary>
    internal static FileStream Scratch()
    {
        var path = Path.GetTempFileName();
        var scratch =
            new FileStream(path, FileMode.Open, FileAccess.ReadWrite, FileShare.Delete, 4096, FileOptions.DeleteOnClose);

        // Unlinked at once, so that it also goes when the process is killed.
        if (!OperatingSystem.IsWindows())
            File.Delete(path);
        return scratch;
    }
}
