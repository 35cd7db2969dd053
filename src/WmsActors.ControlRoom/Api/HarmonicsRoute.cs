using System.Collections.Concurrent;
using System.ComponentModel;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Routing;
using WmsActors.Formats.Results;
using WmsActors.Formats.Text;
using WmsActors.Pipeline;
using WmsActors.Pipeline.Live;
using WmsActors.Spectroscopy.Observations;
using WmsActors.Spectroscopy.Retrieval;

namespace WmsActors.ControlRoom.Api;

/// <summary>The harmonic profiles of a path's latest measurement, with the refined fit.</summary>
internal sealed class HarmonicsRoute(PlantNode node)
{
    // The board keeps one record for each measurement, so that stands for its event.
    private readonly ConcurrentDictionary<string, (ResultRecord? Of, HarmonicsShape Shape)> _lastOfPath = [];

    public void Map(IEndpointRouteBuilder routes) => routes
        .MapGet("/api/harmonics", ([Description("The path's name.")] string? path, CancellationToken cancellation) =>
            GetAsync(node.Board.Named(path), cancellation))
        .Described("getHarmonics", "The harmonics of a path's latest measurement, and their fit.");

    /// <summary>Each measurement is read and fitted once, however many ask for it.</summary>
    public async Task<HarmonicsShape> GetAsync(PathView view, CancellationToken cancellation)
    {
        if (!_lastOfPath.TryGetValue(view.Path, out var last) || !ReferenceEquals(last.Of, view.Latest))
        {
            var latest = await node.LatestObservationAsync(view.Path, cancellation)
                ?? throw new ApiProblem(404, $"Path {Wording.Quoted(view.Path)} has no measurement yet.");
            var scanHz = node.Board.Plant.Stations.First(station => station.Name == view.Station).Layout.ScanHz;
            _lastOfPath[view.Path] = last = (view.Latest, Describe(latest, view.IsStale, scanHz));
        }

        return last.Shape with { Stale = view.IsStale };
    }

    private static HarmonicsShape Describe(LatestObservation latest, bool isStale, double scanHz)
    {
        var (record, observation, settings) = latest;

        // What failed is shown as it was seen. Fitting it again would only fail again, and slowly.
        var fits = record.Result.Status.IsValid() ? GasRetrieval.FitProfiles(observation, settings) : [];
        return new(record.Path, record.Time?.UtcDateTime, record.Run, record.Sequence, isStale, record.Simulated,
        [
            .. observation.Lasers.Select((laser, index) =>
                Describe(settings.Lasers[index].Name, laser, fits.IsEmpty ? [] : fits[index], scanHz)),
        ]);
    }

    private static LaserProfilesShape Describe(
        string name, LaserObservation laser, ImmutableArray<ImmutableArray<double>> fit, double scanHz)
    {
        float[] times = [.. laser.Grid.Steps().Select(step => (float)(1000 * laser.Grid.TimeOf(step) / scanHz))];
        return new(name, times,
        [
            .. laser.Harmonics.Select((profile, index) => new ProfileShape(
                profile.Order, [.. times.Select((_, point) => Finite(profile[point]))],
                index < fit.Length ? [.. fit[index].Select(Finite)] : null)),
        ]);
    }

    private static float? Finite(double value) => float.IsFinite((float)value) ? (float)value : null;
}

internal sealed record HarmonicsShape(
    string Path, DateTime? Time, string Run, long Sequence, bool Stale, bool Simulated, LaserProfilesShape[] Lasers);

internal sealed record LaserProfilesShape(
    string Name, [property: Description("The time in the scan of each point.")] float[] ScanMs, ProfileShape[] Harmonics);

[Description("One even harmonic in units of absorbance. The fit is null where there is none.")]
internal sealed record ProfileShape(int Order, float?[] Measured, float?[]? Fit);
