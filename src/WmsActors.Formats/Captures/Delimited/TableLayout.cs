using WmsActors.Formats.Text;

namespace WmsActors.Formats.Captures.Delimited;

internal enum ColumnRole
{
    /// <summary>Remarks or settings beside the data.</summary>
    Ignored,

    /// <summary>Had nothing in it at the start of the file, and must stay so.</summary>
    Unused,
    Signal,
    Index,
    Time,
    Clock,
}

internal sealed record Column(ColumnRole Role, string Name = "", string? Unit = null)
{
    /// <summary>Whether only its even rise, and not its name, made it an axis.</summary>
    public bool IsGuessed { get; init; }

    public SampleInterval? StatedInterval { get; init; }

    public bool HoldsNumbers => Role is ColumnRole.Signal or ColumnRole.Index or ColumnRole.Time;
}

/// <summary>A table with a sample in each row.</summary>
/// <param name="FirstDataLine">The lines before it are not read again.</param>
internal sealed record TableLayout(Dialect Dialect, long FirstDataLine, ImmutableArray<Column> Columns)
{
    /// <summary>Lines that may come again among the data, where files were joined.</summary>
    public ImmutableArray<byte[]> HeaderLines { get; init; } = [];

    public DateTimeOffset? Start { get; init; }

    /// <summary>Whether LabVIEW's segment headers may come among the data.</summary>
    public bool IsLvm { get; init; }

    public ImmutableArray<string> Notes { get; init; } = [];
}
