using System.Globalization;
using WmsActors.Cli.Studies;

namespace WmsActors.Cli.Tests;

public class StudyTests
{
    [Fact]
    public async Task The_depth_that_design_advises_gives_its_modulation_index_and_scatter()
    {
        using var bench = await SimulatedBench.CreateAsync(frames: 1);
        string[] design = ["design", "--config", bench.Config, "--from-k", "1100", "--to-k", "1100", "--format", "jsonl"];
        var advised = (await Wms.RunAsync(design)).Succeeded().Records.Single().GetProperty("lasers")[0]
            .GetProperty("best_modulation_depth_per_cm");
        bench.Change("0.131", advised.GetRawText());
        (await Wms.RunAsync("simulate", "--config", bench.Config, "--out", bench.Folder.Root)).Succeeded();

        var (expected, measured) =
            ((await Wms.RunAsync(design)).Records.Single(), (await bench.AnalyzeAsync()).Succeeded().Records[0]);
        Assert.Equal(3.5, measured.GetProperty("lasers")[0].GetProperty("modulation_index").GetDouble(), 0.01);
        Assert.Equal(1, expected.GetProperty("temperature_sd_k").GetDouble() / measured.GetProperty("temperature_sd_k")
            .GetDouble(), 0.3);

        // The lower states are about 747 cm⁻¹ apart.
        Assert.Equal(1.4388 * 747 / 1100, expected.GetProperty("sensitivity").GetDouble(), 0.01);
    }

    [Theory]
    [InlineData("--to-k", "5000", "partition sums"), InlineData("--from-k", "2600", "--from-k the lower"),
        InlineData("--path", "attic", "burner")]
    public async Task Design_refuses_what_it_cannot_work_out(string option, string value, string hint) =>
        (await Wms.RunAsync("design", option, value)).Refused(hint);

    [Fact]
    public async Task The_waveform_fit_measures_plots_and_needs_a_background()
    {
        using var bench = await SimulatedBench.CreateAsync(frames: 1);
        var plot = bench.Folder.PathOf("fit.svg");
        var record = (await bench.AnalyzeAsync("--method", "fit-2f1f", "--plot", plot)).Succeeded().Records.Single();

        SimulatedBench.AssertGas(record);
        Assert.Equal("fit-2f1f", record.GetProperty("method").GetString());
        Assert.Contains("<path", File.ReadAllText(plot), StringComparison.Ordinal);
        (await bench.AnalyzeAloneAsync("--method", "fit-2f1f")).Refused("--background");
    }

    [Fact]
    public async Task The_many_line_example_measures_two_species_and_finds_its_cold_layer()
    {
        using var folder = new TempFolder();
        var config = Path.Combine(AppContext.BaseDirectory, "config", "many-lines", "plant.toml");
        (await Wms.RunAsync("simulate", "--config", config, "--out", folder.Root, "--frames", "4")).Succeeded();
        var records = (await Wms.RunAsync("analyze", folder.PathOf("capture.csv"), "--config", config,
            "--background", folder.PathOf("background.csv"), "--format", "jsonl")).Succeeded().Records;

        Assert.Equal(("good", "non_uniform_path"),
            (records[0].GetProperty("status").GetString(), records[1].GetProperty("reasons")[0].GetString()));
        Assert.Equal(0.0005, records[0].GetProperty("mole_fraction").GetProperty("CO").GetDouble(), 1e-6);
    }

    [Fact]
    public void The_reproduced_figures_have_the_values_that_the_docs_give()
    {
        var indexes = PaperFigures.Objective().Panels.SelectMany(panel => panel.Curves)
            .Select(curve => double.Parse(curve.Name[^5..], CultureInfo.InvariantCulture));
        Assert.All(indexes.Zip([3.901, 3.921, 3.917, 3.829, 3.848, 3.844]), pair => Assert.Equal(pair.Item2, pair.Item1, 0.003));

        var at2500K = PaperFigures.NoiseFreeError().Panels[0].Curves.Select(curve => curve.Points[^1].Y);
        Assert.All(at2500K.Zip([-3.6, -4.5, -5.1, 0]), pair => Assert.Equal(pair.Item2, pair.Item1, 0.06));

        var condition = PaperFigures.ConditionNumber().Panels[0].Curves[^1].Points;
        Assert.Equal(1.45, condition.Where(point => point.X < 2.5).MinBy(point => point.Y).X, 0.06);
        Assert.Equal(2.8, condition.Where(point => point.X > 2).MaxBy(point => point.Y).X, 0.11);
    }
}
