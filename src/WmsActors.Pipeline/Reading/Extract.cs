using System.Runtime.CompilerServices;
using WmsActors.Formats.Results;
using WmsActors.Pipeline.History;
using WmsActors.Pipeline.Journal;
using WmsActors.Pipeline.Serialization;

namespace WmsActors.Pipeline.Reading;

/// <summary>The measurements of some paths in a window of time, as far as they were committed when it was made.</summary>
/// <remarks>They come path after path in the order of the journal, which within a run is that of their sequence.</remarks>
public sealed class Extract
{
    private readonly JournalReader _reader;
    private readonly TimeWindow _window;
    private long _dropped;

    private Extract(JournalReader reader, TimeWindow window) => (_reader, _window) = (reader, window);

    /// <summary>Columns for every result that these paths have had.</summary>
    public ResultColumns Columns { get; private set; } = ResultColumns.None;

    public DamageReport Damage { get; } = new();

    /// <summary>How many measurements retention has dropped from the minutes that have been read.</summary>
    public long Dropped => _dropped;

    internal OrderedDictionary<string, PathExtract> Paths { get; } = [];

    public static async Task<Extract> OfAsync(
        JournalReader reader, IEnumerable<string> paths, TimeWindow window, CancellationToken cancellation)
    {
        var extract = new Extract(reader, window);
        await using var session = await reader.ConnectAsync(cancellation);
        var table = await MinuteTable.OpenAsync(session);
        var unexplained = new List<Measured>();
        foreach (var path in paths)
        {
            var extent = await session.ExtentAsync(path);
            List<EventRange> ranges = window == default
                ? [extent]
                : [.. await table.UncoveredAsync(path), .. await table.RangesAsync(path, window.FirstMinute, window.LastMinute)];
            var changes = await session.EventsAsync(path, extent, JournalSession.OnlySettings).ToListAsync(cancellation);
            extract.Paths[path] = new(
                EventRange.Merge(ranges.Select(extent.Within)),
                new(changes.Where(stored => stored.Event is not null)
                    .ToDictionary(stored => stored.Number, stored => ((SettingsChanged)stored.Event!).Settings)));

            // Where the settings are lost, a result tells which columns it needs.
            var lost = changes is [] ? [0] : changes.Where(stored => stored.Event is null).Select(stored => stored.Number);
            foreach (var after in lost)
            {
                unexplained.AddRange(await session.EventsAsync(path, extent with { After = after })
                    .Select(stored => stored.Event).OfType<Measured>().Take(1).ToListAsync(cancellation));
            }
        }

        extract.Columns = unexplained.Aggregate(
            ResultColumns.Of(
                extract.Paths.Values.SelectMany(path => path.Settings.Values).Select(settings => settings.Retrieval)),
            (columns, measured) => columns.With(measured.Result));
        return extract;
    }

    /// <summary>The results as they were journaled.</summary>
    /// <param name="progress">Told the share that is done, from 0 to 1.</param>
    public IAsyncEnumerable<ResultRecord> RecordsAsync(Action<double>? progress, CancellationToken cancellation) =>
        SelectAsync(Depth.ResultOnly, (path, page) => page.Select(measured => measured.ToRecord(path)), progress, cancellation);

    /// <param name="work">Called for several pages at once, each of one path's measurements.</param>
    internal async IAsyncEnumerable<T> SelectAsync<T>(
        Depth depth, Func<string, List<Measured>, IEnumerable<T>> work, Action<double>? progress,
        [EnumeratorCancellation] CancellationToken cancellation)
    {
        var ranges = Paths.SelectMany(path => path.Value.Ranges.Select(range => (Path: path.Key, Range: range))).ToList();
        var (done, total) = (0.0, ranges.Sum(one => one.Range.Length));
        await foreach (var (length, items) in _reader.ReadAsync(
            ranges, depth, page => (page.Range.Length, work(page.Path, Sift(page)).ToList()), cancellation))
        {
            foreach (var item in items)
                yield return item;
            progress?.Invoke((done += length) / total);
        }
    }

    /// <summary>The first measurement of the extract among these events of a path.</summary>
    internal async Task<Measured?> FirstAsync(string path, EventRange among, CancellationToken cancellation) => await _reader
        .ReadAsync(Paths[path].Ranges.Select(range => (path, range.Within(among))), Depth.ResultOnly,
            page => InWindow(page).FirstOrDefault(), cancellation)
        .FirstOrDefaultAsync(first => first is not null, cancellation);

    private List<Measured> Sift(EventPage page)
    {
        foreach (var stored in page.Events)
        {
            if (stored.Event is null)
                Damage.Add(page.Path, stored.DescribeDamage());
            else if (stored.Event is MeasurementsDropped { Stretch: var stretch } && _window.Touches(stretch.From, stretch.To))
                Interlocked.Add(ref _dropped, stretch.Count);
        }

        return [.. InWindow(page)];
    }

    private IEnumerable<Measured> InWindow(EventPage page) =>
        page.Events.Select(stored => stored.Event).OfType<Measured>().Where(measured => _window.Contains(measured.Time));
}

/// <param name="Ranges">The events that hold all its measurements, and some others.</param>
/// <param name="Settings">All that the path has had, by the number of their event.</param>
internal sealed record PathExtract(List<EventRange> Ranges, SortedList<long, PathSettings> Settings);
