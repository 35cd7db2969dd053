using Akka.Actor;
using WmsActors.Formats;
using WmsActors.Formats.Text;
using WmsActors.Pipeline.Alarms;
using WmsActors.Pipeline.Journal;
using WmsActors.Pipeline.Paths;
using WmsActors.Plant.Model;

namespace WmsActors.Pipeline.Live;

/// <summary>Takes operators' commands to a path, on whichever node it is, and waits for their commit.</summary>
/// <param name="paths">The way to the paths, once this node is in a cluster.</param>
internal sealed class PathControl(LiveBoard board, Task<IActorRef> paths, TimeProvider time)
{
    private const int MaxNameLength = 100;

    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(10);
    private static readonly TimeSpan BoardPatience = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan BoardPoll = TimeSpan.FromMilliseconds(5);

    public async Task<Alarm?> AcknowledgeAsync(string path, string alarm, string by, CancellationToken cancellation) =>
        (await SendAsync(new AcknowledgeAlarm(path, alarm, Checked(by)), cancellation)).Alarm;

    public Task SetPressureAsync(string path, double? pressureAtm, string by, CancellationToken cancellation) =>
        pressureAtm is null or (> 0 and <= PathPlan.MaxPressureAtm)
            ? SendAsync(new SetPressure(path, pressureAtm, Checked(by)), cancellation)
            : throw new InputException(FormattableString.Invariant(
                $"pressure_atm is {pressureAtm}. It must be a number above 0 and at most {PathPlan.MaxPressureAtm}."));

    public static string Checked(string by) =>
        string.IsNullOrWhiteSpace(by) || by.Length > MaxNameLength || by.Any(char.IsControl)
            ? throw new InputException($"'by' must be a name of 1 to {MaxNameLength} printable characters.")
            : by.Trim();

    // Sent once only: a repeat that was held up somewhere could undo a later command.
    private async Task<Obeyed> SendAsync(IPathMessage command, CancellationToken cancellation)
    {
        if (board.Find(command.Path) is null)
            throw new InputException($"the plant has no path {Wording.Quoted(command.Path)}.");

        Obeyed obeyed;
        try
        {
            var region = await paths.WaitAsync(Patience, time, cancellation);
            obeyed = await region.Ask<Obeyed>(command, Patience, cancellation);
        }
        catch (Exception error) when (error is TimeoutException or AskTimeoutException)
        {
            throw new JournalAwayException(
                $"path {command.Path} has not confirmed the change, because the journal or the path's node is away. " +
                "It may still take effect; look, and try again.", error);
        }

        // So that whoever has the answer also sees the change on this node.
        var started = time.GetTimestamp();
        while (!(board.SummaryOf(command.Path)?.LastEvent >= obeyed.LastEvent) && time.GetElapsedTime(started) < BoardPatience)
            await Task.Delay(BoardPoll, time, cancellation);
        return obeyed;
    }
}
