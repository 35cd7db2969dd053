using WmsActors.Pipeline.Journal;
using WmsActors.Pipeline.Outbox;
using WmsActors.Pipeline.Upkeep;
using WmsActors.Spectroscopy.Observations;

namespace WmsActors.Pipeline.Stations;

/// <summary>The fault that ended a run.</summary>
/// <param name="IsRepeat">Whether the run before ended so too. It is then news only if this run has given a result.</param>
internal sealed record RunFailure(string Reason, DateTimeOffset Time, bool IsRepeat);

/// <summary>One path's way to the outbox. It outlives the demodulator, and so knows what was last posted.</summary>
/// <remarks>Only the path's demodulator calls it, except for <see cref="Note"/>.</remarks>
internal sealed class PathOutlet(string path, PathSettings settings, NodeServices node)
{
    private readonly Lock _gate = new();
    private ObservedEntry? _last;
    private long _notes;

    public long LastSequenceOf(RunStarted run) => _last?.Run.Run == run.Run ? _last.Sequence : 0;

    /// <returns>False if the queue to the outbox is full.</returns>
    public bool Observe(ObservedEntry entry)
    {
        var isPosted = Post(entry);
        _last = isPosted ? entry : _last;
        return isPosted;
    }

    /// <summary>A measurement without values, for the time from the run's last one until a fault was found.</summary>
    public void Fail(RunStarted run, RunFailure failure)
    {
        var (reason, time, isRepeat) = failure;
        if (isRepeat && LastSequenceOf(run) == 0)
            return;
        var start = _last?.Run.Run == run.Run ? _last.End : time;
        Observe(new(run, LastSequenceOf(run) + 1, start, time > start ? time : start, 0, WithoutSignal(reason)));
    }

    public void Interrupt(RunStarted run, string cause, string detail) =>
        Post(new InterruptedEntry(run, new(run.Run, LastSequenceOf(run), node.Time.GetUtcNow(), cause, detail)));

    public void Note(RunStarted run, UpkeepStep step)
    {
        lock (_gate)
            Post(new UpkeepEntry(run, new(run.Run, ++_notes, node.Time.GetUtcNow(), step)));
    }

    public static Observation WithoutSignal(string reason) =>
        new(0, 0, []) { Background = BackgroundSource.None, Conditions = [reason] };

    private bool Post(OutboxEntry entry) => node.Postings.TryAdd(new(path, settings, entry));
}
