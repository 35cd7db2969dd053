using WmsActors.ControlRoom.Api;

namespace WmsActors.Clients.Tests.Http;

[Collection(nameof(ServedPlant))]
public sealed class ComputedRouteTests(ServedPlant plant)
{
    [Fact]
    public async Task Harmonics_are_fitted_once_for_each_measurement()
    {
        var (route, view) = (new HarmonicsRoute(plant.Node), plant.Node.Board.Paths()[0]);
        var first = await route.GetAsync(view, default);

        var later = await route.GetAsync(view with { Age = TimeSpan.FromHours(1) }, default);
        Assert.Same(first.Lasers, later.Lasers);
        Assert.True(later.Stale);

        await Waiting.UntilAsync(() => (view = plant.Node.Board.Paths()[0]).Latest!.Sequence > first.Sequence);
        Assert.True((await route.GetAsync(view, default)).Sequence > first.Sequence);
    }

    [Fact]
    public void One_map_serves_for_half_a_second()
    {
        var clock = new ManualClock(FedBoard.Noon);
        var route = new MapRoute(plant.Node.Board, clock);
        var first = route.Get();

        clock.Pass(0.4);
        Assert.Same(first, route.Get());
        clock.Pass(0.1);
        Assert.Equal(first.Time.AddSeconds(0.5), route.Get().Time);
    }
}
