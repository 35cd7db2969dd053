namespace WmsActors.Spectroscopy.Numerics;

/// <summary>
/// Minimises a function of one variable. MathNet 5 has only the golden section, which takes three times the steps.
/// </summary>
internal static class Minimizer
{
    private const double Golden = 0.3819660112501051;

    /// <summary>Brent's method: parabolas through the three best points, and the golden section when those stall.</summary>
    public static (double At, double Value) Brent(Func<double, double> function, double low, double high, double tolerance)
    {
        var middle = (low + high) / 2;
        (double At, double Value) best = (middle, function(middle)), second = best, third = best;
        double step = 0, earlierStep = 0;
        while (Math.Max(best.At - low, high - best.At) > 2 * tolerance)
        {
            double toSecond = best.At - second.At, toThird = best.At - third.At;
            double viaSecond = toSecond * (best.Value - third.Value), viaThird = toThird * (best.Value - second.Value);
            var parabolic = (toSecond * viaSecond - toThird * viaThird) / (2 * (viaThird - viaSecond));
            var wider = high - best.At > best.At - low ? high - best.At : low - best.At;

            var trusted = Math.Abs(parabolic) < Math.Abs(earlierStep) / 2 && best.At + parabolic > low
                && best.At + parabolic < high;
            (earlierStep, step) = trusted ? (step, parabolic) : (wider, Golden * wider);
            if (Math.Abs(step) < tolerance)
                step = Math.CopySign(tolerance, wider);

            (double At, double Value) trial = (best.At + step, function(best.At + step));
            if (trial.Value <= best.Value)
            {
                (low, high) = step > 0 ? (best.At, high) : (low, best.At);
                (third, second, best) = (second, best, trial);
                continue;
            }

            (low, high) = step > 0 ? (low, trial.At) : (trial.At, high);
            if (trial.Value <= second.Value || second.At == best.At)
                (third, second) = (second, trial);
            else if (trial.Value <= third.Value || third.At == best.At || third.At == second.At)
                third = trial;
        }

        return best;
    }
}
