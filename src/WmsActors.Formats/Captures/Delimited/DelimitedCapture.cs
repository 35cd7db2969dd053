using WmsActors.Formats.Captures.Arrays;

namespace WmsActors.Formats.Captures.Delimited;

/// <summary>Text with a sample in each row and a channel in each column.</summary>
internal sealed class DelimitedCapture : Capture
{
    private readonly TableLayout _layout;
    private readonly List<int> _columnOfChannel = [];

    private DelimitedCapture(Stream file, string name, TableLayout layout)
        : base(file, name)
    {
        _layout = layout;
        foreach (var (index, column) in layout.Columns.Index())
        {
            if (column.Role == ColumnRole.Signal)
            {
                Add(new(column.Name) { Unit = column.Unit, Start = layout.Start });
                _columnOfChannel.Add(index);
            }
            else if (column.Name is not "")
            {
                Skip(column.Name, column.Role switch
                {
                    ColumnRole.Ignored => "text",
                    ColumnRole.Unused => "empty",
                    ColumnRole.Index => "the index",
                    _ => "the time axis",
                });
            }
        }

        foreach (var note in layout.Notes)
            Note(note);

        // The first block gives a first interval, and shows early if the layout does not hold.
        var reader = Read([.. Enumerable.Range(0, Channels.Count)]);
        reader.ReadBlock();
        for (var channel = 0; channel < Channels.Count; channel++)
            Replace(channel, Channels[channel] with { Interval = reader.IntervalOf(channel) });
    }

    /// <summary>Opens any text: a LabVIEW measurement file, a table, or long rows.</summary>
    public static Capture Open(Stream file, string name)
    {
        var preview = Preview.Of(file, name);
        if (LvmHeader.Starts(preview))
            return new DelimitedCapture(file, name, LvmHeader.Read(preview, name));
        if (LongRows.DialectOf(preview) is not { } dialect)
            return new DelimitedCapture(file, name, TableFinder.Find(preview, name));

        var capture = new ArrayCapture(file, name);
        try
        {
            LongRows.Read(capture, dialect);
            return capture;
        }
        catch
        {
            capture.Dispose();
            throw;
        }
    }

    public override SampleReader Read(IReadOnlyList<int> channelIndexes) =>
        new TableReader(this, File, _layout, [.. channelIndexes.Select(channel => _columnOfChannel[channel])]);
}
