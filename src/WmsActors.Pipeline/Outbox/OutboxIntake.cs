using Microsoft.Data.Sqlite;
using Microsoft.Extensions.Logging;
using WmsActors.Pipeline.Journal;

namespace WmsActors.Pipeline.Outbox;

/// <summary>
/// Writes to the store within its limits. What is stored is never given up for something newer: past the size limit or
/// on a full disk, new observations are refused, and an entry that says so takes their place.
/// </summary>
internal sealed class OutboxIntake(OutboxStore store, DiskReserve reserve, long limitBytes, ILogger log)
{
    // Resuming at the limit itself would alternate single observations with gaps.
    private const double ResumeFraction = 0.9;

    // Interruptions that the disk has not taken yet; past this many, their gaps get a less exact cause.
    private const int MaxOwed = 10_000;

    private readonly Dictionary<string, long> _delivered = [];
    private readonly Dictionary<string, string> _losingRunOfPath = [];
    private List<Posting> _owed = [];
    private string? _refusal;

    /// <summary>Notes entries for removal with the next write.</summary>
    public void Remove(string path, long throughId) => _delivered[path] = throughId;

    /// <summary>Stores what there is room for, and returns it.</summary>
    public IReadOnlyList<Posting> Write(IEnumerable<Posting> postings)
    {
        var admitted = _owed;
        _owed = [];
        admitted.AddRange(postings.Select(Admit).OfType<Posting>());
        if (admitted.Count + _delivered.Count == 0)
            return [];

        try
        {
            store.Commit(admitted, _delivered);
        }
        catch (SqliteException error)
        {
            Refuse(GapCauses.DiskFull, error.Message);
            reserve.Release();
            _owed = [.. admitted.Select(posting => posting.Entry is ObservedEntry ? Admit(posting) : posting)
                .OfType<Posting>().Take(MaxOwed)];
            return [];
        }

        _delivered.Clear();
        if (store.Bytes >= limitBytes)
            Refuse(GapCauses.OutboxFull, $"it holds its limit of {limitBytes / 1e6} MB");
        else if (_refusal == GapCauses.OutboxFull && store.Bytes <= ResumeFraction * limitBytes)
            Resume();
        return admitted;
    }

    /// <summary>Gives space back once a backlog has gone, and resumes when a full disk has room again.</summary>
    public void Tidy()
    {
        try
        {
            if (_refusal == GapCauses.DiskFull || store.IsMostlyEmpty())
                store.Shrink();
        }
        catch (SqliteException)
        {
            // Shrinking needs a little space itself, and is tried again.
        }

        if (_refusal == GapCauses.DiskFull && reserve.TryTake())
            Resume();
    }

    private Posting? Admit(Posting posting)
    {
        if (_refusal is null)
            return posting;

        var run = posting.Entry.Run;
        if (_losingRunOfPath.GetValueOrDefault(posting.Path) == run.Run)
            return null;
        if (posting.Entry is not ObservedEntry lost)
            return posting;

        _losingRunOfPath[posting.Path] = run.Run;
        return posting with { Entry = new InterruptedEntry(run, new(run.Run, lost.Sequence - 1, lost.Start, _refusal, "")) };
    }

    private void Refuse(string cause, string detail)
    {
        if (_refusal == cause || _refusal == GapCauses.DiskFull)
            return;
        _refusal = cause;
        log.OutboxRefusing(cause, detail);
    }

    private void Resume()
    {
        _refusal = null;
        _losingRunOfPath.Clear();
        log.OutboxResumed();
    }
}
