namespace WmsActors.Pipeline.Outbox;

/// <summary>
/// Thins out a node's results while it cannot solve them as fast as they come, so that those which remain are current.
/// </summary>
/// <remarks>
/// A backlog alone is no reason. While the journal is away the solvers are idle, and while they catch up it shrinks; so
/// nothing is shed in either case. One thread reviews, and any may call the rest.
/// </remarks>
internal sealed class LoadShedding
{
    private const double Saturated = 0.85, Relaxed = 0.7, Headroom = 0.8, LeastShare = 0.01, Recovery = 1.1;
    private const int ReviewsBeforeShedding = 5;

    private long _solvingTicks, _backlog;
    private int _overloadedReviews;
    private volatile float _keptShare = 1;

    public double KeptShare => _keptShare;

    /// <summary>Counts time that a solver has spent, waiting for a processor included.</summary>
    public void NoteSolving(TimeSpan spent) => Interlocked.Add(ref _solvingTicks, spent.Ticks);

    /// <summary>Whether a path's average of this number is to be made. The paths take turns, and each loses evenly.</summary>
    public bool Keeps(long window, int path)
    {
        var place = KeptShare * (window % 1_000_000) + 0.618034 * path;
        return Math.Floor(place + KeptShare) > Math.Floor(place) || KeptShare >= 1;
    }

    /// <param name="solverTime">The time since the last review, times the solvers' threads.</param>
    /// <param name="stored">The entries that came to the outbox in that time.</param>
    /// <param name="backlog">Those that it holds now.</param>
    public void Review(TimeSpan solverTime, long stored, long backlog)
    {
        var (busy, growth) = ((double)Interlocked.Exchange(ref _solvingTicks, 0) / solverTime.Ticks, backlog - _backlog);
        _backlog = backlog;

        // Once it sheds, it also works the backlog off, and a long one faster.
        var solved = stored - growth;
        var wanted = solved * (backlog > 3 * solved ? Headroom / 2 : Headroom);
        var isBehind = busy > Saturated && stored > Math.Max(0, KeptShare < 1 ? wanted : solved);
        _overloadedReviews = isBehind ? _overloadedReviews + 1 : 0;
        if (isBehind && (KeptShare < 1 || _overloadedReviews >= ReviewsBeforeShedding))
            _keptShare = (float)Math.Max(LeastShare, KeptShare * Math.Max(0.3, wanted / stored));
        else if (busy < Relaxed)
            _keptShare = (float)Math.Min(1, KeptShare * Math.Max(Recovery, Math.Min(2, Relaxed / busy)));
    }
}
