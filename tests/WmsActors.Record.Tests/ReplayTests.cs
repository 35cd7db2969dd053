using WmsActors.Pipeline.Journal;

namespace WmsActors.Record.Tests;

[Collection(nameof(RecordedPlant))]
public sealed class ReplayTests(RecordedPlant plant)
{
    [Theory]
    [InlineData("jsonl")]
    [InlineData("csv")]
    public async Task With_no_options_it_gives_the_very_records_of_export_across_a_restart_and_a_change_of_settings(string format)
    {
        var file = Path.Combine(plant.Data, SqliteJournal.FileName);
        var before = File.ReadAllBytes(file);

        var replayed = (await plant.WmsAsync("replay", "--format", format)).Succeeded();

        Assert.Equal((await plant.WmsAsync("export", "--format", format)).Out, replayed.Out);
        Assert.All(["refined", "even-harmonics", "failure"], word => Assert.Contains(word, replayed.Out));
        Assert.Equal(format == "csv" ? 19 : 18, replayed.Lines.Length);
        Assert.Equal(before, File.ReadAllBytes(file));
        if (format == "jsonl")
            Assert.Equal(plant.Printed.Order(), replayed.Lines.Order());
    }

    [Fact]
    public async Task A_doubled_length_halves_the_mole_fraction()
    {
        var stored = (await plant.RecordsAsync("export", "--path", "cell"))[..3];

        var replayed = await plant.RecordsAsync(
            "replay", "--path", "cell", "--config", plant.PlantFile(("length_cm = 20", "length_cm = 40")));

        Assert.All(stored.Zip(replayed), pair =>
        {
            Assert.Equal(
                0.5, pair.Item2.Number("mole_fraction", "H2O") / pair.Item1.Number("mole_fraction", "H2O"), tolerance: 0.002);
            Assert.Equal(pair.Item1.Number("temperature_k"), pair.Item2.Number("temperature_k"), tolerance: 2);
        });
    }

    [Fact]
    public async Task A_corrected_pressure_recovers_the_truth_of_the_simulator()
    {
        var corrected = plant.PlantFile(
            ("pressure_atm = 1.0, simulate = { pressure_atm", "pressure_atm = 1.3, simulate = { pressure_atm"));

        var stored = await plant.RecordsAsync("export", "--path", RecordedPlant.Duct);
        var replayed = await plant.RecordsAsync("replay", "--path", RecordedPlant.Duct, "--config", corrected);

        Assert.True(stored[0].Number("mole_fraction", "H2O") > 0.06);
        Assert.Equal(6, replayed.Length);
        Assert.All(replayed, record =>
        {
            Assert.Equal(0.05, record.Number("mole_fraction", "H2O"), tolerance: 0.0005);
            Assert.Equal(1000, record.Number("temperature_k"), tolerance: 5);
        });
    }

    [Fact]
    public async Task The_comparison_sums_up_what_the_records_show()
    {
        string[] lorentz = ["replay", "--method", "lorentz", "--path", "cell"];
        var (stored, replayed) = (await plant.RecordsAsync("export", "--path", "cell"), await plant.RecordsAsync(lorentz));
        var differences = replayed.Zip(stored, (now, was) => now.Number("temperature_k") - was.Number("temperature_k")).ToList();

        var row = (await plant.RecordsAsync([.. lorentz, "--compare"])).Single(one => one.Text("quantity") == "temperature_k");

        Assert.All(replayed, record => Assert.Equal("lorentz", record.Text("method")));
        Assert.Equal(differences.Average(), row.Number("mean_difference"), tolerance: 1e-9);
        Assert.Equal(differences.MaxBy(Math.Abs), row.Number("largest_difference"));
        Assert.Equal(stored.Zip(replayed).Count(pair => pair.Item1.Text("status") != pair.Item2.Text("status")),
            row.Number("status_changed"));
        Assert.Contains(
            "dark (simulated): 6 measurements, 0 with another status", (await plant.WmsAsync("replay", "--compare")).Out);
    }

    [Theory]
    [InlineData("scan_hz = 50", "scan_hz = 25", "scan_hz was 50, not 25")]
    [InlineData("dark_ms = 10", "dark_ms = 10\naverage_frames = 2", "average_frames was 1, not 2")]
    [InlineData("dark_ms = 10", "dark_ms = 10\norders = [2, 4, 12]", "and not 12")]
    [InlineData("  { name = \"h2o-7444\"", "  # { name = \"h2o-7444\"", "other lasers")]
    [InlineData("\"h2o-7444.csv\", center_per_cm = 7444.361", "\"h2o-7185.csv\", center_per_cm = 7185.597", "never reached")]
    [InlineData("\"dark\"", "\"light\"", "no path of that name")]
    public async Task Settings_that_the_observations_cannot_serve_are_refused_before_any_output(
        string old, string changed, string reason)
    {
        var config = plant.PlantFile((old, changed), ("length_cm = 20,", "length_cm = 20, temperature_k = 1000,"),
            ("length_cm = 30,", "length_cm = 30, temperature_k = 1000,"));

        var outcome = await plant.WmsAsync("replay", "--config", config);

        outcome.Refused("cannot be replayed", reason);
        Assert.Empty(outcome.Out);
    }

    [Fact]
    public async Task Other_timing_outside_the_window_is_no_obstacle()
    {
        using var journal = await MadeJournal.EmptyAsync(plant);
        await journal.MeasureAsync(MadeJournal.Run("a", MadeJournal.Noon), 1, 2);
        var averaged = await BulkPath.RecoverAsync(
            journal.Database, "cell", plant.Settings with { Digest = "other", AverageFrames = 2 });
        var later = MadeJournal.Run("b", MadeJournal.Noon.AddSeconds(30));
        await averaged.AppendAsync([(new Pipeline.Outbox.ObservedEntry(
            later, 1, later.Time, later.Time, 0, plant.Good[0].Observation), plant.Good[0].Result)]);
        string[] replay = ["replay", "--config", plant.PlantFile()];

        (await journal.WmsAsync(replay)).Refused("2026-01-05T12:00:30.000Z", "average_frames was 2");
        Assert.Equal("a1 a2", MadeJournal.Names((await journal.JsonAsync([.. replay, "--to", "2026-01-05T12:00:30Z"])).Records));
    }

    [Theory]
    [InlineData("replay --method fit-2f1f", "needs the samples")]
    [InlineData("replay --path cel", "Did you mean 'cell'?")]
    [InlineData("export --from -2", "such as -2h")]
    [InlineData("export --from -1h --to -2h", "--from is after --to")]
    [InlineData("export --format parquet", "--out FILE")]
    [InlineData("export --out somewhere/journal.db-wal", "keeps its data in")]
    [InlineData("export --events --history", "Give one of them")]
    [InlineData("export --history --step 90s", "whole minutes")]
    [InlineData("export --step 1h", "is for --history")]
    public async Task A_bad_option_is_refused(string arguments, string expected) =>
        (await plant.WmsAsync(arguments.Split(' '))).Refused(expected);
}
