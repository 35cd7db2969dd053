using System.Text.RegularExpressions;

namespace WmsActors.Formats.Captures.Tdms;

/// <summary>The file, a group or a channel, with what its segments have said of it so far.</summary>
internal sealed partial class TdmsObject(string path)
{
    public string Path => path;

    /// <summary>None for the file, one for a group, two for a channel; null for a malformed path.</summary>
    public string[]? Names { get; } = path is "/" ? [] : QuotedNames().Match(path) is { Success: true } match
        ? [.. match.Groups["name"].Captures.Select(name => name.Value.Replace("''", "'", StringComparison.Ordinal))]
        : null;

    /// <summary>Only those that bear on the samples: a double, a string or a time.</summary>
    public Dictionary<string, object> Properties { get; } = [];

    /// <summary>The last index, which outlives segments without data for this object.</summary>
    public RawIndex? Index { get; set; }

    public long Count { get; set; }

    public double? Number(string property) => Properties.GetValueOrDefault(property) as double?;

    [GeneratedRegex(@"^(?:/'(?<name>(?>[^']|'')*)'){1,2}$")]
    private static partial Regex QuotedNames();
}

/// <summary>How a channel's values lie in one chunk.</summary>
/// <param name="Bytes">What the values take, outside DAQmx data.</param>
internal sealed record RawIndex(uint Type, long Values, long Bytes)
{
    /// <summary>Empty outside DAQmx data.</summary>
    public ImmutableArray<DaqmxScaler> Scalers { get; init; } = [];

    /// <summary>The bytes in a row of each DAQmx buffer.</summary>
    public ImmutableArray<long> RowBytes { get; init; } = [];

    public bool Equals(RawIndex? other) => other is not null && (Type, Values, Bytes) == (other.Type, other.Values, other.Bytes)
        && Scalers.SequenceEqual(other.Scalers) && RowBytes.SequenceEqual(other.RowBytes);

    public override int GetHashCode() => HashCode.Combine(Type, Values, Bytes);
}

/// <summary>Where in a DAQmx buffer's rows one raw input lies.</summary>
/// <param name="Type">Null for one that is no real number.</param>
internal readonly record struct DaqmxScaler(uint Id, Arrays.NumberType? Type, int Buffer, long ByteOffset);
