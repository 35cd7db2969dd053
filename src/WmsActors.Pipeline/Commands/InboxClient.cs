using WmsActors.Formats;

namespace WmsActors.Pipeline.Commands;

/// <summary>Commands stations through the data folder of a running node, which needs no HTTP.</summary>
public sealed class InboxClient(string dataDirectory, TimeProvider time) : IStationCommands
{
    internal const string Prefix = "wms-";

    private static readonly TimeSpan Poll = TimeSpan.FromMilliseconds(50);
    private static readonly TimeSpan TimeToTake = TimeSpan.FromSeconds(15);

    public Task<CommandOutcome> ResetAsync(string station, string by, CancellationToken cancellation) =>
        SendAsync(new(station, by, null), StationCommands.ResetPatience, cancellation);

    public Task<CommandOutcome> RecordBackgroundAsync(
        string station, BackgroundRequest request, string by, CancellationToken cancellation) =>
        SendAsync(new(station, by, request), StationCommands.RecordingPatience, cancellation);

    private async Task<CommandOutcome> SendAsync(CommandLetter letter, TimeSpan patience, CancellationToken cancellation)
    {
        var name = Path.Combine(dataDirectory, $"{Prefix}{Guid.NewGuid():N}");
        var (asked, answered, since) = (name + CommandLetter.Asked, name + CommandLetter.Answered, time.GetTimestamp());
        CommandLetter.Write(asked, letter);
        try
        {
            while (!File.Exists(answered) && DataDirectory.IsInUse(dataDirectory)
                && time.GetElapsedTime(since) < TimeToTake + (File.Exists(asked) ? TimeSpan.Zero : patience))
                await Task.Delay(Poll, time, cancellation);
        }
        finally
        {
            File.Delete(asked);
        }

        if (!File.Exists(answered))
            return new(Verdict.Unavailable, $"the node on {dataDirectory} did not answer");
        var answer = CommandLetter.Take<CommandAnswer>(answered);
        return answer.Outcome ?? throw new InputException(answer.Mistake!);
    }
}
