using System.CommandLine;
using System.Globalization;
using System.Text.RegularExpressions;
using WmsActors.Formats.Text;

namespace WmsActors.Cli.Shell;

/// <summary>Options that take a length of time or a moment.</summary>
internal static partial class TimeOptions
{
    private const double LongestS = 100 * 365.0 * 86_400;

    private static readonly string[] MomentFormats = ["yyyy-MM-dd", "yyyy-MM-dd'T'HH:mmK", "yyyy-MM-dd'T'HH:mm:ss.FFFFFFFK"];

    public static Option<TimeSpan?> Duration(string name, string description) =>
        Parsed(name, description, "time", ParseDuration, "a time above 0 with its unit, such as 500ms, 10s, 5m, 2h or 1h30m");

    public static Option<DateTimeOffset?> Moment(string name, string description) =>
        Parsed(name, description, "time", ParseMoment,
            "an ISO 8601 time, such as 2026-01-05T10:00:00Z, or a time before now, such as -2h");

    private static TimeSpan? ParseDuration(string text)
    {
        var match = DurationPattern().Match(text);
        var seconds = match.Groups["number"].Captures.Zip(match.Groups["unit"].Captures, (number, unit) =>
            double.Parse(number.Value, CultureInfo.InvariantCulture)
            * unit.Value switch { "ms" => 0.001, "s" => 1, "m" or "min" => 60, "h" => 3600, _ => 86_400 }).Sum();
        return seconds is > 0 and <= LongestS ? TimeSpan.FromSeconds(seconds) : null;
    }

    // A time without an offset is in UTC, like all that wms prints.
    private static DateTimeOffset? ParseMoment(string text) => text.Trim() switch
    {
        "now" => TimeProvider.System.GetUtcNow(),
        ['-', .. var ago] => TimeProvider.System.GetUtcNow() - ParseDuration(ago),
        var iso => DateTimeOffset.TryParseExact(
            iso.Replace(' ', 'T'), MomentFormats, CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal, out var moment)
            ? moment
            : null,
    };

    private static Option<T?> Parsed<T>(string name, string description, string helpName, Func<string, T?> parse, string expected)
        where T : struct => new(name)
        {
            Description = description,
            HelpName = helpName,
            CustomParser = result =>
            {
                var value = parse(result.Tokens[0].Value);
                if (value is null)
                    result.AddError($"{name} must be {expected}, not {Wording.Quoted(result.Tokens[0].Value)}.");
                return value;
            },
        };

    [GeneratedRegex(@"^((?<number>[0-9]+(\.[0-9]+)?)(?<unit>ms|s|min|m|h|d))+$")]
    private static partial Regex DurationPattern();
}
