using System.Text.RegularExpressions;

namespace WmsActors.Formats.Captures;

/// <summary>What the names and units of channels mean, in whichever format they come.</summary>
internal static partial class Labels
{
    /// <summary>The unit in "Time (ms)", "U [mV]", "t/s" or "time_us", or null.</summary>
    public static string? UnitIn(string name) =>
        UnitSuffix().Match(name) is { Success: true } match ? match.Groups["unit"].Value.Trim() : null;

    public static string WithoutUnit(string name) => UnitSuffix().Replace(name, "");

    public static double? SecondsPer(string? unit) => Plain(unit) switch
    {
        "s" or "sec" or "secs" or "second" or "seconds" => 1,
        "ms" or "msec" or "millisecond" or "milliseconds" => 1e-3,
        "us" or "usec" or "microsecond" or "microseconds" => 1e-6,
        "ns" or "nsec" or "nanosecond" or "nanoseconds" => 1e-9,
        "ps" => 1e-12,
        _ => null,
    };

    public static double? VoltsPer(string? unit) => Plain(unit) switch
    {
        "v" or "volt" or "volts" => 1,
        "mv" or "millivolt" or "millivolts" => 1e-3,
        "uv" => 1e-6,
        _ => null,
    };

    public static bool IsUnit(string text) =>
        (SecondsPer(text) ?? VoltsPer(text)) is not null || text is "-" or ['(' or '[', .., ')' or ']'];

    /// <summary>A name that only a time axis has.</summary>
    public static bool MeansTime(string name) => TimeName().IsMatch(WithoutUnit(name));

    /// <summary>A name that an axis often has, but a signal may have too.</summary>
    public static bool SuggestsAxis(string name) => AxisName().IsMatch(WithoutUnit(name));

    /// <summary>A name that an axis never has.</summary>
    public static bool MeansSignal(string name, string? unit) => VoltsPer(unit) is not null || SignalName().IsMatch(name);

    private static string? Plain(string? unit) =>
        unit?.Trim('(', ')', '[', ']', ' ').ToLowerInvariant().Replace('µ', 'u').Replace('μ', 'u');

    [GeneratedRegex(@"\s*(?:[(\[](?<unit>[^()\[\]]{1,12})[)\]]|(?:\s?[/_]\s?|\sin\s|,\s)(?<unit>[mnpuµμ]?s|[muµμ]?[Vv]))$")]
    private static partial Regex UnitSuffix();

    [GeneratedRegex(
        @"^(?:(?:elapsed|relative|rel)[ _.]*)?(?:time(?:[ _]?stamps?)?|zeit|temps|tiempo|tempo|tijd|seconds?|x[-_ ](?:axis|value))$",
        RegexOptions.IgnoreCase)]
    private static partial Regex TimeName();

    [GeneratedRegex(
        @"^(?:|[txnik#]|t[st0-9]|times|no\.?|nr\.?|idx|index|row|points?|samples?(?:[ _]?(?:no|number|index))?|sequence|unnamed: 0)$",
        RegexOptions.IgnoreCase)]
    private static partial Regex AxisName();

    [GeneratedRegex(@"^(?:ch(?:an(?:nel)?)?[ _]?[0-9a-d]|kanal|volt|ampl|signal|ramp|ai\d|c\d)", RegexOptions.IgnoreCase)]
    private static partial Regex SignalName();
}
