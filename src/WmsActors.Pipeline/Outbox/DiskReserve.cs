namespace WmsActors.Pipeline.Outbox;

/// <summary>
/// A file that holds some disk space, to be given up on a full disk so that the loss can still be written down.
/// </summary>
internal sealed class DiskReserve(string directory)
{
    public const string FileName = "outbox.reserve";

    private const int SizeBytes = 2 << 20;

    private readonly string _file = Path.Combine(directory, FileName);

    /// <summary>Takes the space if there is as much again to spare.</summary>
    public bool TryTake()
    {
        try
        {
            using var stream = new FileStream(_file, FileMode.OpenOrCreate, FileAccess.Write);
            stream.Write(new byte[2 * SizeBytes]);
            stream.Flush(flushToDisk: true);
            stream.SetLength(SizeBytes);
            return true;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            Release();
            return false;
        }
    }

    public void Release()
    {
        try
        {
            File.Delete(_file);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // A disk that refuses this refuses the outbox too, which reports it.
        }
    }
}
