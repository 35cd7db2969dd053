using System.Numerics;
using MathNet.Numerics;
using MathNet.Numerics.IntegralTransforms;
using Matrix = MathNet.Numerics.LinearAlgebra.Matrix<double>;
using Vector = MathNet.Numerics.LinearAlgebra.Vector<double>;

namespace WmsActors.Signals.Etalon;

/// <summary>
/// Starting values for a <see cref="FringeWindow"/>, from nothing. Between two turning points of the modulation, fringes
/// are evenly spaced in u = cos θ: a Fourier transform in u finds their spacing, and demodulating at it finds their phase.
/// </summary>
internal static class FringeSeed
{
    /// <summary>The least depth that can be measured, in radians: 4 fringes a period.</summary>
    public const double LeastDepth = 2 * Math.PI;

    private const int Halves = 4;
    private const int TurningPointTrials = 40;
    private const int MaxPoints = 2048;

    // The turning points themselves are left out: there the scan, not the modulation, moves the fringes.
    private const double Reach = 0.94;

    // Of one fringe's phase, as demodulation gives it, in rad².
    private const double PhaseVariance = 0.01;

    /// <summary>
    /// The turning point in the half period from a time on, with the depth and the share of the signal that it explains.
    /// </summary>
    public static (double Start, double Depth, double Share) FindTurningPoint(
        ReadOnlySpan<float> trace, double from, double period)
    {
        (double Start, double Depth, double Share) best = (from, 0, 0);
        for (var trial = 0; trial < TurningPointTrials; trial++)
        {
            var start = from + period / 2 * trial / TurningPointTrials;
            var (down, up) = (Strongest(Straightened(trace, start, period, 0)), Strongest(Straightened(trace, start, period, 1)));
            if ((down.Share + up.Share) / 2 > best.Share)
                best = (start, (down.Depth + up.Depth) / 2, (down.Share + up.Share) / 2);
        }

        return best;
    }

    /// <summary>The coefficients of <see cref="FringeWindow.PhaseBasis"/>, or null where there are no fringes.</summary>
    public static double[]? For(ReadOnlySpan<float> trace, double start, double period)
    {
        var fringes = new List<Fringe>();
        var meanDepth = 0.0;
        for (var half = 0; half < Halves; half++)
        {
            var signal = Straightened(trace, start, period, half);
            var (depth, share) = Strongest(signal);
            if (!(share > 0.05))
                return null;
            fringes.AddRange(FringesOf(signal, half, depth));
            meanDepth += depth / Halves;
        }

        // Each half's phase is known but for whole turns. Fit with a free offset for each, then round those to turns.
        var offsets = Solve(fringes, meanDepth, freeOffsets: true)[FringeWindow.PhaseTerms..];
        var turns = new double[Halves];
        for (var half = 1; half < Halves; half++)
            turns[half] = turns[half - 1] + Math.Tau * Math.Round((offsets[half] - offsets[half - 1]) / Math.Tau);
        return Solve(
            fringes.ConvertAll(fringe => fringe with { Phase = fringe.Phase - turns[fringe.Half] }),
            meanDepth,
            freeOffsets: false);
    }

    private static double PlaceOf(int point, int points) => Reach * ((2.0 * point + 1) / points - 1);

    private static double AngleOf(double u, int half) => Math.PI * half + Math.Acos(half % 2 == 0 ? u : -u);

    // One half period, evenly sampled in u, without the slow change of the light.
    private static double[] Straightened(ReadOnlySpan<float> trace, double start, double period, int half)
    {
        var points = Math.Clamp((int)BitOperations.RoundUpToPowerOf2((uint)(period / 3)), 64, MaxPoints);
        var (places, signal) = (new double[points], new double[points]);
        for (var point = 0; point < points; point++)
        {
            places[point] = PlaceOf(point, points);
            var time = Math.Clamp(start + period * AngleOf(places[point], half) / Math.Tau, 0, trace.Length - 1.001);
            signal[point] = double.Lerp(trace[(int)time], trace[(int)time + 1], time % 1);
        }

        var (level, slope) = Fit.Line(places, signal);
        for (var point = 0; point < points; point++)
            signal[point] -= level + slope * places[point];
        return signal;
    }

    private static (double Depth, double Share) Strongest(double[] signal)
    {
        var spectrum = new Complex[2 * signal.Length];
        for (var point = 0; point < signal.Length; point++)
            spectrum[point] = signal[point];
        Fourier.Forward(spectrum, FourierOptions.NoScaling);

        var depthPerBin = Math.PI / (2 * Reach);
        var peak = Enumerable.Range(0, signal.Length).Skip((int)(0.8 * LeastDepth / depthPerBin))
            .MaxBy(bin => spectrum[bin].MagnitudeSquared());
        var (before, at, after) = (spectrum[peak - 1].Magnitude, spectrum[peak].Magnitude, spectrum[peak + 1].Magnitude);
        var between = Math.Clamp((after - before) / (2 * (2 * at - before - after)), -0.5, 0.5);
        return ((peak + between) * depthPerBin, 2 * at * at / (signal.Length * signal.Sum(value => value * value)));
    }

    // Summing over exactly one fringe cancels the light and the overtones.
    private static IEnumerable<Fringe> FringesOf(double[] signal, int half, double depth)
    {
        var length = Math.Clamp((int)Math.Round(Math.Tau / depth / (2 * Reach) * signal.Length), 2, signal.Length);
        var basis = new double[FringeWindow.PhaseTerms];
        double? previous = null;
        for (var first = 0; first + length <= signal.Length; first += Math.Max(1, length / 3))
        {
            var (sum, meanBasis) = (Complex.Zero, new double[basis.Length]);
            for (var point = first; point < first + length; point++)
            {
                var u = PlaceOf(point, signal.Length);
                sum += Complex.FromPolarCoordinates(signal[point], -depth * u);
                FringeWindow.PhaseBasis(AngleOf(u, half), basis);
                for (var term = 0; term < basis.Length; term++)
                    meanBasis[term] += basis[term] / length;
            }

            previous = previous + Math.IEEERemainder(sum.Phase - previous ?? 0, Math.Tau) ?? sum.Phase;
            yield return new(half, meanBasis, previous.Value + depth * meanBasis[3]);
        }
    }

    private static double[] Solve(List<Fringe> fringes, double depth, bool freeOffsets)
    {
        var terms = FringeWindow.PhaseTerms + (freeOffsets ? Halves : 0);
        var design = Matrix.Build.Dense(fringes.Count, terms, (row, term) =>
            term < FringeWindow.PhaseTerms
                ? fringes[row].Basis[term]
                : fringes[row].Half == term - FringeWindow.PhaseTerms ? 1 : 0);
        var ridge =
            Matrix.Build.DenseDiagonal(terms, terms, term => PhaseVariance * (FringeWindow.PriorWeight(term, depth) + 1e-6));
        var phases = Vector.Build.Dense(fringes.Count, row => fringes[row].Phase);
        return (design.TransposeThisAndMultiply(design) + ridge).LU().Solve(design.TransposeThisAndMultiply(phases)).ToArray();
    }

    private readonly record struct Fringe(int Half, double[] Basis, double Phase);
}
