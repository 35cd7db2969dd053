using WmsActors.Spectroscopy.Numerics;
using static WmsActors.Spectroscopy.ClosedForms.HarmonicBasis;

namespace WmsActors.Spectroscopy.ClosedForms;

/// <summary>
/// A line's area and width from the central peaks of its even harmonics (Wang, Zhou and Liu, equations 17 to 30).
/// </summary>
/// <remarks>Each method gives null when no line with m from 0.1 to 40 and a positive area explains the peaks at all.</remarks>
public static class ClosedForm
{
    private const int MaxPeaks = MaxOrder / 2 + 1;
    private const int SearchPoints = 96;
    private static readonly double FirstLogIndex = Math.Log(0.1), SearchStep = Math.Log(400) / (SearchPoints - 1);
    private static readonly (double[] Lorentz, double[] Gauss)[] SearchTable =
        [.. Enumerable.Range(0, SearchPoints).Select(Tabulate)];

    private enum Form { Mixed, Lorentz, Gauss }

    /// <summary>
    /// A Voigt line from three or more peaks (equations 20 to 26), or its Lorentzian or Gaussian limit where |d| passes 0.85.
    /// </summary>
    /// <exception cref="ArgumentException">There are too few orders, or they are not even.</exception>
    public static LineEstimate? Voigt(ReadOnlySpan<int> orders, ReadOnlySpan<double> peaks, double modulationDepthPerCm)
    {
        var line = Solve(Form.Mixed, orders, peaks, modulationDepthPerCm);
        return line is null || Math.Abs(line.Shape) < 1
            ? line
            : Solve(line.Shape > 0 ? Form.Lorentz : Form.Gauss, orders, peaks, modulationDepthPerCm);
    }

    /// <summary>A Lorentzian line from two or more peaks (equations 27 to 29). Order 0 may be among them.</summary>
    /// <exception cref="ArgumentException">There are too few orders, or they are not even.</exception>
    public static LineEstimate? Lorentz(ReadOnlySpan<int> orders, ReadOnlySpan<double> peaks, double modulationDepthPerCm) =>
        Solve(Form.Lorentz, orders, peaks, modulationDepthPerCm);

    /// <summary>A Gaussian line from two or more peaks (equations 27, 28 and 30).</summary>
    /// <exception cref="ArgumentException">There are too few orders, or they are not even.</exception>
    public static LineEstimate? Gauss(ReadOnlySpan<int> orders, ReadOnlySpan<double> peaks, double modulationDepthPerCm) =>
        Solve(Form.Gauss, orders, peaks, modulationDepthPerCm);

    /// <summary>The objective of equation 22 as the paper states it, false minima included.</summary>
    public static double Objective(double modulationIndex, ReadOnlySpan<int> orders, ReadOnlySpan<double> peaks)
    {
        Span<double> p = stackalloc double[orders.Length], q = stackalloc double[orders.Length];
        Evaluate(modulationIndex, orders, p, q);
        var (kp, kq) = LeastSquares(p, q, peaks);
        return Math.Sqrt(SquaredResidual(p, q, peaks, kp, kq));
    }

    private static LineEstimate? Solve(
        Form form, ReadOnlySpan<int> orders, ReadOnlySpan<double> peaks, double modulationDepthPerCm)
    {
        Validate(orders, peaks, form == Form.Mixed ? 3 : 2);
        if (FindIndex(form, orders.ToArray(), peaks.ToArray()) is not { } index)
            return null;

        var (kp, kq, squaredResidual) = Project(form, index, orders, peaks);
        var (shape, weight, norm) = (form == Form.Lorentz ? 1.0 : -1.0, 1.0, Math.Sqrt(Dot(peaks, peaks)));
        if (form == Form.Mixed)
        {
            shape = PseudoVoigt.ShapeOf(kp, kq);
            weight = PseudoVoigt.LorentzWeight(shape) + PseudoVoigt.GaussWeight(shape);
        }
        else
        {
            // Equations 29 and 30 take the whole norm of the peaks, not its projection.
            var stretch = norm / Math.Sqrt(norm * norm - squaredResidual);
            (kp, kq) = (kp * stretch, kq * stretch);
        }

        Span<double> p0 = stackalloc double[1], q0 = stackalloc double[1];
        Evaluate(index, [0], p0, q0);
        var fwhm = 2 * modulationDepthPerCm / index;

        // Equation 26 with its two forms summed, since either weight alone can vanish.
        var area = Math.PI * fwhm * (kp + kq) / (4 * weight);
        return area > 0
            ? new(area, fwhm, index, shape, Math.Sqrt(squaredResidual) / norm, NoiseGain(form, index, orders, kp, kq),
                kp * p0[0] + kq * q0[0])
            : null;
    }

    // Equation 22 has false minima, where k_p or k_q is negative. Search all m with both held non-negative instead.
    private static double? FindIndex(Form form, int[] orders, double[] peaks)
    {
        Span<double> p = stackalloc double[orders.Length], q = stackalloc double[orders.Length],
            costs = stackalloc double[SearchPoints];
        for (var point = 0; point < SearchPoints; point++)
        {
            for (var i = 0; i < orders.Length; i++)
                (p[i], q[i]) = (SearchTable[point].Lorentz[orders[i] / 2], SearchTable[point].Gauss[orders[i] / 2]);
            costs[point] = Project(form, p, q, peaks).SquaredResidual;
        }

        (double At, double Value) best = (double.NaN, Math.Min(costs[0], costs[^1]));
        for (var point = 1; point < SearchPoints - 1; point++)
        {
            if (!(costs[point] < costs[point - 1] && costs[point] <= costs[point + 1]))
                continue;
            var logIndex = FirstLogIndex + point * SearchStep;
            var found = Minimizer.Brent(
                at => Project(form, Math.Exp(at), orders, peaks).SquaredResidual, logIndex - SearchStep, logIndex + SearchStep,
                    1e-7);
            if (found.Value < best.Value)
                best = found;
        }

        return double.IsNaN(best.At) ? null : Math.Exp(best.At);
    }

    private static (double Kp, double Kq, double SquaredResidual) Project(
        Form form, double index, ReadOnlySpan<int> orders, ReadOnlySpan<double> peaks)
    {
        Span<double> p = stackalloc double[orders.Length], q = stackalloc double[orders.Length];
        Evaluate(index, orders, p, q);
        return Project(form, p, q, peaks);
    }

    private static (double Kp, double Kq, double SquaredResidual) Project(
        Form form, ReadOnlySpan<double> p, ReadOnlySpan<double> q, ReadOnlySpan<double> peaks)
    {
        if (form == Form.Mixed && LeastSquares(p, q, peaks) is ( >= 0 and var mixedKp, >= 0 and var mixedKq))
            return (mixedKp, mixedKq, SquaredResidual(p, q, peaks, mixedKp, mixedKq));

        var kp = form == Form.Gauss ? 0 : Math.Max(0, Dot(p, peaks) / Dot(p, p));
        var kq = form == Form.Lorentz ? 0 : Math.Max(0, Dot(q, peaks) / Dot(q, q));
        double lorentz = SquaredResidual(p, q, peaks, kp, 0), gauss = SquaredResidual(p, q, peaks, 0, kq);
        return lorentz <= gauss ? (kp, 0, lorentz) : (0, kq, gauss);
    }

    // Equation 23.
    private static (double Kp, double Kq) LeastSquares(ReadOnlySpan<double> p, ReadOnlySpan<double> q, ReadOnlySpan<double> peaks)
    {
        double pp = Dot(p, p), pq = Dot(p, q), qq = Dot(q, q), ph = Dot(p, peaks), qh = Dot(q, peaks);
        var determinant = pp * qq - pq * pq;
        return ((qq * ph - pq * qh) / determinant, (pp * qh - pq * ph) / determinant);
    }

    private static double SquaredResidual(ReadOnlySpan<double> p, ReadOnlySpan<double> q, ReadOnlySpan<double> peaks, double kp,
        double kq)
    {
        var sum = 0.0;
        for (var i = 0; i < peaks.Length; i++)
        {
            var residual = peaks[i] - kp * p[i] - kq * q[i];
            sum += residual * residual;
        }

        return sum;
    }

    // Linear error propagation to ln A = ln(k_p + k_q) - ln m + constant, through the fit in (ln m, amplitudes).
    private static double NoiseGain(Form form, double index, ReadOnlySpan<int> orders, double kp, double kq)
    {
        const double step = 1e-5;
        var count = orders.Length;
        Span<double> columns = stackalloc double[3 * count], nextP = stackalloc double[count], nextQ = stackalloc double[count];
        Span<double> byIndex = columns[..count], p = columns.Slice(count, count), q = columns[(2 * count)..];
        Evaluate(index, orders, p, q);
        Evaluate(index * (1 + step), orders, nextP, nextQ);
        for (var i = 0; i < count; i++)
            byIndex[i] = (kp * (nextP[i] - p[i]) + kq * (nextQ[i] - q[i])) / step;
        if (form == Form.Gauss)
            q.CopyTo(p);

        var size = form == Form.Mixed ? 3 : 2;
        Span<double> normal = stackalloc double[size * size];
        for (var cell = 0; cell < normal.Length; cell++)
            normal[cell] = Dot(columns.Slice(cell / size * count, count), columns.Slice(cell % size * count, count));
        Span<double> gradient = [-1, 1 / (kp + kq), 1 / (kp + kq)], solved = [.. gradient];
        Cholesky.Factor(normal, size);
        Cholesky.Solve(normal, solved[..size]);
        return Math.Sqrt(Dot(gradient[..size], solved)) is var gain && double.IsNaN(gain) ? double.PositiveInfinity : gain;
    }

    private static void Validate(ReadOnlySpan<int> orders, ReadOnlySpan<double> peaks, int fewest)
    {
        if (orders.Length < fewest || orders.Length > MaxPeaks || peaks.Length != orders.Length)
            throw new ArgumentException($"This form needs {fewest} to {MaxPeaks} orders, and one peak for each.", nameof(orders));
        foreach (var order in orders)
        {
            if (order is < 0 or > MaxOrder || order % 2 != 0)
                throw new ArgumentException($"Order {order} is not an even number up to {MaxOrder}.", nameof(orders));
        }
    }

    private static (double[] Lorentz, double[] Gauss) Tabulate(int point)
    {
        var row = (Lorentz: new double[MaxPeaks], Gauss: new double[MaxPeaks]);
        Evaluate(Math.Exp(FirstLogIndex + point * SearchStep), [.. Enumerable.Range(0, MaxPeaks).Select(k => 2 * k)], row.Lorentz,
            row.Gauss);
        return row;
    }
}
