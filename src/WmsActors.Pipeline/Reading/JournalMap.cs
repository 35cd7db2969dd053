using WmsActors.Formats;
using WmsActors.Pipeline.Journal;
using WmsActors.Pipeline.Live;
using WmsActors.Pipeline.Serialization;
using WmsActors.Plant.Model;
using WmsActors.Spectroscopy.Maps;
using WmsActors.Spectroscopy.Retrieval;

namespace WmsActors.Pipeline.Reading;

/// <summary>A map from the journal.</summary>
/// <param name="Paths">Those that have a place, in the order of <see cref="GasMap.UsedPaths"/>.</param>
/// <param name="Time">When the last of its measurements ended.</param>
public sealed record JournalMap(
    GasMap Map, ImmutableArray<(string Name, MapPath Place)> Paths, DateTimeOffset Time, bool Simulated, DamageReport Damage)
{
    /// <summary>
    /// The map at the end of a window, or of the journal: each path's last measurement, unless it was stale by then.
    /// If the window has a start, the mean of each path's valid measurements in it.
    /// </summary>
    /// <param name="plant">Gives the places, instead of the journal.</param>
    /// <exception cref="InputException">No path has a place, or none has a measurement then.</exception>
    public static async Task<JournalMap> ReadAsync(
        JournalReader reader, IEnumerable<string> paths, TimeWindow window, PlantPlan? plant, CancellationToken cancellation)
    {
        var stated = plant?.Stations.SelectMany(station => station.Paths).ToDictionary(path => path.Name, PathPlace.Of);
        PathPlace? PlaceOf(string path, PathSettings settings) =>
            stated is null ? settings.Place : stated.GetValueOrDefault(path);

        var settingsOf = (await Extract.OfAsync(reader, paths, default, cancellation)).Paths
            .Where(path => path.Value.Settings.Values.Any(settings => PlaceOf(path.Key, settings) is not null))
            .ToDictionary(path => path.Key, path => path.Value.Settings);
        if (settingsOf.Count == 0)
            throw new InputException($"{reader.Database}: no path has a place. Give --config a plant file whose paths have "
                + "from_cm and to_cm.");

        var (last, longestSpan) = await TailsAsync(reader, settingsOf.Keys, cancellation);
        var (end, longest) = (window.To ?? last + TimeSpan.FromMilliseconds(1), StaleAfter(longestSpan));
        var extract = await Extract.OfAsync(reader, settingsOf.Keys, new(window.From ?? end - longest, end), cancellation);
        var means = new OrderedDictionary<string, PathMean>();
        await foreach (var (path, measured) in extract.SelectAsync(
            Depth.Whole, (path, page) => page.Select(measured => (path, measured)), progress: null, cancellation))
        {
            if (settingsOf[path].GetValueOrDefault(measured.SettingsEvent) is not { } settings
                || PlaceOf(path, settings) is not { } place)
                continue;
            var next = new PathMean(new(place.FromCm, place.ToCm, settings.Retrieval), measured);
            if (window.From is not null)
                means[path] = means.GetValueOrDefault(path)?.With(next) ?? next;
            else if (end - measured.Time <= StaleAfter(measured.Span)
                && !(means.GetValueOrDefault(path)?.Last.Time > measured.Time))
                means[path] = next;
        }

        if (means.Count == 0)
            throw new InputException($"{reader.Database}: no path that has a place has a measurement at that time. "
                + "'wms export --history' shows when there are some.");

        // A path without a measurement still sets the map's edges.
        ImmutableArray<(string Name, MapPath Place)> placed = [.. settingsOf.Select(path => (path.Key,
            means.GetValueOrDefault(path.Key)?.Place ?? path.Value.Values
                .Select(settings => PlaceOf(path.Key, settings) is { } place
                    ? new MapPath(place.FromCm, place.ToCm, settings.Retrieval) : null)
                .OfType<MapPath>().Last()))];
        if (placed.Length > Tomography.MaxPaths)
            throw new InputException($"a map takes at most {Tomography.MaxPaths} paths. Choose them with --path.");
        var map = new Tomography(placed.Select(path => path.Place))
            .Reconstruct([.. placed.Select(path => means.GetValueOrDefault(path.Name)?.Result)]);
        return new(map, placed, means.Values.Max(mean => mean.Last.Time), means.Values.Any(mean => mean.Last.Simulated),
            extract.Damage);
    }

    private static TimeSpan StaleAfter(TimeSpan span) => 2 * span + PathView.Allowance;

    // Of the paths' latest measurements, the last time and the longest span.
    private static async Task<(DateTimeOffset? Last, TimeSpan LongestSpan)> TailsAsync(
        JournalReader reader, IEnumerable<string> paths, CancellationToken cancellation)
    {
        await using var session = await reader.ConnectAsync(cancellation);
        (DateTimeOffset? Last, TimeSpan Span) found = default;
        foreach (var path in paths)
        {
            var extent = await session.ExtentAsync(path);
            var tail = extent with { After = Math.Max(0, extent.Last - JournalSession.PageSize) };
            await foreach (var stored in session.EventsAsync(path, tail, depth: Depth.ResultOnly))
            {
                if (stored.Event is Measured { Time: var time, Span: var span })
                    found = (found.Last > time ? found.Last : time, found.Span > span ? found.Span : span);
            }
        }

        return found;
    }

    /// <summary>One path's valid measurements as one result. Areas add in time as they do along the path.</summary>
    private sealed record PathMean(MapPath Place, Measured Last)
    {
        public GasResult Result { get; private init; } = Last.Result;

        private long Count { get; init; } = IsWhole(Last.Result) ? 1 : 0;

        // Measurements from before the path was moved, or its lasers changed, are of something else.
        public PathMean With(PathMean next)
        {
            if (Count == 0 || (Place.FromCm, Place.ToCm) != (next.Place.FromCm, next.Place.ToCm)
                || !Result.Lasers.Select(laser => laser.Name).SequenceEqual(next.Result.Lasers.Select(laser => laser.Name))
                || Result.Species.Length != next.Result.Species.Length)
                return next;
            if (next.Count == 0)
                return this;

            var rescale = next.Result.PressureAtm * next.Place.Settings.LengthCm / (Result.PressureAtm * Place.Settings.LengthCm);
            double? Mean(double? earlier, double? latest) => (earlier * Count + latest) / (Count + 1);
            return next with
            {
                Count = Count + 1,
                Last = Last.Time > next.Last.Time ? Last : next.Last,
                Result = next.Result with
                {
                    Lasers = [.. Result.Lasers.Zip(next.Result.Lasers,
                        (earlier, latest) => latest with { AreaPerCm = Mean(earlier.AreaPerCm * rescale, latest.AreaPerCm) })],
                    Species = [.. Result.Species.Zip(next.Result.Species,
                        (earlier, latest) => latest with { MoleFraction = Mean(earlier.MoleFraction, latest.MoleFraction) })],
                },
            };
        }

        private static bool IsWhole(GasResult result) =>
            result.Status < ResultStatus.Check && !result.Reasons.Contains(Reasons.LaserLost);
    }
}
