using WmsActors.Pipeline.Journal;
using WmsActors.Spectroscopy.Observations;
using WmsActors.Spectroscopy.Retrieval;
using Xunit.Abstractions;

namespace WmsActors.Cluster.Tests;

/// <summary>A checker that cannot fail proves nothing.</summary>
public sealed class CheckerTests(ITestOutputHelper output)
{
    private static readonly DateTimeOffset Noon = new(2026, 1, 5, 12, 0, 0, TimeSpan.Zero);
    private static readonly GapRecorded Gap = new("second", 1, Noon.AddSeconds(3), Noon.AddSeconds(10), GapCauses.NodeLost, 0);
    private static readonly ImmutableList<IPathEvent> Sound = [At("first", 1, 1), At("first", 2, 2), At("first", 3, 3), Gap,
        At("second", 1, 11)];

    [Theory]
    [InlineData("")]
    [InlineData("lost")]
    [InlineData("duplicated")]
    [InlineData("invented")]
    [InlineData("altered")]
    [InlineData("reordered")]
    [InlineData("overlapping")]
    [InlineData("unrecorded")]
    [InlineData("misreported")]
    [InlineData("uncommitted")]
    public void It_names_each_kind_of_damage_and_nothing_else(string damage)
    {
        var journal = damage switch
        {
            "lost" => Sound.RemoveAt(0),
            "duplicated" => Sound.Insert(1, Sound[1]),
            "invented" => Sound.Add(At("second", 2, 12)),
            "altered" => Sound.SetItem(1, At("first", 2, 2) with { Observation = new(9, 0, []) }),
            "reordered" => Sound.Reverse(0, 2),
            "overlapping" => Sound.SetItem(4, At("second", 1, 3)),
            "unrecorded" => Sound.Remove(Gap),
            "misreported" => Sound.Add(Gap with { From = Noon.AddSeconds(2) }),
            _ => Sound,
        };
        var evidence = new Evidence(
            [.. Sound.OfType<Measured>().Select(measured =>
                new Produced(new("cell", measured.Run, measured.Sequence), Checker.Fingerprint(measured.Observation), true))],
            [new("cell", "second", damage == "uncommitted" ? 2 : 1)],
            [.. journal.Select((happened, index) => new Stored("cell", index + 1, happened))]);

        Assert.Equal(damage, string.Join(' ', Kinds(evidence)));
    }

    [ClusterFact]
    public async Task It_finds_rows_that_were_removed_from_a_real_journal_or_copied_in_it()
    {
        await using var cluster = new TestCluster(output);
        await cluster.StartAsync();
        await cluster.CheckAsync();

        await cluster.Postgres.ExecuteAsync("""
            CREATE VIEW early AS SELECT * FROM journal WHERE manifest = 'measured' AND persistence_id = 'path-pinned-1' ORDER BY sequence_number;
            UPDATE journal SET message = (SELECT message FROM early OFFSET 5 LIMIT 1) WHERE ordering = (SELECT ordering FROM early OFFSET 6 LIMIT 1);
            DELETE FROM journal WHERE ordering = (SELECT ordering FROM early OFFSET 2 LIMIT 1)
            """);

        Assert.Superset(
            new HashSet<string> { "broken", "duplicated", "lost", "unrecorded" }, Kinds(await cluster.GatherAsync()).ToHashSet());
    }

    private static IEnumerable<string> Kinds(Evidence evidence) =>
        Checker.Problems(evidence).Select(problem => problem.Split(' ')[0]).Distinct();

    private static Measured At(string run, long sequence, int second) => new(
        run, sequence, Noon.AddSeconds(second), TimeSpan.FromSeconds(1), true, 0, 0, new Observation(1, 0, []),
        new GasResult(RetrievalMethod.Refined, ResultStatus.Good, [], 1000, 1, [], 1, []));
}
