using System.Text.Json;
using WmsActors.Formats;

namespace WmsActors.Pipeline.Commands;

/// <summary>
/// Obeys the commands that <see cref="InboxClient"/> leaves in the data folder, for a node that serves no HTTP.
/// </summary>
internal sealed class CommandInbox(string directory, TimeProvider time)
{
    private static readonly TimeSpan Poll = TimeSpan.FromMilliseconds(500);

    /// <summary>A reset that was asked of an earlier process must not turn lasers on now.</summary>
    public void Clear()
    {
        foreach (var file in Files(CommandLetter.Asked).Concat(Files(CommandLetter.Answered)))
            File.Delete(file);
    }

    /// <summary>Runs until it is cancelled.</summary>
    public async Task RunAsync(IStationCommands stations, CancellationToken cancellation)
    {
        while (!cancellation.IsCancellationRequested)
        {
            await Task.Delay(Poll, time, cancellation).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            foreach (var file in cancellation.IsCancellationRequested ? [] : Files(CommandLetter.Asked))
                _ = AnswerAsync(file, stations, cancellation);
        }
    }

    private static async Task AnswerAsync(string file, IStationCommands stations, CancellationToken cancellation)
    {
        try
        {
            CommandLetter.Write(
                Path.ChangeExtension(file, CommandLetter.Answered), await ObeyAsync(file, stations, cancellation));
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or OperationCanceledException)
        {
            // The letter was withdrawn, the disk is full or the node is stopping. Its sender stops waiting by itself.
        }
    }

    private static async Task<CommandAnswer> ObeyAsync(string file, IStationCommands stations, CancellationToken cancellation)
    {
        try
        {
            var (station, by, background) = CommandLetter.Take<CommandLetter>(file);
            return new(
                await (background is null
                    ? stations.ResetAsync(station, by, cancellation)
                    : stations.RecordBackgroundAsync(station, background, by, cancellation)),
                null);
        }
        catch (Exception error) when (error is InputException or JsonException)
        {
            return new(null, error.Message);
        }
    }

    private string[] Files(string extension)
    {
        try
        {
            return Directory.GetFiles(directory, $"{InboxClient.Prefix}*{extension}");
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return [];
        }
    }
}
