using WmsActors.Pipeline.Outbox;

namespace WmsActors.Pipeline.Tests;

/// <summary>A node as a queue, reviewed every two seconds, that can solve 1000 entries in that time.</summary>
public sealed class LoadSheddingTests
{
    private const int Capacity = 1000;

    private static readonly TimeSpan Interval = TimeSpan.FromSeconds(2);

    private readonly LoadShedding _shedding = new();
    private long _backlog;

    [Theory]
    [InlineData(1100), InlineData(2000), InlineData(10_000)]
    public void Past_capacity_results_are_thinned_until_they_are_current_and_afterwards_all_are_kept_again(int offered)
    {
        Run(offered, Capacity, reviews: 150);
        var later = Run(offered, Capacity, reviews: 30);

        Assert.InRange(later.Average(review => review.Stored), 0.6 * Capacity, Capacity);
        Assert.All(later, review => Assert.InRange(review.Backlog, 0, Capacity));
        Assert.Equal(500, Run(500, Capacity, reviews: 15)[^1].Stored);
    }

    [Fact]
    public void Nothing_is_shed_while_the_journal_is_away_nor_while_the_backlog_is_worked_off()
    {
        var reviews = Run(900, capacity: 0, reviews: 30).Concat(Run(900, Capacity, reviews: 300)).ToList();

        Assert.All(reviews, review => Assert.Equal(900, review.Stored));
        Assert.Equal(0, reviews[^1].Backlog);
    }

    [Fact]
    public void Each_path_keeps_the_same_share()
    {
        Run(3000, Capacity, reviews: 10);

        Assert.InRange(_shedding.KeptShare, 0.05, 0.4);
        Assert.All(Enumerable.Range(0, 8), path => Assert.Equal(
            100 * _shedding.KeptShare, Enumerable.Range(5000, 100).Count(window => _shedding.Keeps(window, path)),
                tolerance: 1.0));
    }

    private List<(long Stored, long Backlog)> Run(int offered, int capacity, int reviews) =>
        [.. Enumerable.Range(0, reviews).Select(_ =>
    {
        var stored = (long)(offered * _shedding.KeptShare);
        var solved = Math.Min(_backlog + stored, capacity);
        _backlog += stored - solved;
        _shedding.NoteSolving(Interval * solved / Capacity);
        _shedding.Review(Interval, stored, _backlog);
        return (stored, _backlog);
    })];
}
