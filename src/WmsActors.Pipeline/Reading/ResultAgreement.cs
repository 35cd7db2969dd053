using System.Globalization;
using WmsActors.Formats.Results;
using WmsActors.Spectroscopy.Retrieval;

namespace WmsActors.Pipeline.Reading;

/// <summary>Whether two results are the same but for rounding, which differs between processors.</summary>
internal static class ResultAgreement
{
    /// <summary>The share by which values may differ. docs/history.md gives the differences that were measured.</summary>
    public const double Tolerance = 1e-5;

    // A standard deviation comes from small residuals, which magnify rounding.
    private const double ScatterFactor = 100;

    /// <summary>The first thing in which they differ, or null.</summary>
    public static string? Difference(GasResult stored, GasResult computed, double tolerance = Tolerance)
    {
        if (Verdict(stored) != Verdict(computed))
            return $"it is stored as {Verdict(stored)}, and its observation gives {Verdict(computed)}";

        foreach (var quantity in ResultColumns.None.With(stored).With(computed).Quantities())
        {
            var (was, now) = (quantity.Of(stored), quantity.Of(computed));
            var allowed = quantity.IsScatter ? ScatterFactor * tolerance : tolerance;
            if (!Equals(was, now) && !(was is { } a && now is { } b && Math.Abs(a - b) <= allowed * Math.Abs(b)))
                return $"{quantity.Name} is stored as {Text(was)}, and its observation gives {Text(now)}";
        }

        return null;
    }

    private static string Verdict(GasResult result) =>
        $"{result.Status.Name()}{(result.Reasons.IsEmpty ? "" : $" ({string.Join(' ', result.Reasons)})")} "
        + $"by {result.Method.Name()}";

    private static string Text(double? value) => value?.ToString("G9", CultureInfo.InvariantCulture) ?? "null";
}
