using WmsActors.Formats.Text;

namespace WmsActors.Formats.Captures.Delimited;

/// <summary>
/// Streams the rows of a table. A row that does not fit is refused if data follows it, and is a footer if none does.
/// </summary>
internal sealed class TableReader : SampleReader
{
    private const int MaxFooterLines = 50;

    private readonly Capture _capture;
    private readonly Stream _file;
    private readonly TableLayout _layout;
    private readonly int[] _chosen;
    private readonly LineReader _lines;
    private readonly RowParser _parser;
    private readonly ColumnRole[] _roles;
    private readonly int _numericWidth;
    private readonly double[] _row;
    private readonly (int Column, TimeTrack Track)[] _axes;
    private readonly LvmSegments? _segments;

    private int _width;
    private (int Width, long Line) _shortestRow = (int.MaxValue, 0);
    private (InputException Problem, long Line)? _misfit;
    private int _misfits;
    private bool _holdsRow;

    public TableReader(Capture capture, Stream file, TableLayout layout, int[] chosen)
        : base(chosen.Length)
    {
        (_capture, _file, _layout, _chosen) = (capture, file, layout, chosen);
        _lines = new(file, capture.Name);
        _parser = new(layout);
        (_roles, _numericWidth) = (_parser.Roles, _parser.NumericWidth);
        _row = new double[_roles.Length];
        _axes = [.. layout.Columns.Index().Where(column => column.Item.Role > ColumnRole.Signal)
            .Select(column =>
                (column.Index, new TimeTrack(column.Item.Role == ColumnRole.Clock ? 1 : Labels.SecondsPer(column.Item.Unit))))];
        _segments = layout.IsLvm ? new(layout, _lines) : null;
        while (_lines.Number + 1 < layout.FirstDataLine && _lines.TryRead(out var line))
            _segments?.Takes(line);
    }

    public override double Progress => (double)_file.Position / _file.Length;

    /// <summary>From the nearest time column on the left, else from any, else from the header.</summary>
    public override SampleInterval? IntervalOf(int channel)
    {
        var times = Array.FindAll(_axes, axis => _roles[axis.Column] != ColumnRole.Index);
        return times.LastOrDefault(axis => axis.Column < _chosen[channel], times.FirstOrDefault()).Track?.Interval
            ?? _layout.Columns[_chosen[channel]].StatedInterval;
    }

    private protected override void Fill(double[][] block)
    {
        var count = 0;
        for (; count < BlockLength && (_holdsRow || ReadRow()); count++)
        {
            // A block never spans two recordings.
            _holdsRow = count > 0 && _segments is not null && _segments.Recording != Recording;
            if (_holdsRow)
                break;

            Recording = _segments?.Recording ?? 0;
            for (var channel = 0; channel < _chosen.Length; channel++)
                block[channel][count] = _row[_chosen[channel]];
        }

        Array.Fill(Counts, count);
        if (count == 0)
            NoteWhatWasOdd();
    }

    private bool ReadRow()
    {
        while (_lines.TryRead(out var line))
        {
            var startsWithDigit = line is [>= (byte)'0' and <= (byte)'9' or (byte)'-', ..];
            if ((_segments?.Takes(line) ?? false)
                || (!startsWithDigit && (Dialect.IsBlank(line) || Dialect.IsComment(line)) && !IsEmptyCell(line)))
                continue;

            if (_parser.Parse(line, _row, out _width) is { } problem)
            {
                NoteMisfit(line, problem);
            }
            else if (_width < _numericWidth && !_lines.LineWasEnded && _width < _shortestRow.Width)
            {
                _capture.Note($"the file is cut short in line {_lines.Number}, which is left out.");
            }
            else
            {
                Accept();
                return true;
            }
        }

        return false;
    }

    // How data frames write a missing value in a table of one column.
    private bool IsEmptyCell(ReadOnlySpan<byte> line) => _roles.Length == 1 && line.SequenceEqual("\"\""u8);

    private void Accept()
    {
        if (_misfit is { } earlier)
            throw earlier.Problem;

        // A channel may end before the others. If it comes back, a separator was lost, and with it the cells' places.
        if (_width > _shortestRow.Width && _segments is null
            && _row.AsSpan(_shortestRow.Width, _numericWidth - _shortestRow.Width).ContainsAnyExcept(double.NaN))
        {
            throw new InputException(
                $"{_capture.Name}:{_shortestRow.Line}: the row has {Wording.Count(_shortestRow.Width, "cell")}, "
                + $"and line {_lines.Number} has {_width}. Mend or remove the row.");
        }

        if (_width < _numericWidth && _width < _shortestRow.Width)
            _shortestRow = (_width, _lines.Number);
        foreach (var (column, track) in _axes)
        {
            track.Add(_row[column], _lines.Number);
            if (track.RestartPlace is not null && _layout.Columns[column].IsGuessed)
            {
                throw _lines.Error(
                    $"{Wording.Quoted(_layout.Columns[column].Name)} rose evenly, as time does, and falls here. "
                    + "Add a header row that calls it 'time', or gives it a unit, as in 'ramp (V)'.");
            }
        }
    }

    private void NoteMisfit(ReadOnlySpan<byte> line, string problem)
    {
        foreach (var header in _layout.HeaderLines)
        {
            if (line.SequenceEqual(header) || (line.StartsWith("\uFEFF"u8) && line[3..].SequenceEqual(header)))
            {
                _capture.Note("the header comes again among the data. The parts are read as one recording.");
                return;
            }
        }

        _misfit ??= (_lines.Error(problem), _lines.Number);
        if (++_misfits > MaxFooterLines)
            throw _misfit.Value.Problem;
    }

    private void NoteWhatWasOdd()
    {
        if (_misfit is { } footer)
            _capture.Note($"what stands from line {footer.Line} on is not read as samples.");
        if (_axes.Select(axis => axis.Track.GapPlace ?? (_segments is null ? axis.Track.RestartPlace : null)).Min() is { } jump)
            _capture.Note($"the time jumps at line {jump}. The samples are read as if none were missing.");
    }
}
