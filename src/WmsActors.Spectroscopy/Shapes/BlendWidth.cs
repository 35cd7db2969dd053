using MathNet.Numerics.RootFinding;
using WmsActors.Spectroscopy.Numerics;

namespace WmsActors.Spectroscopy.Shapes;

/// <summary>Measures the width of several lines that overlap.</summary>
internal static class BlendWidth
{
    /// <summary>The full width at half maximum of a shape, given the lines that roughly make it up.</summary>
    public static double Of(Func<double, double> shape, IReadOnlyList<VoigtLine> lines)
    {
        var tallest = lines.MaxBy(line => line.AreaPerCm / line.FwhmPerCm);
        double origin = tallest.PositionPerCm, unit = tallest.FwhmPerCm;
        double At(double place) => shape(origin + place * unit);

        var (top, depth) = Minimizer.Brent(place => -At(place), -0.5, 0.5, 1e-4);
        if (!(depth < 0))
            return double.NaN;

        double Edge(int side)
        {
            var outside = lines.Max(line => side * (line.PositionPerCm - origin) / unit) + 1.5;
            while (At(side * outside) > -depth / 2)
                outside *= 2;
            while (outside - 0.25 > side * top && At(side * (outside - 0.25)) <= -depth / 2)
                outside -= 0.25;
            var inside = Math.Max(outside - 0.25, side * top);
            return Brent.TryFindRoot(place => At(side * place) + depth / 2, inside, outside, 1e-8, 100, out var root) ? root
                : double.NaN;
        }

        return unit * (Edge(1) + Edge(-1));
    }
}
