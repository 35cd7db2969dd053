using System.CommandLine;
using System.Globalization;
using WmsActors.Formats.Text;

namespace WmsActors.Cli.Shell;

/// <summary>Options that several verbs take, so that they are spelled and checked alike.</summary>
internal static class CommonOptions
{
    public static Option<string?> Config(bool required) => new("--config")
    {
        Description = required ? "The plant file." : "The plant file; without one, a built-in simulated furnace.",
        HelpName = "file",
        Required = required,
    };

    /// <summary><c>--format</c>; the first choice is the default.</summary>
    public static Option<string> Format(params string[] choices)
    {
        var option = Choice("--format", "How the output is written.", choices);
        option.DefaultValueFactory = _ => choices[0];
        return option;
    }

    /// <summary>An option that takes one of a few words.</summary>
    public static Option<string> Choice(string name, string description, params string[] choices) => new(name)
    {
        Description = description,
        HelpName = string.Join('|', choices),
        CustomParser = result =>
        {
            var word = result.Tokens[0].Value;
            if (!choices.Contains(word))
                result.AddError($"{name} cannot be {Wording.Quoted(word)}; choose {Wording.OneOf(choices)}.");
            return word;
        },
    };

    /// <summary>An option that takes a whole number within limits.</summary>
    public static Option<long?> Whole(string name, string description, long min, long max) => new(name)
    {
        Description = description,
        HelpName = "number",
        CustomParser = result =>
        {
            if (long.TryParse(result.Tokens[0].Value, CultureInfo.InvariantCulture, out var value) && value >= min
                && value <= max)
                return value;

            result.AddError($"{name} must be a whole number from {min} to {max}, not {Wording.Quoted(result.Tokens[0].Value)}.");
            return null;
        },
    };

    /// <summary>An option that takes a finite number above 0.</summary>
    public static Option<double?> Positive(string name, string description, bool orZero = false) => new(name)
    {
        Description = description,
        HelpName = "number",
        CustomParser = result =>
        {
            if (double.TryParse(result.Tokens[0].Value, NumberStyles.Float, null, out var value)
                && double.IsFinite(value) && (value > 0 || (orZero && value == 0)))
            {
                return value;
            }

            result.AddError(
                $"{name} must be a number {(orZero ? "from 0 up" : "above 0")}, such as 0.5 or 2e4, "
                + $"not {Wording.Quoted(result.Tokens[0].Value)}.");
            return null;
        },
    };
}
