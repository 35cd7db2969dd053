using WmsActors.Instruments;
using WmsActors.Instruments.Devices;
using WmsActors.Instruments.Drivers;
using WmsActors.Instruments.Simulation;
using WmsActors.Plant.Model;

namespace WmsActors.Rack.Tests;

/// <summary>What the actors rely on, of every generator, laser controller and digitiser.</summary>
public abstract class RackContract : IAsyncLifetime
{
    private readonly Stack<object> _owned = [];
    private StationPlan _station = null!;
    private IRack _rack = null!;

    private protected SkippingTime Time { get; } = new();

    private protected abstract StationPlan UsualStation { get; }

    [Fact]
    public virtual async Task A_started_rack_gives_numbered_frames_of_the_gas_and_says_that_it_is_simulated()
    {
        var crew = await CrewAsync();
        var before = Time.GetTimestamp();
        await crew.StartAsync();
        var frames = new List<Frame>();
        while (frames.Count < 3)
        {
            frames.Add((await crew.Card.ReadAsync(default))!);
            Assert.InRange(
                frames[^1].EndTimestamp, (frames.SkipLast(1).LastOrDefault()?.EndTimestamp ?? before) + 1, Time.GetTimestamp());
        }

        Assert.Equal(0, frames[0].Number);
        Assert.True(frames[0].Number < frames[1].Number && frames[1].Number < frames[2].Number);
        Assert.All(
            frames, frame => Assert.Equal(_station.Layout.SamplesPerFrame, Assert.Single(frame.Channels).ToVolts().Length));
        await Task.WhenAll(crew.Devices.Select(device => device.CheckAsync(default)));
        Assert.True(_rack.Simulated);

        var (result, _) = await crew.MeasureAsync();
        Assert.Equal(1000, result.TemperatureK!.Value, tolerance: 5);
        Assert.Equal(0.05, result.Species[0].MoleFraction!.Value, tolerance: 0.00025);
    }

    [Fact]
    public virtual async Task Each_laser_shines_in_its_own_turn_and_only_while_it_is_on()
    {
        var crew = await CrewAsync();
        await crew.StartAsync();
        Assert.Equal([0.7, 0.6], await crew.LightAsync(), (expected, light) => Math.Abs(light / expected - 1) < 0.15);

        await crew.Lasers[0].TurnOffAsync(default);
        var light = await crew.LightAsync();
        Assert.Equal(0, light[0], tolerance: 0.001);
        Assert.InRange(light[1], 0.5, 0.6);
    }

    [Fact]
    public virtual async Task Nothing_is_read_before_arming_played_before_loading_or_triggered_before_playing()
    {
        var crew = await CrewAsync();
        await crew.ConnectAsync();
        await Assert.ThrowsAsync<DeviceException>(() => crew.Card.ReadAsync(default));
        await Assert.ThrowsAsync<DeviceException>(() => crew.Generator.StartAsync(default));

        await crew.Generator.LoadAsync(FrameDrive.For(_station), default);
        await crew.Card.ArmAsync(_station.Layout, default);
        using var patience = new CancellationTokenSource(TimeSpan.FromSeconds(5 * _station.Layout.FrameS));
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => crew.Card.ReadAsync(patience.Token));
    }

    [Fact]
    public virtual async Task Disposing_leaves_the_lasers_on_and_new_drivers_can_stop_them_twice()
    {
        var first = await CrewAsync();
        await first.StartAsync();
        first.Dispose();

        var second = Own(new Crew(_station, _rack));
        await second.ConnectAsync();
        await Task.WhenAll(second.Devices.Select(device => device.CheckAsync(default)));
        await second.Generator.LoadAsync(FrameDrive.For(_station), default);
        Assert.All(await second.LightAsync(), light => Assert.InRange(light, 0.5, 0.7));

        await second.StopAsync();
        await second.StopAsync();
        Assert.All(await second.LightAsync(), light => Assert.Equal(0, light, tolerance: 0.001));
    }

    [Fact]
    public virtual async Task A_trim_moves_one_laser_by_its_tuning_and_is_bounded()
    {
        var crew = await CrewAsync();
        await crew.StartAsync();
        var (_, before) = await crew.MeasureAsync();

        await crew.Lasers[0].TrimAsync(0.1, default);
        foreach (var trimK in (double[])[1.01, -1.01, double.NaN])
            await Assert.ThrowsAsync<ArgumentOutOfRangeException>(() => crew.Lasers[0].TrimAsync(trimK, default));
        Time.Skip(0.1);
        var (_, after) = await crew.MeasureAsync();

        // A warmer laser has a lower wavenumber, so the line is higher in its scan.
        Assert.Equal(0.1 * 0.4 / 0.15, after[0] - before[0], tolerance: 0.02);
        Assert.Equal(before[1], after[1], tolerance: 0.02);
        await crew.Lasers[0].CheckAsync(default);
    }

    [Fact]
    public virtual async Task An_open_interlock_keeps_the_laser_off_until_it_closes()
    {
        var crew = await CrewAsync(station => station.WithLasers(laser =>
            laser with { Simulate = laser.Simulate with { InterlockOpenFromS = 0, InterlockOpenForS = 1000 } }));
        await crew.ConnectAsync();
        for (var attempt = 0; attempt < 2; attempt++)
        {
            var trip = await Assert.ThrowsAsync<LaserTripException>(() => crew.Lasers[0].TurnOnAsync(default));
            Assert.Equal("interlock_open", trip.Code);
        }

        Time.Skip(1000);
        await crew.Lasers[0].TurnOnAsync(default);
        await crew.Lasers[0].CheckAsync(default);
    }

    [Fact]
    public virtual async Task A_trip_is_reported_once_with_its_cause_even_by_a_driver_that_did_not_see_it()
    {
        var crew = await CrewAsync(
            station => station.WithLasers(laser => laser with { Simulate = laser.Simulate with { TripAtS = 1000 } }));
        await crew.StartAsync();
        await crew.Card.DisarmAsync(default);
        Time.Skip(1000);
        Assert.Equal(
            "over_voltage", (await Assert.ThrowsAsync<LaserTripException>(() => crew.Lasers[0].CheckAsync(default))).Code);
        crew.Dispose();

        var next = Own(new Crew(_station, _rack));
        await next.ConnectAsync();
        await next.StopAsync();
        Assert.Equal(
            "over_voltage", (await Assert.ThrowsAsync<LaserTripException>(() => next.Lasers[1].TurnOnAsync(default))).Code);
        await next.Generator.LoadAsync(FrameDrive.For(_station), default);
        await next.Lasers[0].TurnOnAsync(default);
        var light = await next.LightAsync();
        Assert.InRange(light[0], 0.5, 0.7);
        Assert.Equal(0, light[1], tolerance: 0.001);
    }

    [Fact]
    public virtual async Task The_etalon_channel_has_the_fringes_of_its_laser_alone()
    {
        var crew = await CrewAsync(station => station with
        {
            Etalon = new(0.06, [1]) { Channel = station.Digitiser is NiScopePlan ? 0 : 2 },
        });
        await crew.StartAsync();
        var volts = (await crew.Card.ReadAsync(default))!.Etalon!.ToVolts();

        Assert.Equal(_station.Layout.SamplesPerFrame, volts.Length);
        Assert.InRange(volts[..7900].Max(), -0.001, 0.02);

        // A swing of 4 × 0.127 cm⁻¹ in each period crosses 8.5 fringes, and each turning point may add one.
        var scan = volts[11_150..14_150];
        var peaks = Enumerable.Range(1, scan.Length - 2).Count(n => scan[n] > scan[n - 1] && scan[n] >= scan[n + 1]);
        Assert.InRange(peaks / 60.0, 8.4, 10.5);
    }

    public Task InitializeAsync() => Task.CompletedTask;

    public async Task DisposeAsync()
    {
        foreach (var owned in _owned)
        {
            (owned as IDisposable)?.Dispose();
            await ((owned as IAsyncDisposable)?.DisposeAsync() ?? default);
        }
    }

    private protected abstract Task<(StationPlan Station, IRack Rack)> CreateAsync(StationPlan station);

    private protected T Own<T>(T owned)
        where T : notnull
    {
        _owned.Push(owned);
        return owned;
    }

    private async Task<Crew> CrewAsync(Func<StationPlan, StationPlan>? change = null)
    {
        (_station, _rack) = await CreateAsync(change?.Invoke(UsualStation) ?? UsualStation);
        return Own(new Crew(_station, _rack));
    }
}

public sealed class SimulatedRackContract : RackContract
{
    private protected override StationPlan UsualStation =>
        ExamplePlant.Station.WithLasers(laser => laser with { Controller = null }) with { Generator = null, Digitiser = null };

    private protected override Task<(StationPlan Station, IRack Rack)> CreateAsync(StationPlan station) =>
        Task.FromResult<(StationPlan, IRack)>((station, new SimulatedRack(station, Time)));
}

/// <summary>The DG1062Z, the LDC501 and the Red Pitaya, against their emulators.</summary>
public sealed class SocketRackContract : RackContract
{
    private protected override StationPlan UsualStation => ExamplePlant.Station;

    private protected override async Task<(StationPlan Station, IRack Rack)> CreateAsync(StationPlan station)
    {
        var setup = Own(await EmulatedSetup.StartAsync(station, Time));
        return (setup.Station, new DriverRack(setup.Station, Time));
    }
}

/// <summary>The same with NI-SCOPE, against its stand-in. The tests are named again only so that they can be skipped.</summary>
public sealed class NiScopeRackContract : RackContract
{
    private protected override StationPlan UsualStation => NiScopeStandIn.Station;

    [RackFact]
    public override Task A_started_rack_gives_numbered_frames_of_the_gas_and_says_that_it_is_simulated() =>
        base.A_started_rack_gives_numbered_frames_of_the_gas_and_says_that_it_is_simulated();

    [RackFact]
    public override Task Each_laser_shines_in_its_own_turn_and_only_while_it_is_on() =>
        base.Each_laser_shines_in_its_own_turn_and_only_while_it_is_on();

    [RackFact]
    public override Task Nothing_is_read_before_arming_played_before_loading_or_triggered_before_playing() =>
        base.Nothing_is_read_before_arming_played_before_loading_or_triggered_before_playing();

    [RackFact]
    public override Task Disposing_leaves_the_lasers_on_and_new_drivers_can_stop_them_twice() =>
        base.Disposing_leaves_the_lasers_on_and_new_drivers_can_stop_them_twice();

    [RackFact]
    public override Task A_trim_moves_one_laser_by_its_tuning_and_is_bounded() =>
        base.A_trim_moves_one_laser_by_its_tuning_and_is_bounded();

    [RackFact]
    public override Task An_open_interlock_keeps_the_laser_off_until_it_closes() =>
        base.An_open_interlock_keeps_the_laser_off_until_it_closes();

    [RackFact]
    public override Task A_trip_is_reported_once_with_its_cause_even_by_a_driver_that_did_not_see_it() =>
        base.A_trip_is_reported_once_with_its_cause_even_by_a_driver_that_did_not_see_it();

    [RackFact]
    public override Task The_etalon_channel_has_the_fringes_of_its_laser_alone() =>
        base.The_etalon_channel_has_the_fringes_of_its_laser_alone();

    private protected override async Task<(StationPlan Station, IRack Rack)> CreateAsync(StationPlan station)
    {
        var setup = Own(await EmulatedSetup.StartAsync(station, Time));
        return (setup.Station, Own(new NiScopeStandIn(setup)).RackFor(setup.Station, Time));
    }
}
