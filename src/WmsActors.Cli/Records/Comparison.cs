using WmsActors.Cli.Shell;
using WmsActors.Formats.Results;
using WmsActors.Formats.Tables;
using WmsActors.Formats.Text;
using WmsActors.Pipeline.Reading;

namespace WmsActors.Cli.Records;

/// <summary>How one path's replayed results differ from those in the journal.</summary>
internal sealed class Comparison(string path, IEnumerable<Quantity> quantities)
{
    private readonly Difference[] _differences =
        [.. quantities.Where(quantity => !quantity.IsScatter).Select(quantity => new Difference(quantity))];
    private long _measurements, _statusChanged;
    private bool _simulated;

    /// <summary>Outside programs are written against these names.</summary>
    public static ImmutableArray<Column<(Comparison Path, Difference Of)>> Columns { get; } =
    [
        new("path", row => row.Path.Name),
        new("measurements", row => row.Path._measurements),
        new("status_changed", row => row.Path._statusChanged),
        new("quantity", row => row.Of.Name),
        new("compared", row => row.Of.Count),
        new("stored_mean", row => row.Of.StoredMean),
        new("replayed_mean", row => row.Of.ReplayedMean),
        new("mean_difference", row => row.Of.Mean),
        new("largest_difference", row => row.Of.Largest),
        new("simulated", row => row.Path._simulated),
    ];

    public IEnumerable<(Comparison Path, Difference Of)> Rows => _differences.Select(difference => (this, difference));

    private string Name => path;

    public static async Task<List<Comparison>> OfAsync(IAsyncEnumerable<Replayed> all, ResultColumns columns)
    {
        var paths = new List<Comparison>();
        await foreach (var (stored, record) in all)
        {
            if (paths is [] || paths[^1].Name != record.Path)
                paths.Add(new(record.Path,
                    columns.Quantities().Where(quantity => !quantity.Name.Contains(".harmonics.", StringComparison.Ordinal))));

            var path = paths[^1];
            path._measurements++;
            path._statusChanged += stored.Status == record.Result.Status ? 0 : 1;
            path._simulated |= record.Simulated;
            foreach (var difference in path._differences)
                difference.Add(new(stored, record));
        }

        return paths;
    }

    /// <summary>For people: rounded, and without what the path does not measure.</summary>
    public void WriteTable(TextWriter output)
    {
        var shown = _differences.Where(difference => difference.Count > 0).ToList();
        var width = shown.Select(difference => difference.Name.Length).Append(0).Max();
        void WriteRow(string name, params IEnumerable<string> cells) =>
            output.WriteLine(
                $"  {Terminal.Printable(name).PadRight(width)}{string.Concat(cells.Select(cell => cell.PadLeft(14)))}");

        output.WriteLine($"{Terminal.Printable(path)}{(_simulated ? " (simulated)" : "")}: "
            + $"{Wording.Count(_measurements, "measurement")}, {_statusChanged} with another status");
        if (shown.Count > 0)
            WriteRow("", "Compared", "Stored mean", "Replayed mean", "Difference", "Largest");
        foreach (var one in shown)
            WriteRow(one.Name, $"{one.Count}", $"{one.StoredMean:G6}", $"{one.ReplayedMean:G6}", $"{one.Mean:G3}",
                $"{one.Largest:G3}");
    }

    /// <summary>Replayed less stored, over the measurements in which both have the quantity.</summary>
    internal sealed class Difference(Quantity quantity)
    {
        private double _storedSum, _replayedSum, _sum;

        public string Name => quantity.Name;

        public long Count { get; private set; }

        public double StoredMean => _storedSum / Count;

        public double ReplayedMean => _replayedSum / Count;

        public double Mean => _sum / Count;

        /// <summary>The one of greatest size, with its sign.</summary>
        public double? Largest { get; private set; }

        public void Add(Replayed replayed)
        {
            if (quantity.Of(replayed.Stored) is not { } was || quantity.Of(replayed.Record.Result) is not { } now
                || !double.IsFinite(now - was))
                return;
            (Count, _storedSum, _replayedSum, _sum) = (Count + 1, _storedSum + was, _replayedSum + now, _sum + (now - was));
            Largest = Math.MaxMagnitude(Largest ?? 0, now - was);
        }
    }
}
