using WmsActors.Plant.Model;

namespace WmsActors.Files.Tests.Plant;

public sealed class AlarmKeyTests : PlantFolderFixture
{
    [Fact]
    public void A_path_has_its_own_alarms_and_those_of_its_station_that_it_does_not_replace()
    {
        var station = Load(Plant + """
            modbus_block = 7
            [[station.path.alarm]]
            name = "Wet"
            quantity = "mole_fraction.H2O"
            high = 0.2
            low = 0.01
            hysteresis = 0.005
            delay_s = 2
            [[station.alarm]]
            name = "wet"
            quantity = "one.transmission"
            low = 0.3
            [[station.alarm]]
            name = "lost"
            loss = true
            """);

        Assert.Equal(
            [new("Wet", "mole_fraction.H2O", 2) { High = 0.2, Low = 0.01, Hysteresis = 0.005 }, new AlarmPlan("lost", null, 10)],
            station.Paths[0].Alarms.AsEnumerable());
        Assert.Equal(7, station.Paths[0].ModbusBlock);
    }

    [Theory]
    [InlineData(
        "quantity = 'temperature_k', high = 900", "must be \"mole_fraction.H2O\", \"transmission\" or \"one.transmission\"")]
    [InlineData("quantity = 'mole_fraction.CO2', high = 0.1", "which this station's lasers do not measure")]
    [InlineData("quantity = 'mole_fraction.H2O', high = 20", "high is 20. It must be a number from 0 to 1")]
    [InlineData("quantity = 'transmission'", "has no limit")]
    [InlineData("high = 1", "lacks 'quantity'")]
    [InlineData("quantity = 'transmission', low = 0.5, high = 0.5", "not below high")]
    [InlineData("quantity = 'transmission', low = 0.5, high = 0.6, hysteresis = 0.06", "could clear the alarm")]
    [InlineData("quantity = 'mole_fraction.H2O', high = 0.1, hysteresis = 0.2", "could clear the alarm")]
    [InlineData("quantity = 'transmission', low = 0.5, delay = 3", "Did you mean 'delay_s'?")]
    [InlineData("loss = true, high = 3", "loss = true has no high")]
    [InlineData("loss = true, delay_s = 0", "from 1 to 86400")]
    [InlineData("loss = true }, { name = 'X', loss = true", "already named 'X'")]
    [InlineData("loss = true }, { name = 'disk_full', loss = true", "every path has an alarm 'disk_full'")]
    public void An_alarm_that_could_not_work_is_one_mistake(string keys, string problem) =>
        Assert.Contains(problem, Assert.Single(Mistakes(Plant + $"alarm = [{{ name = 'x', {keys} }}]")));

    [Fact]
    public void Two_paths_cannot_have_one_Modbus_block() => Assert.Contains("modbus_block 3 is taken on line 22", Assert.Single(
        Mistakes(Plant + "modbus_block = 3\n[[station.path]]\nname = 'b'\nlength_cm = 1\npressure_atm = 1\nmodbus_block = 3")));
}
