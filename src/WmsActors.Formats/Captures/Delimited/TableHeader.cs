using System.Text.RegularExpressions;
using WmsActors.Formats.Text;

namespace WmsActors.Formats.Captures.Delimited;

/// <summary>What the lines above a table say of it: the columns' names and units, and perhaps the sample rate.</summary>
internal sealed partial class TableHeader
{
    private const int MaxSettingLines = 200;
    private const int MaxLabelLength = 200;

    private readonly List<string> _names = [];
    private readonly List<string> _units = [];
    private readonly List<List<string>> _settings;

    public TableHeader(List<PreviewLine> above, List<PreviewLine> data, Dialect dialect, ColumnRole[] roles)
    {
        var width = Array.FindLastIndex(roles, role => role is ColumnRole.Signal) + 1;
        List<string> Cells(PreviewLine line) =>
            HeaderCells(line.IsComment ? line.Bytes.AsSpan().TrimStart("#%!/ "u8) : line.Bytes, dialect, width)
                .ConvertAll(cell => cell[..Math.Min(cell.Length, MaxLabelLength)]);

        var beside = data.Take(MaxSettingLines)
            .Select(line => Cells(line).Take(Array.IndexOf(roles, ColumnRole.Signal)).TakeWhile(cell => cell is not "").ToList());
        _settings = [.. above.TakeLast(MaxSettingLines).Select(Cells), .. roles[0] == ColumnRole.Ignored ? beside : []];

        // A remark names the columns only where no plain line does.
        var plain = above.FindAll(line => !line.IsComment).TakeLast(2).Select(Cells).ToList();
        var remarks = above.TakeLast(2).Select(Cells).ToList();
        var rows = plain is [.., var lastPlain] && (lastPlain.Count >= width || !above[^1].IsComment) ? plain : remarks;
        if (rows is [var upper, var lower] && IsUnitRow(lower.Take(width)) && upper.Count >= width - 1 && !IsSetting(upper))
            (_names, _units) = (upper, lower);
        else if (rows is [.., var last] && !IsSetting(last) && (rows == plain ? 2 * last.Count >= width : last.Count == width)
            && !(roles[0] == ColumnRole.Unused && last is [not "", ..]))
            _names = last;

        // R leaves out the name above its row numbers.
        if (width > 1 && _names.Count == width - 1 && roles[0] == ColumnRole.Signal
            && data[0].Bytes is [(byte)'"', (byte)'1', (byte)'"', ..])
            _names = ["", .. _names];
    }

    public string NameOf(int column) => _names.ElementAtOrDefault(column) ?? "";

    public string? UnitOf(int column) => _units.ElementAtOrDefault(column) is { Length: > 0 } unit ? unit.Trim('(', ')', '[', ']')
        : Labels.UnitIn(NameOf(column)) ?? (Labels.IsUnit(NameOf(column)) && NameOf(column).Length > 1 ? NameOf(column) : null);

    /// <summary>The columns with the stated interval, and with a name of its own for each signal.</summary>
    public IEnumerable<Column> Completed(Column[] columns)
    {
        var signals = Enumerable.Range(0, columns.Length).Where(column => columns[column].Role == ColumnRole.Signal).ToArray();
        var given = signals.Select(NameOf).ToList();
        if (given.Contains("") || given.Distinct().Count() < given.Count)
            given = _settings.Find(row => row.Count == signals.Length + 1 && ChannelKey().IsMatch(row[0])
                && row.Distinct().Count() == row.Count)?[1..] ?? given;

        var (interval, counts) = (StatedInterval(), given.CountBy(name => name).ToDictionary());
        return columns.Select((column, index) => Array.BinarySearch(signals, index) is >= 0 and var signal
            ? column with
            {
                Name = given[signal] is ""
                    ? $"column {index}"
                    : counts[given[signal]] > 1 ? $"{given[signal]} (column {index})" : given[signal],
                StatedInterval = interval,
            }
            : column with { Name = column.Name is "" && column.Role > ColumnRole.Signal ? $"column {index}" : column.Name });
    }

    // Names may have spaces in them even where spaces separate the numbers.
    private static List<string> HeaderCells(ReadOnlySpan<byte> line, Dialect dialect, int width)
    {
        var cells = dialect.Split(line);
        if (dialect != Dialect.Spaces || cells.Count == width)
            return cells;

        var text = TextFile.Decode(line).Trim();
        return new[] { WideGap(), GapBeforeAName() }.Select(gap => gap.Split(text).ToList())
            .FirstOrDefault(split => split.Count == width)
            ?? [text.Trim('"')];
    }

    private static bool IsUnitRow(IEnumerable<string> cells) =>
        cells.Any(Labels.IsUnit) && cells.All(cell => Labels.IsUnit(cell) || Labels.SuggestsAxis(cell) || cell.Length <= 4);

    private static bool IsSetting(List<string> cells) =>
        Setting().IsMatch(string.Join(' ', cells.Take(2))) && !Labels.MeansTime(cells[0]);

    // The value follows its key in the same cell or the next, or stands below it.
    private SampleInterval? StatedInterval()
    {
        for (var row = 0; row < _settings.Count; row++)
        {
            for (var column = 0; column < Math.Min(_settings[row].Count, 32); column++)
            {
                string?[] places =
                    [_settings[row].ElementAtOrDefault(column + 1),
                        _settings.ElementAtOrDefault(row + 1)?.ElementAtOrDefault(column)];
                if (places.Select(value => Setting().Match($"{_settings[row][column]} {value}"))
                    .FirstOrDefault(match => match.Success) is { } found)
                    return IntervalIn(found);
            }
        }

        return null;
    }

    private static SampleInterval? IntervalIn(Match setting)
    {
        var number = System.Text.Encoding.ASCII.GetBytes(setting.Groups["number"].Value);
        var unit = setting.Groups["unit"].Captures.LastOrDefault()?.Value ?? "";
        var scale = unit switch
        {
            ['k' or 'K', _, ..] => 1e3,
            ['M' or 'm', _, ..] when setting.Groups["rate"].Success => 1e6,
            ['G' or 'g', _, ..] => 1e9,
            _ => Labels.SecondsPer(unit) ?? 1,
        };
        if (!Dialect.TryNumber(number, out var value))
            return null;

        // Settings are shown to a few digits.
        var seconds = setting.Groups["rate"].Success ? 1 / (value * scale) : value * scale;
        return SampleInterval.Of(seconds, 0.005 * seconds) is { } interval
            ? interval with { UnitIsStated = unit is not "" || setting.Groups["rate"].Success }
            : null;
    }

    [GeneratedRegex(
        @"^(?:(?<rate>sampl(?:e|ing)[ _]?(?:rate|freq(?:uency)?)|fs)"
        + @"|(?:sampl(?:e|ing)|time)[ _]?(?:interval|period|step)|[xt]?[ _]?increment|delta[ _]?[xt]|dt|interval)"
        + @"(?:[ _]?[(\[]?(?<unit>[kmg]?hz|[kmg]?sa?/s|[mnuµ]?s)[)\]]?)?[ :=]+"
        + @"(?<number>[0-9]+(?:[.,][0-9]*)?(?:e[-+]?[0-9]+)?)(?: ?(?<unit>[a-zµ/]+))?\s*(?:$|[ ,;])",
        RegexOptions.IgnoreCase)]
    private static partial Regex Setting();

    [GeneratedRegex("^(?:source|channel|trace)", RegexOptions.IgnoreCase)]
    private static partial Regex ChannelKey();

    [GeneratedRegex(@"\s{2,}|\t")]
    private static partial Regex WideGap();

    [GeneratedRegex(@"\s(?![\s(\[])")]
    private static partial Regex GapBeforeAName();
}
