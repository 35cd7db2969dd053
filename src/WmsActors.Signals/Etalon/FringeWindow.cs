using System.Numerics.Tensors;
using MathNet.Numerics.LinearAlgebra;
using Complex = System.Numerics.Complex;

namespace WmsActors.Signals.Etalon;

/// <summary>
/// The fringes of two modulation periods, fitted as light + contrast × cos Φ + overtones. The fringe phase Φ is the
/// wavenumber times 2π over the free spectral range. Times are in samples; θ is the modulation's angle from
/// <paramref name="Start"/>, and τ runs from -1 to 1 across the window.
/// </summary>
/// <param name="Start">A turning point of the modulation, roughly.</param>
/// <param name="Period">Samples in a modulation period.</param>
/// <param name="Parameters">The coefficients of <see cref="PhaseBasis"/>, then the light's, the contrast's and the
/// overtones'.</param>
/// <param name="Misfit">The residual's power over the fringes'.</param>
internal sealed record FringeWindow(double Start, double Period, double[] Parameters, double Misfit)
{
    public const int PhaseTerms = 13;

    private const int LightTerms = 6;
    private const int Light = PhaseTerms;
    private const int Contrast = Light + LightTerms;
    private const int Overtones = Contrast + LightTerms;
    private const int Terms = Overtones + 4;
    private const int MaxIterations = 25;

    // What a real laser may have of each term of Φ, as a share of the depth.
    private static readonly double[] Priors = [1e3, 1, 0.1, 1e3, 1, 0.05, 0.05, 0.02, 0.02, 0.001, 0.005, 0.001, 0.001];

    public double Center => Start + Period;

    /// <summary>The amplitude of Φ's modulation at the centre, in radians.</summary>
    public double Depth => double.Hypot(Parameters[3], Parameters[4]);

    /// <summary>The angle of that modulation at the centre.</summary>
    public double Angle => Math.Atan2(-Parameters[4], Parameters[3]);

    /// <summary>The scan's change of Φ in one period.</summary>
    public double Speed => Parameters[1];

    /// <summary>Half the change of that in one period.</summary>
    public double Bend => Parameters[2];

    public double MeanLight => Parameters[Light];

    /// <summary>The intensity modulation, relative to the wavenumber's angle.</summary>
    public Complex IntensityModulation =>
        new Complex(Parameters[Light + 2], -Parameters[Light + 3]) * Complex.FromPolarCoordinates(1, -Angle);

    /// <summary>The scan, as a cubic; the modulation, with its drift; and its second and third harmonics.</summary>
    public static void PhaseBasis(double theta, Span<double> basis)
    {
        var tau = theta / Math.Tau - 1;
        var (sin, cos) = Math.SinCos(theta);
        ReadOnlySpan<double> terms =
        [
            1, tau, tau * tau, cos, sin, tau * cos, tau * sin, cos * cos - sin * sin, 2 * sin * cos,
            tau * tau * cos, tau * tau * tau, cos * (4 * cos * cos - 3), sin * (3 - 4 * sin * sin),
        ];
        terms.CopyTo(basis);
    }

    /// <summary>The weight that holds a term of Φ near zero, against data of unit variance.</summary>
    public static double PriorWeight(int term, double depth) => term < PhaseTerms ? Math.Pow(Priors[term] * depth, -2) : 0;

    /// <summary>Refines a seed of Φ by least squares on the samples. Null if that does not work.</summary>
    public static FringeWindow? Fit(ReadOnlySpan<float> trace, double start, double period, double[] seed)
    {
        var first = Math.Max(0, (int)Math.Ceiling(start));
        var samples = trace[first..Math.Min(trace.Length, (int)(start + 2 * period))];
        var columns = new double[Terms][];
        for (var term = 0; term < Terms; term++)
            columns[term] = new double[samples.Length];

        double[] parameters = [.. seed, .. new double[Terms - PhaseTerms]];
        var residuals = new double[samples.Length];
        Span<double> gradient = stackalloc double[Terms];
        for (var iteration = 0; iteration < MaxIterations; iteration++)
        {
            for (var i = 0; i < samples.Length; i++)
            {
                residuals[i] = samples[i] - Model(parameters, Math.Tau * (first + i - start) / period, gradient);
                for (var term = 0; term < Terms; term++)
                    columns[term][i] = gradient[term];
            }

            // With no contrast yet, the first step moves only the linear terms.
            var variance = TensorPrimitives.SumOfSquares<double>(residuals) / samples.Length;
            if (Step(columns, residuals, parameters, iteration == 0 ? 0 : variance) is not { } step)
                return null;
            TensorPrimitives.Add(parameters, step, parameters);
            if (iteration > 0 && Math.Abs(TensorPrimitives.MaxMagnitude<double>(step.AsSpan(0, PhaseTerms))) < 5e-3)
                return new(start, period, parameters, variance / (Math.Pow(parameters[Contrast], 2) / 2));
        }

        return null;
    }

    /// <summary>The scan's part of Φ at a time, less that at the centre.</summary>
    public double ScanAt(double time)
    {
        var tau = (time - Center) / Period;
        return tau * (Speed + tau * Bend);
    }

    /// <summary>
    /// How far the scan moves from this centre to a later one. The slopes give the whole fringes, and Φ the rest.
    /// </summary>
    public (double Distance, double Disagreement) ScanTo(FringeWindow later)
    {
        var between = (Center + later.Center) / 2;
        var expected = ScanAt(between) - later.ScanAt(between);
        var disagreement = Math.IEEERemainder(later.Parameters[0] - Parameters[0] - expected, Math.Tau);
        return (expected + disagreement, Math.Abs(disagreement));
    }

    /// <summary>Whether the laser went on smoothly from here to a later window, with no flyback or corner between.</summary>
    /// <param name="later">The later window.</param>
    /// <param name="flybacksShow">Whether the depth or the light changes over a scan, and so jumps at a flyback;
    /// otherwise only Φ tells.</param>
    public bool LeadsTo(FringeWindow later, bool flybacksShow)
    {
        var periods = (later.Center - Center) / Period;
        var turnsBack = Speed * later.Speed < 0 && Math.Abs(later.Speed - Speed) > 1 + 2 * periods * Math.Abs(Bend + later.Bend);
        return !turnsBack && (flybacksShow || ScanTo(later).Disagreement < 1)
            && Math.Abs(later.Depth / Depth - 1) < 0.02 * periods
            && Math.Abs(later.MeanLight - MeanLight) < 0.03 * periods * (Math.Abs(MeanLight) + Parameters[Contrast]);
    }

    /// <summary>The fitted signal; a little way outside the window it still holds.</summary>
    public double SignalAt(double time) => Model(Parameters, Math.Tau * (time - Start) / Period, stackalloc double[Terms]);

    /// <summary>The fit with its scan put on a straight line, and without the terms that run away outside the window.</summary>
    public FringeWindow Along(double level, double slope)
    {
        double[] straight = [level + slope * Center, slope * Period, 0, .. Parameters[3..]];
        straight[9] = straight[10] = 0;
        return this with { Parameters = straight };
    }

    /// <summary>The same fit with Φ negated, which the fringes cannot tell from it.</summary>
    public FringeWindow Mirrored() => this with
    {
        Parameters = [.. Parameters.Select((value, term) => term < PhaseTerms ? -value : value)],
    };

    private static double Model(double[] parameters, double theta, Span<double> gradient)
    {
        PhaseBasis(theta, gradient);
        ReadOnlySpan<double> slow = [1, gradient[1], gradient[3], gradient[4], gradient[7], gradient[8]];
        var (sin, cos) = Math.SinCos(TensorPrimitives.Dot<double>(gradient[..PhaseTerms], parameters.AsSpan(0, PhaseTerms)));
        double light = 0, contrast = 0;
        for (var term = 0; term < LightTerms; term++)
        {
            (gradient[Light + term], gradient[Contrast + term]) = (slow[term], slow[term] * cos);
            light += parameters[Light + term] * slow[term];
            contrast += parameters[Contrast + term] * slow[term];
        }

        var (signal, slope) = (light + contrast * cos, -contrast * sin);
        var (fringe, overtone) = (new Complex(cos, sin), new Complex(cos, sin));
        for (var term = Overtones; term < Terms; term++)
        {
            overtone *= fringe;
            gradient[term] = overtone.Real;
            signal += parameters[term] * overtone.Real;
            slope -= parameters[term] * (term - Overtones + 2) * overtone.Imaginary;
        }

        for (var term = 0; term < PhaseTerms; term++)
            gradient[term] *= slope;
        return signal;
    }

    private static double[]? Step(double[][] columns, double[] residuals, double[] parameters, double variance)
    {
        double Prior(int term) => variance * PriorWeight(term, parameters[3]);
        var normal = Matrix<double>.Build.Dense(Terms, Terms);
        for (var row = 0; row < Terms; row++)
        {
            for (var column = 0; column < row; column++)
                normal[row, column] = normal[column, row] = TensorPrimitives.Dot<double>(columns[row], columns[column]);
            normal[row, row] = TensorPrimitives.SumOfSquares<double>(columns[row]) * (1 + 1e-9) + Prior(row) + 1e-200;
        }

        var pull = Vector<double>.Build.Dense(Terms, term =>
            TensorPrimitives.Dot<double>(columns[term], residuals) - Prior(term) * parameters[term]);
        var step = normal.LU().Solve(pull).ToArray();
        return step.All(double.IsFinite) ? step : null;
    }
}
