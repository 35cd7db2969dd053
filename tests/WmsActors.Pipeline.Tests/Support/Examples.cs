using WmsActors.Pipeline.Journal;
using WmsActors.Pipeline.Outbox;
using WmsActors.Pipeline.Serialization;
using WmsActors.Plant;
using WmsActors.Plant.Model;
using WmsActors.Spectroscopy.Observations;
using WmsActors.Spectroscopy.Retrieval;

namespace WmsActors.Pipeline.Tests.Support;

/// <summary>Small plants and entries to test with.</summary>
internal static class Examples
{
    public static readonly DateTimeOffset Noon = new(2026, 1, 5, 12, 0, 0, TimeSpan.Zero);

    /// <summary>Only a hang waits this long.</summary>
    public static readonly TimeSpan Patience = TimeSpan.FromSeconds(90);

    private static readonly StationPlan Furnace = BuiltInPlant.Load().Stations[0];

    public static PathSettings Settings { get; } = Station("rack").JournalSettingsFor(Station("rack").Paths[0]);

    public static GasResult Good { get; } = new(RetrievalMethod.Refined, ResultStatus.Good, [], 1000, 0.2, [], 1, []);

    /// <summary>The built-in lasers at a quarter of the samples, with paths NAME-0 and NAME-1 at a steady 1000 K.</summary>
    public static StationPlan Station(string name) => Furnace with
    {
        Name = name,
        Layout = Furnace.Layout with { SampleRateHz = 250_000, ScanHz = 50, ModulationHz = 5000 },
        AverageFrames = 1,
        Paths = [new($"{name}-0", 20, 1), new($"{name}-1", 20, 1)],
    };

    public static RunStarted Run(string name, double startS = 0, string node = "a") =>
        new(name, Noon.AddSeconds(startS), "rack", node, true);

    /// <summary>Observations last a second each, from the start of their run.</summary>
    public static ObservedEntry Observed(this RunStarted run, long sequence) =>
        new(run, sequence, run.Time.AddSeconds(sequence - 1), run.Time.AddSeconds(sequence), 0, new Observation(1, 0, []));

    public static IEnumerable<OutboxEntry> Observed(this RunStarted run, int first, int last) =>
        Enumerable.Range(first, last - first + 1).Select(sequence => run.Observed(sequence));

    public static InterruptedEntry Interrupted(this RunStarted run, long afterSequence, string cause) =>
        new(run, new(run.Run, afterSequence, run.Time.AddSeconds(afterSequence), cause, ""));

    public static string Describe(OutboxEntry entry) => entry is InterruptedEntry { Interruption: var interruption }
        ? $"{interruption.Cause} after {interruption.AfterSequence}"
        : $"{((ObservedEntry)entry).Sequence}";
}
