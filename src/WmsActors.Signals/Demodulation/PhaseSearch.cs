using System.Numerics;
using WmsActors.Spectroscopy.Numerics;

namespace WmsActors.Signals.Demodulation;

/// <summary>The modulation's phase in a capture.</summary>
/// <param name="PhaseRad">Of the wavenumber, at the middle point; known but for a half turn, which no even order sees.</param>
/// <param name="DriftRadPerPoint">Its advance from point to point, when generator and digitiser disagree on the frequency.</param>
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
    private const int LeadCandidates = 48;
    private const int MaxSteps = 12;

    // Quadrature alone can leave two choices of the background's turn; this much of the in-phase 1f settles it.
    private const double InPhaseWeight = 1e-4;

    private readonly int _points = capture[0].Length;

    public ModulationPhase Find()
    {
        var lead = Phasors.Correlate(capture[LockIn.FirstRow], background[LockIn.FirstRow]).Phase;
        var steady = Refine(Seed(lead, drift: 0));
        var drift = DriftOfLowestEven(lead);
        if (Math.Abs(drift) * _points * orders[^1] < 0.5)
            return steady.Phase;

        // A drift must earn its place: noise alone would always prefer one.
        var drifting = Refine(Seed(lead, drift));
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

    // The lowest even order n gives the phase but for multiples of π/n. The other rows choose among those, together with the lead.
    private ModulationPhase Seed(double lead, double drift)
    {
        var order = orders[LockIn.EvenRows];
        var first = SquaresOfLowestEven(lead, drift).Aggregate(Complex.Add).Phase / (2 * order);
        (ModulationPhase Phase, double Cost) best = (new(first, drift, lead), double.PositiveInfinity);
        for (var choice = 0; choice < order; choice++)
        {
            var found = BestLead(new(first + choice * Math.PI / order, drift, lead));
            if (found.Cost < best.Cost)
                best = found;
        }

        return best.Phase;
    }

    // For a fixed phase, each row's quadrature is a quadratic form in the cosine and sine of its lead.
    private (ModulationPhase Phase, double Cost) BestLead(ModulationPhase phase)
    {
        Span<double> costs = stackalloc double[LeadCandidates];
        Span<Complex> both = new Complex[_points], alone = new Complex[_points];
        costs.Clear();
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

                // The 1f correlation that gave the starting lead is rarely far out.
                if (row == LockIn.FirstRow)
                    costs[candidate] += 0.05 * (xx + yy) * (1 - cos);
            }
        }

        var best = System.Numerics.Tensors.TensorPrimitives.IndexOfMin<double>(costs);
        return (phase with { BackgroundLeadRad = phase.BackgroundLeadRad + best * 2 * Math.PI / LeadCandidates }, costs[best]);
    }

    // Gauss-Newton in (phase, drift, lead).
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
                    double left = both[point].Imaginary, byPhase = -orders[row] * both[point].Real, byLead = orders[row] * own.Real;
                    var byDrift = byPhase * (point - (_points - 1) / 2.0);
                    cost += left * left;
                    (normal[0], normal[3], normal[4]) = (normal[0] + byPhase * byPhase, normal[3] + byDrift * byPhase, normal[4] + byDrift * byDrift);
                    (normal[6], normal[7], normal[8]) = (normal[6] + byLead * byPhase, normal[7] + byLead * byDrift, normal[8] + byLead * byLead);
                    (move[0], move[1], move[2]) = (move[0] - byPhase * left, move[1] - byDrift * left, move[2] - byLead * left);
                    if (row == LockIn.FirstRow)
                    {
                        cost += InPhaseWeight * both[point].Real * both[point].Real;
                        normal[8] += InPhaseWeight * own.Imaginary * own.Imaginary;
                        move[2] += InPhaseWeight * own.Imaginary * both[point].Real;
                    }
                }
            }

            if (!(cost < best.Cost))
                break;
            var settled = cost > (1 - 1e-4) * best.Cost;
            best = (phase, cost);
            if (settled)
                break;

            for (var k = 0; k < 3; k++)
                normal[4 * k] = normal[4 * k] * (1 + 1e-9) + 1e-30;
            Cholesky.Factor(normal, 3);
            Cholesky.Solve(normal, move);
            phase = new(phase.PhaseRad + move[0], phase.DriftRadPerPoint + move[1], phase.BackgroundLeadRad + move[2]);
        }

        return best;
    }
}
