using System.Numerics;
using System.Numerics.Tensors;
using WmsActors.Spectroscopy.Numerics;

namespace WmsActors.Signals.Demodulation;

/// <summary>The modulation's phase in a capture.</summary>
/// <param name="PhaseRad">Of the wavenumber, at the middle point; known but for a half turn, which no even order sees.</param>
/// <param name="DriftRadPerPoint">Its advance from point to point, when generator and digitiser disagree on the
/// frequency.</param>
/// <param name="BackgroundLeadRad">How far the background must be turned to match the capture.</param>
internal readonly record struct ModulationPhase(double PhaseRad, double DriftRadPerPoint, double BackgroundLeadRad);

/// <summary>
/// Finds the modulation phase from the signal. Absorbance depends on wavenumber alone, so its harmonic of order n lies
/// wholly at n times that phase: the search minimises what is left in quadrature.
/// </summary>
/// <param name="orders">The order of each row.</param>
/// <param name="capture">Harmonics of ln(intensity) through the gas.</param>
/// <param name="background">The same without gas; zeros if there is none.</param>
internal sealed class PhaseSearch(ImmutableArray<int> orders, Complex[][] capture, Complex[][] background)
{
    private const int LeadCandidates = 256, MaxStarts = 3, MaxSteps = 20;
    private const double ClearlyLower = 0.9;

    private static readonly Complex[] Circle =
        [.. Enumerable.Range(0, LeadCandidates).Select(candidate => Phasors.Turn(2 * Math.PI * candidate / LeadCandidates))];

    private readonly int _points = capture[0].Length;
    private readonly Complex[] _turned = new Complex[capture[0].Length];

    public ModulationPhase Find()
    {
        var lead = Phasors.Correlate(capture[LockIn.FirstRow], background[LockIn.FirstRow]).Phase;
        var steady = Search(lead, drift: 0);
        var drift = DriftOfLowestEven(lead);
        if (Math.Abs(drift) * _points * orders[^1] < 0.5)
            return steady.Phase;

        // A drift must earn its place: noise alone would always prefer one.
        var drifting = Search(lead, drift);
        return drifting.Cost < 0.7 * steady.Cost ? drifting.Phase : steady.Phase;
    }

    /// <summary>One row's absorbance harmonic, turned so that it is real but for noise.</summary>
    public void Absorbance(ModulationPhase phase, int row, Span<Complex> turned, bool withBackground = true)
    {
        var (turn, step, lead) = TurnsOf(phase, row);
        lead = withBackground ? lead : 0;
        Complex[] seen = capture[row], own = background[row];
        for (var point = 0; point < seen.Length; point++, turn *= step)
            turned[point] = (own[point] * lead - seen[point]) * turn;
    }

    /// <summary>The energy that one row has in quadrature.</summary>
    public double Quadrature(ModulationPhase phase, int row, bool withBackground = true)
    {
        Absorbance(phase, row, _turned, withBackground);
        var sum = 0.0;
        foreach (var value in _turned)
            sum += value.Imaginary * value.Imaginary;
        return sum;
    }

    // What takes a row's first point to the real axis, its advance from point to point, and the background's lead.
    private (Complex Turn, Complex Step, Complex Lead) TurnsOf(ModulationPhase phase, int row) => (
        Phasors.Turn(-orders[row] * (phase.PhaseRad - phase.DriftRadPerPoint * (_points - 1) / 2)),
        Phasors.Turn(-orders[row] * phase.DriftRadPerPoint),
        Phasors.Turn(orders[row] * phase.BackgroundLeadRad));

    // Squaring removes a harmonic's changes of sign along the scan, and leaves twice its phase.
    private Complex[] SquaresOfLowestEven(double lead, double drift)
    {
        var squares = _turned;
        Absorbance(new(0, drift, lead), LockIn.EvenRows, squares);
        for (var point = 0; point < _points; point++)
            squares[point] *= squares[point];
        return squares;
    }

    private double DriftOfLowestEven(double lead)
    {
        const int lag = 3;
        var squares = SquaresOfLowestEven(lead, 0);
        return Phasors.Correlate(squares.AsSpan(lag), squares.AsSpan(..^lag)).Phase / (2 * orders[LockIn.EvenRows] * lag);
    }

    // The lowest even order n gives the phase but for multiples of π/n. The other rows choose among those, together with
    // the lead. Quadrature can leave two leads nearly alike; the one nearer the 1f correlation stands unless clearly beaten.
    private (ModulationPhase Phase, double Cost) Search(double lead, double drift)
    {
        var order = orders[LockIn.EvenRows];
        var first = SquaresOfLowestEven(lead, drift).Aggregate(Complex.Add).Phase / (2 * order);
        var starts = Enumerable.Range(0, order)
            .SelectMany(choice => LikelyLeads(new(first + choice * Math.PI / order, drift, lead)))
            .OrderBy(start => start.Cost).Take(MaxStarts).Select(start => start.Phase)
            .OrderByDescending(start => Math.Cos(start.BackgroundLeadRad - lead));

        // Most racks lock the modulation to the frame, and then there is no lead at all.
        var locked = SquaresOfLowestEven(0, drift).Aggregate(Complex.Add).Phase / (2 * order);
        var found = starts.Append(
            Enumerable.Range(0, order).Select(choice => new ModulationPhase(locked + choice * Math.PI / order, drift, 0))
            .MinBy(start => Quadrature(start, LockIn.FirstRow))).Select(Refine).Aggregate(Better);

        // The first phase came from a rough lead, so with the better one another lead may win.
        return LikelyLeads(found.Phase).Where(start => start.Cost < ClearlyLower * found.Cost)
            .Select(start => Refine(start.Phase)).Aggregate(found, Better);

        static (ModulationPhase Phase, double Cost) Better(
            (ModulationPhase, double Cost) best, (ModulationPhase, double Cost) next) =>
            next.Cost < ClearlyLower * best.Cost ? next : best;
    }

    // The local minima over the lead. For a fixed phase, each row's quadrature is a quadratic form in the lead's cosine and sine.
    private List<(ModulationPhase Phase, double Cost)> LikelyLeads(ModulationPhase phase)
    {
        Span<double> costs = stackalloc double[LeadCandidates];
        for (var row = LockIn.FirstRow; row < orders.Length; row++)
        {
            var (turn, step, lead) = TurnsOf(phase, row);
            Complex[] seen = capture[row], own = background[row];
            double cc = 0, cx = 0, cy = 0, xx = 0, xy = 0, yy = 0;
            for (var point = 0; point < seen.Length; point++, turn *= step)
            {
                var led = own[point] * lead * turn;
                double c = -(seen[point] * turn).Imaginary, x = led.Real, y = led.Imaginary;
                (cc, cx, cy, xx, xy, yy) = (cc + c * c, cx + c * x, cy + c * y, xx + x * x, xy + x * y, yy + y * y);
            }

            for (int candidate = 0, order = orders[row]; candidate < LeadCandidates; candidate++)
            {
                var trial = Circle[order * candidate & (LeadCandidates - 1)];
                double cos = trial.Real, sin = trial.Imaginary;
                costs[candidate] += cc + sin * (2 * cx + sin * xx + 2 * cos * xy) + cos * (2 * cy + cos * yy);
            }
        }

        List<(ModulationPhase, double)> minima = [];
        for (var candidate = 0; candidate < LeadCandidates; candidate++)
        {
            double before = costs[(candidate + LeadCandidates - 1) % LeadCandidates], here = costs[candidate],
                after = costs[(candidate + 1) % LeadCandidates];
            if (here < before && here <= after)
            {
                var toVertex = (before - after) / (2 * (before + after - 2 * here));
                minima.Add((phase with
                {
                    BackgroundLeadRad =
                    phase.BackgroundLeadRad + (candidate + toVertex) * 2 * Math.PI / LeadCandidates
                },
                    here - toVertex * (before - after) / 4));
            }
        }

        // With no background to turn, all leads are alike.
        return minima.Count > 0 ? minima : [(phase, costs[0])];
    }

    // Gauss-Newton in (phase, drift, lead), stepping back after an overshoot.
    private (ModulationPhase Phase, double Cost) Refine(ModulationPhase phase)
    {
        Span<double> normal = stackalloc double[9], move = stackalloc double[3];
        (ModulationPhase Phase, double Cost) best = (phase, double.PositiveInfinity);
        for (var step = 0; step < MaxSteps; step++)
        {
            normal.Clear();
            move.Clear();
            var cost = 0.0;
            for (var row = LockIn.FirstRow; row < orders.Length; row++)
                cost += AddNormalEquations(phase, row, normal, move);

            if (Math.Abs(cost - best.Cost) <= 1e-4 * cost || double.IsNaN(cost))
                break;
            if (cost > best.Cost)
            {
                phase = new((phase.PhaseRad + 3 * best.Phase.PhaseRad) / 4,
                    (phase.DriftRadPerPoint + 3 * best.Phase.DriftRadPerPoint) / 4,
                    (phase.BackgroundLeadRad + 3 * best.Phase.BackgroundLeadRad) / 4);
                continue;
            }

            best = (phase, cost);
            for (var k = 0; k < 3; k++)
                normal[4 * k] = normal[4 * k] * (1 + 1e-9) + 1e-30;
            Cholesky.Factor(normal, 3);
            Cholesky.Solve(normal, move);
            phase = new(phase.PhaseRad + move[0], phase.DriftRadPerPoint + move[1], phase.BackgroundLeadRad + move[2]);
        }

        return best;
    }

    // Gives the row's energy in quadrature.
    private double AddNormalEquations(ModulationPhase phase, int row, Span<double> normal, Span<double> move)
    {
        var (turn, step, lead) = TurnsOf(phase, row);
        Complex[] seen = capture[row], own = background[row];
        double order = orders[row], fromMiddle = -(_points - 1) / 2.0, cost = 0;
        double pp = 0, dp = 0, dd = 0, lp = 0, ld = 0, ll = 0, pullP = 0, pullD = 0, pullL = 0;
        for (var point = 0; point < seen.Length; point++, fromMiddle++, turn *= step)
        {
            Complex led = own[point] * lead * turn, both = led - seen[point] * turn;
            double left = both.Imaginary, byPhase = -order * both.Real, byDrift = byPhase * fromMiddle, byLead = order * led.Real;
            (cost, pp, dp, dd) = (cost + left * left, pp + byPhase * byPhase, dp + byDrift * byPhase, dd + byDrift * byDrift);
            (lp, ld, ll) = (lp + byLead * byPhase, ld + byLead * byDrift, ll + byLead * byLead);
            (pullP, pullD, pullL) = (pullP - byPhase * left, pullD - byDrift * left, pullL - byLead * left);
        }

        TensorPrimitives.Add(normal, [pp, 0, 0, dp, dd, 0, lp, ld, ll], normal);
        TensorPrimitives.Add(move, [pullP, pullD, pullL], move);
        return cost;
    }
}
