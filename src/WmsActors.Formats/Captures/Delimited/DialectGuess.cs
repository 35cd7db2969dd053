using System.Text;
using System.Text.RegularExpressions;
using WmsActors.Formats.Text;

namespace WmsActors.Formats.Captures.Delimited;

/// <summary>Finds the separator of a file from its lines of numbers.</summary>
internal static partial class DialectGuess
{
    private const int SampledLines = 100;

    /// <summary>The dialect that leaves the fewest cells unread, or null if none finds numbers.</summary>
    public static Dialect? For(IReadOnlyList<PreviewLine> lines)
    {
        var sample = lines.TakeLast(SampledLines).ToArray();
        var numeric = Array.FindAll(sample, StartsWithNumber);
        return Dialect.All
            .Where(dialect =>
                dialect == Dialect.Spaces || 2 * sample.Count(line => line.Bytes.Contains(dialect.Separator)) > numeric.Length)
            .Select(dialect => (Dialect: dialect, Kinds: UsualKinds(sample, dialect)))
            .Where(guess => guess.Kinds.Contains(CellKind.Number))
            .OrderBy(guess => numeric.Sum(line => line.Kinds(guess.Dialect).Count(kind => kind == CellKind.Text)))
            .ThenBy(guess => guess.Kinds.Count(kind => kind == CellKind.Text))
            .Select(guess => (Dialect?)guess.Dialect)
            .FirstOrDefault();
    }

    /// <summary>The pattern of cells that most of the numbers at the end of the lines stand in.</summary>
    public static CellKind[] UsualKinds(IEnumerable<PreviewLine> lines, Dialect dialect) => lines
        .TakeLast(SampledLines)
        .Select(line => line.Kinds(dialect))
        .Where(kinds => kinds.Contains(CellKind.Number))
        .Reverse()
        .GroupBy(kinds => string.Concat(kinds.Select(kind => (char)kind)))
        .MaxBy(group => (group.Count() * (group.First()[0] == CellKind.Text ? 0.1 : 1), group.Key.Length))?.First() ?? [];

    /// <summary>Tells "1,25" as one number from "1,25" as two, which the separator's rule alone cannot.</summary>
    /// <exception cref="InputException">Nothing in the file tells.</exception>
    public static bool HasOneColumnWithDecimalCommas(IReadOnlyList<PreviewLine> lines, string name)
    {
        var texts = lines.Select(line => Encoding.Latin1.GetString(line.Bytes).Trim()).ToList();
        var first = texts.FindIndex(CommaNumber().IsMatch);
        var numbers = texts.Skip(first).Where(text => CommaNumber().IsMatch(text)).ToArray();
        if (first < 0 || numbers.Length < 0.9 * lines.Skip(first).Count(StartsWithNumber)
            || texts.Exists(PointedNumber().IsMatch))
            return false;
        if (numbers.Any(text => !text.Contains(',') || OnlyADecimal().IsMatch(text)))
            return true;
        if (first > 0)
            return !texts[first - 1].TrimEnd(',').Contains(',');

        double[] leading =
            [.. numbers.Select(text => double.Parse(text.Split(',')[0], System.Globalization.CultureInfo.InvariantCulture))];
        if (TimeTrack.Counts(leading))
            return false;
        throw new InputException(
            $"{name}:{lines[0].Number}: {Wording.Quoted(texts[0])} may be one number with a decimal comma, "
            + "or two whole numbers. Add a header row that names the columns.");
    }

    private static bool StartsWithNumber(PreviewLine line) =>
        line.Bytes.AsSpan().TrimStart(" \t\""u8) is [>= (byte)'0' and <= (byte)'9' or (byte)'-' or (byte)'+' or (byte)'.', ..];

    [GeneratedRegex(@"^[-+]?[0-9]+(?:,[0-9]+)?(?:[eE][-+]?[0-9]+)?$")]
    private static partial Regex CommaNumber();

    [GeneratedRegex(@"^(?>[-+0-9,eE ]+)\.[0-9][-+0-9,eE ]*$")]
    private static partial Regex PointedNumber();

    // A whole number has no leading zero, no negative zero and no exponent.
    [GeneratedRegex(@",0[0-9]|^-0,|[eE]")]
    private static partial Regex OnlyADecimal();
}
