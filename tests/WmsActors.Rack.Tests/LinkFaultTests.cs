using WmsActors.Instruments;
using WmsActors.Instruments.Devices;
using WmsActors.Plant.Model;

namespace WmsActors.Rack.Tests;

/// <summary>Each fault of each socket driver is an exception that says what happened, and a new driver then works.</summary>
public class LinkFaultTests
{
    private static readonly (string Typed, string Message)[] Faults =
    [
        ("drop", "connection"), ("power-cycle", "connection"), ("garble", "garbled reply"), ("wrong-model", "connection"),
    ];

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(3)]
    public async Task A_driver_fails_on_each_fault_and_the_next_one_works(int place)
    {
        await using var setup = await EmulatedSetup.StartAsync();
        var name = setup.Rack.Devices[place].Name;
        foreach (var (typed, message) in Faults)
        {
            using (var driver = await StartedAsync(setup.Station, place))
            {
                setup.Type($"{typed} {name} {(typed == "wrong-model" ? "on" : "")}");
                await AssertFaultAsync(message, () => driver.CheckAsync(default));
                await AssertFaultAsync("was given up", () => driver.CheckAsync(default));
            }

            if (typed == "wrong-model")
                await AssertFaultAsync("is not a", () => StartedAsync(setup.Station, place));
        }

        setup.Type($"wrong-model {name} off");
        using var last = await StartedAsync(setup.Station, place);
        await last.CheckAsync(default);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(3)]
    public async Task A_late_reply_is_never_taken_for_the_next(int place)
    {
        await using var setup = await EmulatedSetup.StartAsync();
        var station = setup.Station.WithLinks((link, _) => link with { Timeout = TimeSpan.FromSeconds(0.05) });
        using (var crew = new Crew(station))
        {
            setup.Rack.Devices[place].Server.DelayNextReply(TimeSpan.FromSeconds(1));
            var driver = crew.Devices.ElementAt(place);
            await AssertFaultAsync("did not answer", () => driver.ConnectAsync(default));
            await AssertFaultAsync("was given up", () => driver.CheckAsync(default));
        }

        using var next = await StartedAsync(setup.Station, place);
        await next.CheckAsync(default);
    }

    [Fact]
    public async Task Replies_that_come_in_pieces_are_no_fault()
    {
        await using var setup = await EmulatedSetup.StartAsync();
        foreach (var device in setup.Rack.Devices)
            device.Server.SplitsReplies = true;
        using var crew = new Crew(setup.Station);
        await crew.StartAsync();
        Assert.InRange((await crew.MeasureAsync()).Result.TemperatureK!.Value, 995, 1005);
    }

    [Fact]
    public async Task A_garbled_reply_anywhere_in_a_check_is_a_fault_and_never_a_trip()
    {
        await using var setup = await EmulatedSetup.StartAsync();
        for (var reply = 1; reply <= 4; reply++)
        {
            using var laser = await StartedAsync(setup.Station, 1);
            setup.Laser.Server.GarbleReply(reply);
            await Assert.ThrowsAsync<DeviceException>(() => laser.CheckAsync(default));
        }
    }

    [Fact]
    public async Task A_garbled_reply_does_not_keep_a_laser_on()
    {
        await using var setup = await EmulatedSetup.StartAsync();
        using var laser = (ILaserController)await StartedAsync(setup.Station, 1);
        setup.Laser.Server.GarbleReply();
        await AssertFaultAsync("garbled", () => laser.TurnOffAsync(default));
        Assert.False(setup.Controller.IsEmitting);
    }

    [Fact]
    public async Task An_instrument_of_another_kind_is_named()
    {
        await using var setup = await EmulatedSetup.StartAsync();
        var crossed = setup.Station.WithLinks(
            (link, place) => link with { Port = (place == 0 ? setup.Digitiser : setup.Generator).Link.Port });
        await AssertFaultAsync("is not a DG1062Z, but 'REDPITAYA", () => StartedAsync(crossed, 0));
        await AssertFaultAsync("is not an LDC501, but 'Rigol", () => StartedAsync(crossed, 1));
        await AssertFaultAsync("is not a Red Pitaya, but 'Rigol", () => StartedAsync(crossed, 3));
    }

    private static async Task AssertFaultAsync(string message, Func<Task> call) =>
        Assert.Contains(message, (await Assert.ThrowsAsync<DeviceException>(call)).Message, StringComparison.Ordinal);

    private static async Task<IDevice> StartedAsync(StationPlan station, int place)
    {
        var rack = Racks.For(station, TimeProvider.System);
        IDevice driver =
            place switch { 0 => rack.CreateFunctionGenerator(), 1 => rack.CreateLaserController(0), _ => rack.CreateDaqCard() };
        try
        {
            await driver.ConnectAsync(default);
            await (driver switch
            {
                IFunctionGenerator generator => generator.LoadAsync(FrameDrive.For(station), default),
                ILaserController laser => laser.TurnOnAsync(default),
                _ => ((IDaqCard)driver).ArmAsync(station.Layout, default),
            });
            return driver;
        }
        catch
        {
            driver.Dispose();
            throw;
        }
    }
}
