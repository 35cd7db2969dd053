using WmsActors.Formats;

namespace WmsActors.Pipeline;

/// <summary>Keeps a data folder to one process. The operating system frees the lock however the process ends.</summary>
internal static class DataDirectory
{
    private const string LockName = "wms.lock";

    /// <exception cref="InputException">Another process has the folder, or it cannot be written.</exception>
    public static IDisposable Lock(string directory)
    {
        var file = Path.Combine(directory, LockName);
        try
        {
            Directory.CreateDirectory(directory);
            return new FileStream(file, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None);
        }
        catch (IOException error) when (IsSharingViolation(error))
        {
            throw new InputException(
                $"{directory} is in use by another 'wms run'. Stop that one, or give another --data.", error);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InputException($"--data '{directory}' cannot be written: {error.Message} Give another folder.", error);
        }
    }

    public static bool IsInUse(string directory)
    {
        try
        {
            File.Open(Path.Combine(directory, LockName), FileMode.Open, FileAccess.Read, FileShare.Read).Dispose();
            return false;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            return error is IOException refused && IsSharingViolation(refused);
        }
    }

    // EWOULDBLOCK on Linux and on macOS, and Windows' ERROR_SHARING_VIOLATION.
    private static bool IsSharingViolation(IOException error) => (error.HResult & 0xFFFF) is 11 or 35 or 32;
}
