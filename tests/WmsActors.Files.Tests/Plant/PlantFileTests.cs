using System.Text;
using System.Text.Json;
using WmsActors.Plant;
using WmsActors.Plant.Model;
using WmsActors.Spectroscopy.Maps;
using WmsActors.Spectroscopy.Observations;
using WmsActors.Spectroscopy.Retrieval;

namespace WmsActors.Files.Tests.Plant;

public sealed class PlantFileTests : PlantFolderFixture
{
    [Fact]
    public void The_built_in_furnace_has_two_shifted_lasers_and_moving_temperatures()
    {
        var station = Assert.Single(BuiltInPlant.Load().Stations);

        Assert.Equal([4, 5], station.Lasers.Select(laser => laser.Settings.Lines.Lines.Count(line => line.AirShiftPerCmAtm < 0)));
        Assert.Equal(4, station.Paths.Count(path => path.Simulate.TemperatureSwingK > 0));
    }

    [Fact]
    public void Keys_reach_the_model()
    {
        var station = Load(
            With(
                "#station",
                "scan_shape = \"ramp\"\norders = [6, 2, 4]\nmethod = \"even-harmonics\"\nhost = \"a\"\naverage_frames = 3")
            .Replace(
                "#laser",
                "modulation_depth_slope = -0.1\nmodulation_depth_curve = 0.02\ntarget_window_per_cm = 0.01",
                StringComparison.Ordinal)
            + "channel = \"C1\"\nfrom_cm = [0, 5]\nto_cm = [2.5, 5]\nsaturation_v = 4\nsimulate.mole_fraction.CO2 = 0.1");

        Assert.Equal(new(1e6, 100, 1e4, 1, 2, 1, 10, ScanShape.Ramp), station.Layout);
        Assert.Equal(
            (RetrievalMethod.EvenHarmonics, "a", 3, "2,4,6"),
            (station.Method, station.Host, station.AverageFrames, string.Join(',', station.Orders)));
        Assert.Equal(new(7185.597, 0.15, 0.131) { DepthSlope = -0.1, DepthCurve = 0.02 }, station.Lasers[0].Settings.Sweep);
        Assert.Equal(
            ("C1", new PlanePoint(2.5, 5), 4.0), (station.Paths[0].Channel, station.Paths[0].ToCm, station.Paths[0].SaturationV));
        Assert.Equal([new("CO2", 0.1)], station.Paths[0].Simulate.MoleFraction);
    }

    [Theory]
    [InlineData("#station", typeof(StationSimulation))]
    [InlineData("#laser", typeof(LaserSimulation))]
    [InlineData("#path", typeof(PathSimulation))]
    public void Every_property_of_a_simulate_table_has_its_key(string place, Type model)
    {
        var values = model.GetProperties().Where(property => property.PropertyType.IsValueType)
            .Select((property, index) => (property, Value: property switch
            {
                _ when property.PropertyType == typeof(bool) => (object)false,
                _ when property.PropertyType == typeof(int) => 12,
                _ => property.Name.EndsWith('K') && !property.Name.Contains("Swing", StringComparison.Ordinal)
                    ? 700.0 + index
                    : 0.1 + index / 256.0,
            })).ToArray();
        var keys = values.Select(one =>
            $"simulate.{JsonNamingPolicy.SnakeCaseLower.ConvertName(one.property.Name)} = {JsonSerializer.Serialize(one.Value)}");

        var station = Load(With(place, string.Join('\n', keys)));

        var read = new object[] { station.Simulate, station.Lasers[0].Simulate, station.Paths[0].Simulate }.Single(
            model.IsInstanceOfType);
        Assert.All(values, one => Assert.Equal(one.Value, one.property.GetValue(read)));
    }

    [Fact]
    public void The_default_orders_stop_below_nyquist() =>
        Assert.Equal([2, 4, 6], Load(With("= 1000000", "= 150000")).Orders.ToArray());

    [Theory]
    [InlineData("scan_hz", "scan_hertz", "4: unknown key 'scan_hertz' in [station]. Did you mean 'scan_hz'?")]
    [InlineData("#path", "dark_ms = 1", "21: unknown key 'dark_ms' in [station.path]. It belongs in [station].")]
    [InlineData("#path", "simulate = { flickr = 0.1 }",
        "21: unknown key 'flickr' in [station.path.simulate]. Did you mean 'flicker'?")]
    [InlineData("station.laser]", "station.lasers]", "10: unknown key 'lasers' in [station]. Did you mean 'laser'?")]
    [InlineData("length_cm = 20", "", "17: [station.path] lacks 'length_cm'")]
    [InlineData("length_cm = 20", "length_cm = 0", "19: length_cm is 0.")]
    [InlineData("length_cm = 20", "length_cm = nan", "19: length_cm is NaN.")]
    [InlineData("length_cm = 20", "length_cm = inf", "19: length_cm is Infinity.")]
    [InlineData("length_cm = 20", "length_cm = \"20\"", "19: length_cm is the text '20'.")]
    [InlineData("length_cm = 20", "length_cm = 20,5",
        "19: 'length_cm = 20,5' is not valid TOML. Write numbers with a decimal point")]
    [InlineData("\"cell\"", "“cell”", "18: 'name = “cell”' is not valid TOML. Use straight quotes")]
    [InlineData("\"cell\"", "\"a\\u001b[2J\"", "18: name is the text 'a?[2J'.")]
    [InlineData("#path", "length_cm = 3", "21: 'length_cm' is already set on line 19.")]
    [InlineData("#path", "from_cm = [0, 1]", "21: from_cm and to_cm go together.")]
    [InlineData("#path", "[[station.path]]\nname = \"Cell\"\nlength_cm = 1\npressure_atm = 1",
        "22: the path on line 18 is already named")]
    [InlineData("#path", "simulate.mole_fraction = { H2O = 0.7, CO2 = 0.4 }", "21: the mole fractions add up to 1.1")]
    [InlineData("settling_scans = 1", "settling_scans = 2", "7: settling_scans is 2, which leaves none")]
    [InlineData("scans_per_laser = 2", "scans_per_laser = 2.5", "6: scans_per_laser is 2.5. It must be a whole number")]
    [InlineData("scans_per_laser = 2", "scans_per_laser = 9000", "6: a frame of 90.01 s has 90010000 samples")]
    [InlineData("modulation_hz = 10000", "modulation_hz = 200000",
        "5: modulation_hz is 200000, so its 4th harmonic is not below the Nyquist")]
    [InlineData("modulation_hz = 10000", "modulation_hz = 1000", "5: a scan has 10 modulation periods")]
    [InlineData("#station", "orders = [2, 3, 4]", "9: order 3 cannot be used")]
    [InlineData("#station", "orders = [2, 4, 50]", "9: order 50 is not below the Nyquist")]
    [InlineData("#station", "orders = [2, 4]\nmethod = \"even-harmonics\"", "9: even-harmonics needs three")]
    [InlineData("#station", "method = \"fit-2f1f\"", "9: method is the text 'fit-2f1f'. It must be \"refined\"")]
    [InlineData("#station", "capture = \"run.csv\"", "9: capture is the text 'run.csv'. It must be a table")]
    [InlineData("#station", "capture.background = \"b.csv\"", "9: [station.capture] lacks 'file'")]
    [InlineData("#station", "capture = { file = \"a\", first_laser = \"two\" }", "9: first_laser must be one.")]
    [InlineData("lines.csv", "lost.csv", "12: lost.csv: there is no such file.")]
    [InlineData("7185.597", "7186", "12: lines.csv: no line with any strength lies within")]
    [InlineData("7185.597", "1391.7", "12: lines.csv: its lines lie from 7185.5973")]
    public void A_mistake_is_reported_once_with_its_line(string from, string to, string expected) =>
        Assert.StartsWith($"plant.toml:{expected}", Assert.Single(Mistakes(With(from, to))), StringComparison.Ordinal);

    [Fact]
    public void Every_mistake_is_listed_even_after_a_syntax_error()
    {
        var plant = With("\"rack\"", "rack").Replace("dark_ms = 10", "dark_ms = -1", StringComparison.Ordinal) + "colour = 3";

        Assert.Equal(
            ["plant.toml has 4 mistakes", "plant.toml:2", "plant.toml:8", "plant.toml:12", "plant.toml:22"],
            Mistakes(plant, Header + "1,1,7185.6,x").Select(line => line.Split(": ")[0].TrimEnd(':')));
    }

    [Theory]
    [InlineData("utf-8", "\r\n")]
    [InlineData("utf-16", "\r\n")]
    [InlineData("utf-32", "\r")]
    public void A_file_is_read_however_an_editor_saved_it(string encodingName, string lineEnd)
    {
        Load();
        var encoding = Encoding.GetEncoding(encodingName);
        var text = With("\"cell\"", "\u00A0\"Röhre\" # 20 °C")
            .Replace("\"lines.csv\"", @"'.\lines.csv'", StringComparison.Ordinal)
            .ReplaceLineEndings(lineEnd);

        Assert.Equal(
            "Röhre",
            PlantFile.Load(
                Folder.Write("plant.toml", [.. encoding.Preamble, .. encoding.GetBytes(text)])).Stations[0].Paths[0].Name);
    }

    [Fact]
    public void Another_code_page_may_stand_in_a_comment_but_not_in_a_name()
    {
        Load();
        string Saved(string name) => Folder.Write("plant.toml", Encoding.Latin1.GetBytes(With("\"cell\"", name)));

        Assert.Equal("cell", PlantFile.Load(Saved("\"cell\" # 20 °C")).Stations[0].Paths[0].Name);
        Assert.Contains("Save the file as UTF-8",
            Assert.Throws<Formats.InputException>(() => PlantFile.Load(Saved("\"Röhre\""))).Message, StringComparison.Ordinal);
    }

    [Fact]
    public void Files_past_the_limits_are_refused()
    {
        Assert.Contains("limit", Mistakes(new string('#', 2 << 20))[0], StringComparison.Ordinal);
        Assert.Contains("depth", Mistakes("a = " + new string('[', 100_000))[0], StringComparison.Ordinal);
        Assert.Contains(
            "unknown key",
            Mistakes(Plant + string.Join('.', Enumerable.Repeat("a", 20_000)) + " = 1")[0],
            StringComparison.Ordinal);
    }

    [Fact]
    public Task A_damaged_plant_file_is_read_or_refused()
    {
        Load();
        var plant = With(
            "#path", "to_cm = [1, 2]\nfrom_cm = [\n0, 1]\nsimulate = { mole_fraction = { H2O = 0.1 } } # remark, remark, remark");
        return Mutations.SurviveAsync(Encoding.UTF8.GetBytes(plant), bytes => PlantFile.Load(Folder.Write("plant.toml", bytes)));
    }
}
