using System.Text.Json;
using WmsActors.Pipeline.Journal;
using WmsActors.Plant;

namespace WmsActors.Record.Tests.Support;

/// <summary>A journal that <c>wms run</c> wrote in two runs, between which the method changed.</summary>
public sealed class RecordedPlant : IAsyncLifetime, IDisposable
{
    /// <summary>Its true pressure is 1.3 atm, and its name is a formula to a spreadsheet.</summary>
    public const string Duct = "=duct";

    private const string Plant = """
        [[station]]
        name = "rack"
        sample_rate_hz = 250000
        scan_hz = 50
        modulation_hz = 5000
        scans_per_laser = 2
        settling_scans = 1
        dark_ms = 10
        method = "refined"
        laser = [
          { name = "h2o-7185", lines = "h2o-7185.csv", center_per_cm = 7185.597, scan_depth_per_cm = 0.15, modulation_depth_per_cm = 0.131 },
          { name = "h2o-7444", lines = "h2o-7444.csv", center_per_cm = 7444.361, scan_depth_per_cm = 0.15, modulation_depth_per_cm = 0.127 },
        ]
        path = [
          { name = "cell", length_cm = 20, pressure_atm = 1.0 },
          { name = "=duct", length_cm = 30, pressure_atm = 1.0, simulate = { pressure_atm = 1.3 } },
          { name = "dark", length_cm = 30, pressure_atm = 1.0, simulate = { blocked_from_s = 0 } },
        ]

        """;

    private readonly TempFolder _folder = new();

    public string Data => _folder.PathOf("data");

    public List<string> Printed { get; } = [];

    internal PathSettings Settings { get; private set; } = null!;

    /// <summary>Good measurements under <see cref="Settings"/>, each with noise of its own.</summary>
    internal List<Measured> Good { get; private set; } = [];

    internal Measured Blocked { get; private set; } = null!;

    public async Task InitializeAsync()
    {
        foreach (var lines in BuiltInPlant.FileNames.Where(file => file != BuiltInPlant.FileName))
        {
            using var reader = new StreamReader(BuiltInPlant.Open(lines));
            _folder.Write(lines, await reader.ReadToEndAsync());
        }

        Printed.AddRange((await RunAsync(Data, PlantFile())).Lines);
        Printed.AddRange((await RunAsync(Data, PlantFile(("refined", "even-harmonics")))).Lines);

        await using var journal = await JournalReader.OpenAsync(JournalDatabase.InDirectory(Data), default);
        var cell = await journal.EventsAsync("cell").Select(stored => stored.Event).ToListAsync();
        Settings = cell.OfType<SettingsChanged>().First().Settings;
        Good = [.. cell.OfType<Measured>().Take(3)];
        Blocked = await journal.EventsAsync("dark").Select(stored => stored.Event).OfType<Measured>().FirstAsync();
    }

    public Task DisposeAsync() => Task.CompletedTask;

    public void Dispose() => _folder.Dispose();

    /// <summary>Writes the plant file with some of its text replaced.</summary>
    public string PlantFile(params (string Old, string New)[] changes) => _folder.Write(
        $"{Guid.NewGuid():N}.toml",
        changes.Aggregate(Plant, (text, change) => text.Contains(change.Old, StringComparison.Ordinal)
            ? text.Replace(change.Old, change.New, StringComparison.Ordinal)
            : throw new ArgumentException($"The plant has no '{change.Old}'.")));

    /// <summary>Three measurements on each path.</summary>
    internal static async Task<Outcome> RunAsync(string data, string plant) =>
        (await Wms.RunAsync(
            "run", "--config", plant, "--data", data, "--duration", "300ms", "--format", "jsonl", "--http", "off")).Succeeded();

    internal Task<Outcome> WmsAsync(params string[] arguments) => Wms.RunAsync([.. arguments, "--data", Data]);

    internal async Task<JsonElement[]> RecordsAsync(params string[] arguments) =>
        (await WmsAsync([.. arguments, "--format", "jsonl"])).Succeeded().Records;
}

[CollectionDefinition(nameof(RecordedPlant))]
public sealed class SharedRecording : ICollectionFixture<RecordedPlant>;

internal static class Json
{
    public static double Number(this JsonElement record, params string[] names) =>
        names.Aggregate(record, (element, name) => element.GetProperty(name)).GetDouble();

    public static string? Text(this JsonElement record, string name) => record.GetProperty(name).GetString();
}
