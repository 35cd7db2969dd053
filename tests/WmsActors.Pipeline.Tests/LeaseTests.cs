using WmsActors.Pipeline.Cluster;
using WmsActors.Pipeline.Stations;
using WmsActors.Plant.Model;

namespace WmsActors.Pipeline.Tests;

public sealed class LeaseTests
{
    /// <param name="vouchedAt">Lowest address first; 0 for a member that has not answered.</param>
    [Theory]
    [InlineData(new[] { 9 }, 9)]
    [InlineData(new[] { 9, 0, 0 }, null)]
    [InlineData(new[] { 2, 9, 5 }, 5)]
    [InlineData(new[] { 9, 2 }, 9)]
    [InlineData(new[] { 2, 9 }, 2)]
    [InlineData(new[] { 0, 9 }, null)]
    [InlineData(new[] { 1, 9, 8, 3 }, 3)]
    [InlineData(new[] { 8, 9, 0, 0 }, 8)]
    [InlineData(new int[0], null)]
    public void A_lease_runs_from_the_last_time_vouched_for_by_the_side_that_would_survive(int[] vouchedAt, int? expected) =>
        Assert.Equal(expected, LeaseKeeper.MajorityTime([.. vouchedAt.Select(time => time == 0 ? (long?)null : time)]));

    [Fact]
    public void A_lease_ends_before_a_station_can_move()
    {
        var cluster = NodeConfiguration.For(new PlantPlan([]), new("data", "a")).GetConfig("akka.cluster");

        var soonestMove = cluster.GetTimeSpan("split-brain-resolver.stable-after") + cluster.GetTimeSpan("down-removal-margin");

        Assert.True(LeaseKeeper.Duration < soonestMove);
    }

    [Fact]
    public void A_lease_covers_nothing_before_it_is_granted_after_its_end_or_once_revoked()
    {
        var (lease, second) = (new StationLease(TimeProvider.System), TimeProvider.System.TimestampFrequency);
        Assert.False(lease.Covers(0));

        lease.Extend(10 * second, TimeSpan.FromSeconds(4));
        lease.Extend(5 * second, TimeSpan.FromSeconds(4));
        Assert.True(lease.Covers(14 * second));
        Assert.False(lease.Covers(14 * second + 1));

        lease.Revoke();
        Assert.Throws<FencedException>(lease.Require);
        Assert.False(lease.Covers(11 * second));
    }
}
