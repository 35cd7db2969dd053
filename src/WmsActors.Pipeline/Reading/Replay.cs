using WmsActors.Formats;
using WmsActors.Formats.Results;
using WmsActors.Pipeline.Journal;
using WmsActors.Pipeline.Serialization;
using WmsActors.Plant.Model;
using WmsActors.Spectroscopy.Observations;
using WmsActors.Spectroscopy.Retrieval;

namespace WmsActors.Pipeline.Reading;

/// <summary>A measurement's result as journaled, and as computed again.</summary>
public sealed record Replayed(GasResult Stored, ResultRecord Record);

/// <summary>Computes results again from the stored observations, on all cores.</summary>
public sealed class Replay
{
    private readonly Extract _extract;
    private readonly Dictionary<(string Path, long SettingsEvent), RetrievalSettings> _settings;

    private Replay(Extract extract, Dictionary<(string, long), RetrievalSettings> settings) =>
        (_extract, _settings) = (extract, settings);

    public ResultColumns Columns => ResultColumns.Of(_settings.Values);

    /// <param name="plant">The settings to use instead of those journaled with each measurement.</param>
    /// <param name="method">The method to use instead of the one in the settings.</param>
    /// <exception cref="InputException">Some observation of the extract cannot serve them.</exception>
    public static async Task<Replay> PrepareAsync(
        Extract extract, PlantPlan? plant, RetrievalMethod? method, CancellationToken cancellation)
    {
        if (method == RetrievalMethod.Fit2f1f)
            throw new InputException(
                "fit-2f1f needs the samples, and a journal keeps only their harmonics. Choose another --method.");

        var planned = plant?.Stations.SelectMany(
            station => station.Paths.Select(path => (path.Name, station.JournalSettingsFor(path)))).ToDictionary();
        var usable = new Dictionary<(string, long), RetrievalSettings>();
        foreach (var (path, (_, history)) in extract.Paths)
        {
            foreach (var (index, (number, stored)) in history.Index())
            {
                var wanted = planned is null ? stored : planned.GetValueOrDefault(path);
                if (wanted is not null && method is { } chosen)
                    wanted = wanted with { Retrieval = wanted.Retrieval with { Method = chosen } };

                var obstacle = wanted is null
                    ? "the plant file has no path of that name"
                    : SettingsComparison.Obstacle(stored, wanted);
                var inForce = new EventRange(number, index + 1 < history.Count ? history.Keys[index + 1] : long.MaxValue);
                if (obstacle is null)
                {
                    usable[(path, number)] = wanted!.Retrieval;
                }
                else if (await extract.FirstAsync(path, inForce, cancellation) is { } first)
                {
                    throw new InputException(
                        $"path {path}: the observations from {ResultJson.TimeText(first.Time)} cannot be replayed so: "
                        + $"{obstacle}. Change the settings, or leave them out with --path, --from or --to.");
                }
            }
        }

        return new(extract, usable);
    }

    /// <param name="progress">Told the share that is done, from 0 to 1.</param>
    public IAsyncEnumerable<Replayed> RunAsync(Action<double>? progress, CancellationToken cancellation) => _extract.SelectAsync(
        Depth.Whole,
        (path, measurements) =>
            measurements.AsParallel().AsOrdered().Select(measured => Recompute(path, measured)).OfType<Replayed>(),
        progress,
        cancellation);

    /// <summary>What a running path makes of an observation, also of one that the solver throws on.</summary>
    internal static GasResult Solve(Observation observation, RetrievalSettings settings)
    {
        try
        {
            return GasRetrieval.Solve(observation, settings);
        }
        catch (Exception)
        {
            return GasRetrieval.Failed(settings, Reasons.SolverError);
        }
    }

    private Replayed? Recompute(string path, Measured measured)
    {
        if (_settings.TryGetValue((path, measured.SettingsEvent), out var settings))
        {
            // A live pressure stands, unless it is the pressure that the other plant file corrects.
            if (settings.PressureAtm == _extract.Paths[path].Settings[measured.SettingsEvent].Retrieval.PressureAtm)
                settings = settings.At(measured.LivePressureAtm);
            return new(measured.Result, measured.ToRecord(path) with { Result = Solve(measured.Observation, settings) });
        }

        _extract.Damage.Add(
            path, $"measurement {measured.Sequence} of run {measured.Run} has lost its settings, event {measured.SettingsEvent}");
        return null;
    }
}
