namespace WmsActors.Formats.Captures;

/// <summary>Follows a column of time stamps. Rounding makes them repeat, so only their whole span gives the interval.</summary>
/// <param name="secondsPerUnit">Null where the file does not say.</param>
internal sealed class TimeTrack(double? secondsPerUnit)
{
    private double _stretchStart = double.NaN;
    private double _last = double.NaN;
    private double _earlierSpan;
    private double _shortestStep = double.PositiveInfinity;
    private double _longestStep;
    private long _longestStepPlace;
    private long _steps;
    private int _restarts;

    /// <summary>The first place at which the stamps went back, if they did.</summary>
    public long? RestartPlace { get; private set; }

    public SampleInterval? Interval => MeanStep > 0 && double.IsFinite(MeanStep)
        ? new(
            MeanStep * (secondsPerUnit ?? 1),
            (_longestStep - _shortestStep) * (_restarts + 1) / _steps * (secondsPerUnit ?? 1),
            secondsPerUnit is not null)
        : null;

    /// <summary>Where a step is too long to come from rounding, which would also have made stamps repeat.</summary>
    public long? GapPlace => _shortestStep > 0 && _longestStep > 1.9 * MeanStep ? _longestStepPlace : null;

    private double MeanStep => (_earlierSpan + (_last - _stretchStart)) / _steps;

    /// <summary>Whether values rise along a straight line, to within the steps in which they were rounded.</summary>
    public static bool RisesEvenly(ReadOnlySpan<double> values)
    {
        if (values.Length < 3 || !Rises(values))
            return false;

        double step = (values[^1] - values[0]) / (values.Length - 1), longest = 0, worst = 0;
        for (var i = 1; i < values.Length; i++)
        {
            longest = Math.Max(longest, values[i] - values[i - 1]);
            worst = Math.Max(worst, Math.Abs(values[i] - values[0] - i * step));
        }

        // One or two coarse steps could as well be a signal's edges.
        return worst <= 0.01 * step || (worst <= longest && longest < (values[^1] - values[0]) / 3);
    }

    public static bool Rises(ReadOnlySpan<double> values)
    {
        for (var i = 1; i < values.Length; i++)
        {
            if (!(values[i] >= values[i - 1]))
                return false;
        }

        return values.Length > 1 && values[^1] > values[0];
    }

    /// <summary>Whether values count rows: whole numbers that rise by 1.</summary>
    public static bool Counts(ReadOnlySpan<double> values) =>
        values.Length > 1 && double.IsInteger(values[0]) && values[1] == values[0] + 1
            && values[^1] == values[0] + values.Length - 1;

    /// <param name="place">The line or sample, for messages.</param>
    public void Add(double stamp, long place)
    {
        var step = double.IsFinite(stamp) ? stamp - _last : double.NaN;
        if (step >= 0)
        {
            _steps++;
            _shortestStep = Math.Min(_shortestStep, step);
            if (step > _longestStep)
                (_longestStep, _longestStepPlace) = (step, place);
        }
        else if (!double.IsFinite(stamp))
        {
            _steps += double.IsNaN(_last) ? 0 : 1;
            return;
        }
        else
        {
            if (step < 0)
                (_earlierSpan, _restarts, RestartPlace) =
                    (_earlierSpan + (_last - _stretchStart), _restarts + 1, RestartPlace ?? place);
            _stretchStart = stamp;
        }

        _last = stamp;
    }
}
