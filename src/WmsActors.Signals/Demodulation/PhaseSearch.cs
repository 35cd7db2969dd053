using System.Numerics;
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

    private readonly int _points = capture[0].Length;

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
        var order = orders[row];
        var lead = withBackground ? Phasors.Turn(order * phase.BackgroundLeadRad) : 0;
        var step = Phasors.Turn(-order * phase.DriftRadPerPoint);
        var turn = Phasors.Turn(-order * (phase.PhaseRad - phase.DriftRadPerPoint * (_points - 1) / 2));
        for (var point = 0; point < _points; point++, turn *= step)
            turned[point] = (background[row][point] * lead - capture[row][point]) * turn;
    }

    /// <summary>The energy that one row has in quadrature.</summary>
    public double Quadrature(ModulationPhase phase, int row, bool withBackground = true)
    {
        Span<Complex> turned = new Complex[_points];
        Absorbance(phase, row, turned, withBackground);
        var sum = 0.0;
        foreach (var value in turned)
            sum += value.Imaginary * value.Imaginary;
        return sum;
    }

    // Squaring removes a harmonic's changes of sign along the scan, and leaves twice its phase.
    private Complex[] SquaresOfLowestEven(double lead, double drift)
    {
        var squares = new Complex[_points];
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
        Span<Complex> both = new Complex[_points], alone = new Complex[_points];
        for (var row = LockIn.FirstRow; row < orders.Length; row++)
        {
            Absorbance(phase, row, both);
            Absorbance(phase, row, alone, withBackground: false);
            double cc = 0, cx = 0, cy = 0, xx = 0, xy = 0, yy = 0;
            for (var point = 0; point < _points; point++)
            {
                double c = alone[point].Imaginary, x = both[point].Real - alone[point].Real, y = both[point].Imaginary - c;
                (cc, cx, cy, xx, xy, yy) = (cc + c * c, cx + c * x, cy + c * y, xx + x * x, xy + x * y, yy + y * y);
            }

            var (turn, step) = (Complex.One, Phasors.Turn(orders[row] * 2 * Math.PI / LeadCandidates));
            for (var candidate = 0; candidate < LeadCandidates; candidate++, turn *= step)
            {
                double cos = turn.Real, sin = turn.Imaginary;
                costs[candidate] += cc + 2 * (sin * cx + cos * cy) + sin * sin * xx + 2 * sin * cos * xy + cos * cos * yy;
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
        Span<Complex> both = new Complex[_points], alone = new Complex[_points];
        Span<double> normal = stackalloc double[9], move = stackalloc double[3];
        (ModulationPhase Phase, double Cost) best = (phase, double.PositiveInfinity);
        for (var step = 0; step < MaxSteps; step++)
        {
            normal.Clear();
            move.Clear();
            var cost = 0.0;
            for (var row = LockIn.FirstRow; row < orders.Length; row++)
            {
                Absorbance(phase, row, both);
                Absorbance(phase, row, alone, withBackground: false);
                for (var point = 0; point < _points; point++)
                {
                    var own = both[point] - alone[point];
                    double left = both[point].Imaginary, byPhase = -orders[row] * both[point].Real,
                        byLead = orders[row] * own.Real;
                    var byDrift = byPhase * (point - (_points - 1) / 2.0);
                    cost += left * left;
                    (normal[0], normal[3], normal[4]) =
                        (normal[0] + byPhase * byPhase, normal[3] + byDrift * byPhase, normal[4] + byDrift * byDrift);
                    (normal[6], normal[7], normal[8]) =
                        (normal[6] + byLead * byPhase, normal[7] + byLead * byDrift, normal[8] + byLead * byLead);
                    (move[0], move[1], move[2]) = (move[0] - byPhase * left, move[1] - byDrift * left, move[2] - byLead * left);
                }
            }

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
}
