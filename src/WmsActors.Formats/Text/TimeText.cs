using System.Globalization;
using System.Text.RegularExpressions;

namespace WmsActors.Formats.Text;

/// <summary>Lengths of time and moments as users type them. Text that is neither gives null.</summary>
public static partial class TimeText
{
    public const string DurationForms = "a time above 0 with its unit, such as 500ms, 10s, 5m, 2h or 1h30m";
    public const string MomentForms = "an ISO 8601 time, such as 2026-01-05T10:00:00Z, or a time before now, such as -2h";

    private const double LongestS = 100 * 365.0 * 86_400;

    private static readonly string[] MomentFormats = ["yyyy-MM-dd", "yyyy-MM-dd'T'HH:mmK", "yyyy-MM-dd'T'HH:mm:ss.FFFFFFFK"];

    public static TimeSpan? ParseDuration(string text)
    {
        var match = DurationPattern().Match(text);
        var seconds = match.Groups["number"].Captures.Zip(match.Groups["unit"].Captures, (number, unit) =>
            double.Parse(number.Value, CultureInfo.InvariantCulture)
            * unit.Value switch { "ms" => 0.001, "s" => 1, "m" or "min" => 60, "h" => 3600, _ => 86_400 }).Sum();
        return seconds is > 0 and <= LongestS ? TimeSpan.FromSeconds(seconds) : null;
    }

    /// <summary>A time without an offset is in UTC, like all that wms prints.</summary>
    public static DateTimeOffset? ParseMoment(string text, DateTimeOffset now) => text.Trim() switch
    {
        "now" => now,
        ['-', .. var ago] => now - ParseDuration(ago),
        var iso => DateTimeOffset.TryParseExact(
            iso.Replace(' ', 'T'), MomentFormats, CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal, out var moment)
            ? moment
            : null,
    };

    [GeneratedRegex(@"^((?<number>[0-9]+(\.[0-9]+)?)(?<unit>ms|s|min|m|h|d))+$")]
    private static partial Regex DurationPattern();
}
