namespace WmsActors.Formats.Text;

/// <summary>Pieces of error messages.</summary>
public static class Wording
{
    private const int MaxQuotedLength = 60;
    private const int MaxListed = 12;

    /// <summary>Users' text in quotes, cut to a readable length and without control characters.</summary>
    public static string Quoted(string text) =>
        $"'{string.Concat(text.Take(MaxQuotedLength).Select(letter => char.IsControl(letter) ? '?' : letter))}"
        + (text.Length > MaxQuotedLength ? "...'" : "'");

    /// <summary>"a, b or c".</summary>
    public static string OneOf(IEnumerable<string> choices) => Listed(choices, "or");

    /// <summary>"a, b and c".</summary>
    public static string AllOf(IEnumerable<string> items) => Listed(items, "and");

    /// <summary>"1 frame", "2 frames".</summary>
    public static string Count(long count, string noun) => $"{count} {noun}{(count == 1 ? "" : "s")}";

    /// <summary>" Did you mean 'x'?", or nothing when no candidate is near.</summary>
    public static string Suggestion(string word, IEnumerable<string> candidates) =>
        Nearest(word, candidates) is { } nearest ? $" Did you mean {Quoted(nearest)}?" : "";

    /// <summary>The candidate that a mistyped word most likely stands for, or null.</summary>
    public static string? Nearest(string word, IEnumerable<string> candidates)
    {
        var typed = word[..Math.Min(word.Length, MaxQuotedLength)].ToLowerInvariant();
        return candidates
            .Select(candidate => (candidate, Unlikeness: Unlikeness(typed, candidate.ToLowerInvariant())))
            .Where(match => match.Unlikeness <= 0.5)
            .OrderBy(match => match.Unlikeness)
            .Select(match => match.candidate)
            .FirstOrDefault();
    }

    private static string Listed(IEnumerable<string> items, string conjunction) => items.ToArray() switch
    {
        [] => "none",
        [var only] => only,
        { Length: > MaxListed } many => $"{string.Join(", ", many[..MaxListed])} {conjunction} {many.Length - MaxListed} more",
        [.. var others, var last] => $"{string.Join(", ", others)} {conjunction} {last}",
    };

    // A word that only lacks its ending, as "center" does its unit, is near however long that ending is.
    private static double Unlikeness(string typed, string candidate)
    {
        var share = (double)EditDistance(typed, candidate) / Math.Max(1, Math.Max(typed.Length, candidate.Length));
        return typed.Length > 2 && candidate.StartsWith(typed, StringComparison.Ordinal) ? share / 2 : share;
    }

    private static int EditDistance(string from, string to)
    {
        var costs = Enumerable.Range(0, to.Length + 1).ToArray();
        foreach (var letter in from)
        {
            var diagonal = costs[0]++;
            for (var i = 1; i <= to.Length; i++)
            {
                var replaced = diagonal + (letter == to[i - 1] ? 0 : 1);
                diagonal = costs[i];
                costs[i] = Math.Min(replaced, Math.Min(costs[i], costs[i - 1]) + 1);
            }
        }

        return costs[^1];
    }
}
