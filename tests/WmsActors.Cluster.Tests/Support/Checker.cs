using System.Security.Cryptography;
using Google.Protobuf;
using WmsActors.Pipeline.Journal;
using WmsActors.Pipeline.Serialization;
using WmsActors.Spectroscopy.Observations;

namespace WmsActors.Cluster.Tests.Support;

internal readonly record struct MeasurementId(string Path, string Run, long Sequence);

/// <summary>An observation that reached an outbox.</summary>
/// <param name="IsDue">False if it is so recent that it may still be on its way.</param>
internal sealed record Produced(MeasurementId Id, string Fingerprint, bool IsDue);

internal sealed record Stored(string Path, long SequenceNr, IPathEvent Event);

/// <param name="Printed">What any node had printed before the journal was read.</param>
internal sealed record Evidence(
    ImmutableList<Produced> Produced, ImmutableList<MeasurementId> Printed, ImmutableList<Stored> Journal)
{
    /// <summary>Each gap as it was last recorded.</summary>
    public IEnumerable<GapRecorded> Gaps => Journal
        .Where(stored => stored.Event is GapRecorded)
        .GroupBy(stored => (stored.Path, ((GapRecorded)stored.Event).Run, ((GapRecorded)stored.Event).BeforeSequence))
        .Select(same => (GapRecorded)same.Last().Event);

    public IEnumerable<T> Events<T>(string? path = null) =>
        Journal.Where(stored => (path ?? stored.Path) == stored.Path).Select(stored => stored.Event).OfType<T>();
}

/// <summary>
/// Compares a journal with what the stations produced. It shares none of the paths' logic, and relies on the nodes having one
/// clock.
/// </summary>
internal static class Checker
{
    public static string Fingerprint(Observation observation) =>
        Convert.ToHexString(SHA256.HashData(observation.ToProto().ToByteArray()));

    /// <summary>Each problem starts with one word for its kind.</summary>
    public static List<string> Problems(Evidence evidence) =>
        [.. Contents(evidence), .. evidence.Journal.GroupBy(stored => stored.Path)
            .SelectMany(path => Order(path.Key, [.. path]).Concat(Coverage(path.Key, [.. path])))];

    private static IEnumerable<string> Contents(Evidence evidence)
    {
        var produced = evidence.Produced.ToDictionary(entry => entry.Id);
        var journaled = evidence.Journal
            .SelectMany(stored => stored.Event is Measured m
                ? new[] { (Id: new MeasurementId(stored.Path, m.Run, m.Sequence), m.Observation) }
                : [])
            .ToLookup(measured => measured.Id, measured => measured.Observation);
        foreach (var copies in journaled)
        {
            if (copies.Count() > 1)
                yield return $"duplicated {copies.Key}";
            if (!produced.TryGetValue(copies.Key, out var source))
                yield return $"invented {copies.Key}";
            else if (copies.Any(observation => Fingerprint(observation) != source.Fingerprint))
                yield return $"altered {copies.Key}";
        }

        foreach (var entry in produced.Values.Where(entry => entry.IsDue && !journaled.Contains(entry.Id)))
            yield return $"lost {entry.Id}";
        foreach (var id in evidence.Printed.Where(id => !journaled.Contains(id)))
            yield return $"uncommitted {id}";
    }

    private static IEnumerable<string> Order(string path, List<Stored> stream)
    {
        if (stream.Where((stored, index) => stored.SequenceNr != index + 1).FirstOrDefault() is { } misplaced)
            yield return $"broken stream of {path} at event {misplaced.SequenceNr}";
        foreach (var run in stream.Select(stored => stored.Event).OfType<Measured>().GroupBy(measured => measured.Run))
        {
            if (!run.Select(measured => measured.Sequence).SequenceEqual(run.Select(measured => measured.Sequence).Order()))
                yield return $"reordered run {run.Key} of {path}";
        }
    }

    private static IEnumerable<string> Coverage(string path, List<Stored> stream)
    {
        var events = stream.ConvertAll(stored => stored.Event);
        var gaps = events.OfType<GapRecorded>().GroupBy(gap => (gap.Run, gap.BeforeSequence))
            .ToDictionary(same => same.Key, same => same.Last());
        var timeline = events.OfType<Measured>()
            .GroupBy(measured => measured.Run)
            .OrderBy(run => run.Min(measured => measured.Time))
            .SelectMany(run => run.OrderBy(measured => measured.Sequence).DistinctBy(measured => measured.Sequence))
            .ToList();
        foreach (var (last, next) in timeline.Zip(timeline.Skip(1)))
        {
            var (gap, start) = (gaps.GetValueOrDefault((next.Run, next.Sequence)), next.Time - next.Span);
            var follows = next.Run == last.Run && next.Sequence == last.Sequence + 1;
            if (next.Run != last.Run && start < last.Time)
                yield return $"overlapping runs {last.Run} and {next.Run} of {path}";
            else if (!follows && gap is null)
                yield return $"unrecorded gap in {path} before {next.Run} {next.Sequence}";
            else if (gap is not null
                && (follows || gap.From != last.Time || gap.To != start || gap.Cause is "" or GapCauses.Lost))
                yield return $"misreported {gap} in {path}, where there is nothing from {last.Time:O} to {start:O}";
        }
    }
}
