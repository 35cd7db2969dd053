using System.Text.RegularExpressions;
using WmsActors.Formats.Text;

namespace WmsActors.Formats.Captures.Delimited;

/// <summary>Works out where a file's table starts and what its columns are. It goes by structure, and knows no makes.</summary>
internal sealed partial class TableFinder
{
    private const int FewestRowsOfData = 3;
    private const int FewestRowsToOverruleAName = 16;

    private readonly string _fileName;
    private readonly Dialect _dialect;
    private readonly List<(PreviewLine Line, CellKind[] Kinds)> _rows;
    private readonly CellKind[] _usual;
    private readonly List<string> _notes = [];

    private TableFinder(List<PreviewLine> lines, Dialect dialect, string fileName)
    {
        (_dialect, _fileName) = (dialect, fileName);
        _rows = lines.ConvertAll(line => (line, line.Kinds(dialect)));
        _usual = DialectGuess.UsualKinds(lines, dialect);
    }

    public static TableLayout Find(Preview preview, string name)
    {
        var lines = preview.Lines.FindAll(line => !line.IsComment);
        var dialect = DialectGuess.For(lines)
            ?? throw new InputException(
                $"{name}: there are no samples in it: no column of numbers was found in its first "
                + $"{Wording.Count(preview.Lines.Count, "line")}.");
        if (dialect.Separator == ',' && DialectGuess.HasOneColumnWithDecimalCommas(lines, name))
            dialect = Dialect.Spaces;
        return new TableFinder(lines, dialect, name).Find(preview);
    }

    private TableLayout Find(Preview preview)
    {
        if (_usual.Length > 2 * Capture.MaxChannels)
            throw new InputException(
                $"{_fileName}: the table has {_usual.Length} columns, and the limit is {Capture.MaxChannels} channels.");

        var first = FirstDataRow();
        var data = _rows.Skip(first).Where(row => Fits(row.Kinds)).ToList();
        if (_usual[0] == CellKind.Text && 2 * data.Count < _rows.Count)
            throw new InputException($"{_fileName}: there are no samples in it, only text with a few numbers.");
        if (first > 0 && IsSpoiledData(_rows[first - 1]))
        {
            var spoiled = _rows[first - 1].Line;
            throw new InputException(
                $"{_fileName}:{spoiled.Number}: {Wording.Quoted(TextFile.Decode(spoiled.Bytes))} is neither a header nor a row "
                + "of numbers. Mend or remove the row.");
        }

        var above = preview.Lines.FindAll(line => line.Number < data[0].Line.Number);
        var roles = Enumerable.Range(0, Math.Min(data.Max(row => row.Kinds.Length), 2 * Capture.MaxChannels))
            .Select(column => RoleOf(column, data)).ToArray();
        var lines = data.ConvertAll(row => row.Line);
        var header = new TableHeader(above, lines, _dialect, roles);
        var columns = roles.Select((role, column) => new Column(role, header.NameOf(column), header.UnitOf(column))).ToArray();
        RefuseSplitDecimals(above, lines);
        MarkAxes(columns, lines);
        RefuseMixedDecimalMarks(columns, lines);

        var clock = Array.FindIndex(columns, column => column.Role == ColumnRole.Clock);
        return new(_dialect, lines[0].Number, [.. header.Completed(columns)])
        {
            HeaderLines = [.. above.TakeLast(100).Select(line => line.Bytes)],
            Start = clock < 0 ? null : Clock.Moment(lines[0].Cell(_dialect, clock)),
            Notes = [.. _notes],
        };
    }

    private static CellKind At(CellKind[] kinds, int column) => column < kinds.Length ? kinds[column] : CellKind.Empty;

    private bool Fits(CellKind[] kinds)
    {
        // A label just before the numbers, where the data has none, makes the row a setting for each channel.
        var before = Array.IndexOf(_usual, CellKind.Number) - 1;
        if (before >= 0 && _usual[before] == CellKind.Empty && At(kinds, before) == CellKind.Text)
            return false;

        var found = false;
        for (var column = 0; column < _usual.Length; column++)
        {
            if (_usual[column] is not (CellKind.Number or CellKind.Clock) || At(kinds, column) == CellKind.Empty)
                continue;
            if (kinds[column] != _usual[column])
                return false;
            found = true;
        }

        return found;
    }

    // A preamble may have a row or two of bare numbers, but a header then follows. One bad cell does not make a header:
    // the data starts before it, and reading will refuse it.
    private int FirstDataRow()
    {
        var first = _rows.FindIndex(row => Fits(row.Kinds));
        while (true)
        {
            var end = _rows.FindIndex(first, row => !Fits(row.Kinds));
            var next = end < 0 ? -1 : _rows.FindIndex(end, row => Fits(row.Kinds));
            var labelled = _rows[first].Kinds[0] == CellKind.Text || _rows[first].Kinds.Length < _usual.Length;
            if (next < 0 || (end - first >= FewestRowsOfData && !(labelled && IsHeader(_rows[next - 1].Kinds)))
                || _rows[end..next].Sum(row => row.Kinds.Count(kind => kind == CellKind.Text)) < 2)
            {
                return IsNumberedHeader(first) ? first + 1 : first;
            }

            if (!labelled)
                _notes.Add(
                    $"the numbers on line {_rows[first].Line.Number} stand above the header, and are not read as samples.");
            first = next;
        }
    }

    private bool IsHeader(CellKind[] kinds) =>
        kinds.Length >= _usual.Length && kinds.All(kind => kind is CellKind.Text or CellKind.Empty);

    // A first row with a bad cell would otherwise pass for the header, and every sample would be one place early.
    private bool IsSpoiledData((PreviewLine Line, CellKind[] Kinds) row)
    {
        var texts = _dialect.Split(row.Line.Bytes)
            .Where((_, column) => At(_usual, column) == CellKind.Number && At(row.Kinds, column) == CellKind.Text).ToList();
        return row.Kinds.Length == _usual.Length && texts.Count > 0 && texts.TrueForAll(FailedNumber().IsMatch);
    }

    [GeneratedRegex(
        @"^(?:#\S+|n/?a|null|none|err(?:or)?|over|\?+|\*+)$|^[^:=]*\d[.,．]\d+(?:e[-+]?\d+)?\S?$", RegexOptions.IgnoreCase)]
    private static partial Regex FailedNumber();

    // Data frames without column names are saved under the header 0,1,2.
    private bool IsNumberedHeader(int row)
    {
        var cells = _dialect.Split(_rows[row].Line.Bytes);
        var names = cells is ["", ..] ? cells[1..] : cells;
        if (row > 0 || cells.Count < 2 || _rows.Count < 2 || !Fits(_rows[1].Kinds)
            || !names.SequenceEqual(names.Select((_, i) => $"{i}")))
            return false;
        return cells[0] is ""
            || (_rows[1].Line.Bytes.Contains((byte)'.') && !TimeTrack.RisesEvenly(Values(0, _rows.Select(one => one.Line))));
    }

    private ColumnRole RoleOf(int column, List<(PreviewLine Line, CellKind[] Kinds)> data)
    {
        if (At(_usual, column) == CellKind.Clock)
            return ColumnRole.Clock;

        // Numbers that mostly follow a label are settings, written beside the data.
        var filled = data.FindAll(row => At(row.Kinds, column) != CellKind.Empty);
        var labelled = column > 0 && filled.TrueForAll(row => row.Kinds[column - 1] == CellKind.Text);
        return At(_usual, column) == CellKind.Number ? ColumnRole.Signal
            : filled.Count > 0
                && (labelled || !filled.TrueForAll(row => row.Kinds[column] == CellKind.Number)) ? ColumnRole.Ignored
            : At(data[0].Kinds, column) == CellKind.Number ? ColumnRole.Signal
            : ColumnRole.Unused;
    }

    private void MarkAxes(Column[] columns, List<PreviewLine> data)
    {
        var numeric = Enumerable.Range(0, columns.Length).Where(column => columns[column].Role == ColumnRole.Signal).ToArray();
        var leading = !columns.Any(column => column.Role == ColumnRole.Clock);
        double[]? firstTimes = null;
        foreach (var index in numeric)
        {
            var (_, name, unit) = columns[index];
            var named = Labels.MeansTime(name) || Labels.SecondsPer(unit) is not null;
            var hinted = Labels.SuggestsAxis(name);
            var role = ColumnRole.Signal;
            if (!Labels.MeansSignal(name, unit)
                && (named || ((leading || (hinted && name is not "")) && columns.Count(IsSignal) > 1)))
            {
                var values = Values(index, data);
                var even = (hinted || values.Length >= FewestRowsToOverruleAName) && TimeTrack.RisesEvenly(values);
                if (named || even || (hinted && name is not "" && TimeTrack.Rises(values)))
                    role = TimeTrack.Counts(values) && Labels.SecondsPer(unit) is null ? ColumnRole.Index : ColumnRole.Time;
            }

            // Some instruments give each channel a copy of the time column.
            if (role == ColumnRole.Time && data.Count >= FewestRowsToOverruleAName)
                firstTimes ??= Values(index, data.Take(FewestRowsToOverruleAName));
            else if (firstTimes is [var start, .., var end] && end > start && !Labels.MeansSignal(name, unit)
                && firstTimes.SequenceEqual(Values(index, data.Take(FewestRowsToOverruleAName))))
                role = ColumnRole.Time;

            columns[index] = columns[index] with
            {
                Role = role,
                IsGuessed = role != ColumnRole.Signal && !named && (name is "" || !hinted),
            };
            leading &= role == ColumnRole.Index;
        }

        static bool IsSignal(Column column) => column.Role == ColumnRole.Signal;
    }

    private void RefuseSplitDecimals(List<PreviewLine> above, List<PreviewLine> data)
    {
        if (_dialect.Separator == ',' && above is [.., { IsComment: false } header]
            && _dialect.Split(header.Bytes).Count is > 1 and var names
            && names < _usual.Length && !data.Exists(line => line.Bytes.Contains((byte)'.')))
        {
            throw new InputException(
                $"{_fileName}:{data[0].Number}: the rows have {_usual.Length} columns, and the header {names}. "
                + "If commas both separate cells and mark decimals, save the file with semicolons or with decimal points.");
        }
    }

    // With both marks in use, one of them separates thousands, and 1,234 could be either.
    private void RefuseMixedDecimalMarks(Column[] columns, List<PreviewLine> data)
    {
        PreviewLine? withPoint = null, withComma = null;
        foreach (var line in data)
        {
            var cells = _dialect.Cells(line.Bytes);
            for (var column = 0; column < columns.Length && cells.TryRead(out var cell); column++)
            {
                withPoint ??= columns[column].HoldsNumbers && cell.Contains((byte)'.') ? line : null;
                withComma ??= columns[column].HoldsNumbers && cell.Contains((byte)',') ? line : null;
            }
        }

        if (withPoint is not null && withComma is not null)
        {
            throw new InputException(
                $"{_fileName}:{withComma.Number}: a number here has a comma in it, and one on line {withPoint.Number} a "
                + "point. Save the file with one decimal mark and no separator of thousands.");
        }
    }

    private double[] Values(int column, IEnumerable<PreviewLine> data) =>
        [.. data.Select(line => Dialect.TryNumber(line.Cell(_dialect, column), out var value) ? value : double.NaN)
            .Where(value => !double.IsNaN(value))];
}
