using System.CommandLine;
using WmsActors.Formats.Text;

namespace WmsActors.Cli.Shell;

/// <summary>Options that take a length of time or a moment.</summary>
internal static class TimeOptions
{
    public static Option<TimeSpan?> Duration(string name, string description) =>
        Parsed(name, description, "time", TimeText.ParseDuration, TimeText.DurationForms);

    public static Option<DateTimeOffset?> Moment(string name, string description) => Parsed(
        name, description, "time", text => TimeText.ParseMoment(text, TimeProvider.System.GetUtcNow()), TimeText.MomentForms);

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
}
