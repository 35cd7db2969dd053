using WmsActors.Spectroscopy.Numerics;
using WmsActors.Spectroscopy.Observations;

namespace WmsActors.Signals.Demodulation;

/// <summary>Where a scan crosses its line.</summary>
/// <param name="Points">Each crossing, in points of the grid.</param>
/// <param name="Lag">The fraction of a scan by which the wavenumber lags the drive.</param>
/// <param name="Place">The line's place in the scan, from -1 to 1.</param>
/// <param name="Crossed">False when the harmonics only rise toward an end of the scan.</param>
internal sealed record Crossings(double[] Points, double Lag, double Place, bool Crossed);

/// <summary>Finds the line in signed harmonic profiles, and takes their central peaks.</summary>
internal static class LineFinder
{
    // A centred line also has a mirror axis a quarter scan from the true one, so the range must be narrower than that.
    private const double LeastLag = -0.08, MostLag = 0.16;
    private const int InterpolationReach = 7;

    public static Crossings Find(double[][] profiles, ProfileGrid grid, ScanShape shape)
    {
        // Side lobes reach 0.9 of a central peak, but only at the centre are all orders positive together.
        var count = profiles[0].Length;
        var score = new double[count];
        foreach (var profile in profiles)
            System.Numerics.Tensors.TensorPrimitives.Add(score, profile, score);

        if (shape == ScanShape.Ramp)
        {
            var (only, inside) = BestCandidate(score, point => shape.PlaceAt(grid.TimeOf(point)));
            var at = Vertex(score, only, 1).At;
            return new([at], 0, shape.PlaceAt(grid.TimeOf(at)), inside);
        }

        // Points i and mirror - i see the same wavenumber. Fold the way back onto the way out.
        var mirror = FindMirror(profiles, grid);
        var folded = new double[Math.Min(count, (int)(mirror / 2) + 1)];
        for (var point = 0; point < folded.Length; point++)
            folded[point] = mirror - point <= count - 1 ? (score[point] + Lagrange.At(score, mirror - point, 3)) / 2
                : score[point];

        var lag = grid.TimeOf(mirror / 2) - 0.5;
        var (outward, crossed) = BestCandidate(folded, point => shape.PlaceAt(grid.TimeOf(point) - lag));
        var first = Vertex(score, outward, 2).At;
        if (mirror - first > count - 2)
            return new([first], lag, shape.PlaceAt(grid.TimeOf(first) - lag), crossed);

        var second = Vertex(score, mirror - first, 2).At;
        return new([first, second], lag, shape.PlaceAt(0.5 - grid.Step * (second - first) / 2), crossed);
    }

    /// <summary>A profile's central peak: the vertex of a parabola through its top, averaged over the crossings.</summary>
    public static double Peak(double[] profile, Crossings crossings) =>
        crossings.Points.Average(point => Vertex(profile, point, 1.5).Value);

    public static double ValueAt(double[] profile, Crossings crossings) =>
        crossings.Points.Average(point => Lagrange.At(profile, point, InterpolationReach));

    // Of the peaks that could be a line, the one nearest mid-scan: a wide scan may hold stronger neighbours.
    private static (int Point, bool Inside) BestCandidate(double[] score, Func<int, double> placeOf)
    {
        var highest = System.Numerics.Tensors.TensorPrimitives.IndexOfMax<double>(score);
        var best = -1;
        for (var point = 1; point < score.Length - 1; point++)
        {
            if (score[point] > score[point - 1] && score[point] >= score[point + 1] && score[point] > 0.4 * score[highest]
                && (best < 0 || Math.Abs(placeOf(point)) < Math.Abs(placeOf(best))))
            {
                best = point;
            }
        }

        return best < 0 ? (highest, false) : (best, true);
    }

    private static double FindMirror(double[][] profiles, ProfileGrid grid)
    {
        var count = profiles[0].Length;
        double Mismatch(int mirror)
        {
            double difference = 0, spread = double.Epsilon;
            int first = Math.Max(0, mirror - count + 1), last = Math.Min(count - 1, mirror);
            foreach (var profile in profiles)
            {
                double sum = 0, squares = 0;
                for (var point = first; point <= last; point++)
                {
                    var gap = profile[point] - profile[mirror - point];
                    (difference, sum, squares) =
                        (difference + gap * gap, sum + profile[point], squares + profile[point] * profile[point]);
                }

                spread += Math.Max(0, squares - sum * sum / (last - first + 1));
            }

            return difference / spread;
        }

        int MirrorAt(double lag) => (int)Math.Round(2 * (0.5 + lag - grid.Start) / grid.Step);
        var best = Enumerable.Range(MirrorAt(LeastLag), MirrorAt(MostLag) - MirrorAt(LeastLag) + 1).MinBy(Mismatch);
        double before = Mismatch(best - 1), after = Mismatch(best + 1), curvature = before + after - 2 * Mismatch(best);
        return best + (curvature > 0 ? Math.Clamp((before - after) / (2 * curvature), -0.5, 0.5) : 0);
    }

    // The points are too far apart for a parabola through three of them, so it goes through interpolated values close to
    // the top. With no maximum within the leash, the value at the start stands.
    private static (double At, double Value) Vertex(double[] profile, double start, double leash)
    {
        var at = start;
        foreach (var half in (ReadOnlySpan<double>)[0.5, 0.25, 0.1])
        {
            double before = Lagrange.At(profile, at - half, InterpolationReach),
                after = Lagrange.At(profile, at + half, InterpolationReach);
            var curvature = before + after - 2 * Lagrange.At(profile, at, InterpolationReach);
            at += half * (before - after) / (2 * curvature);
            if (!(curvature < 0 && Math.Abs(at - start) <= leash))
            {
                at = start;
                break;
            }
        }

        at = Math.Clamp(at, 0, profile.Length - 1);
        return (at, Lagrange.At(profile, at, InterpolationReach));
    }
}
