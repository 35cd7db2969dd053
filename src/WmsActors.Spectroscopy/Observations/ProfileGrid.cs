namespace WmsActors.Spectroscopy.Observations;

/// <summary>The times at which harmonics were kept, as fractions of a scan from its start.</summary>
/// <param name="Start">The time of step 0.</param>
/// <param name="Step">The time between steps.</param>
/// <param name="Cutoff">The demodulator's half-amplitude frequency, in cycles a scan.</param>
/// <param name="Runs">The stretches of steps that were kept, in rising order: all, or those around the line.</param>
public sealed record ProfileGrid(float Start, float Step, float Cutoff, ImmutableArray<StepRun> Runs)
{
    /// <summary>No points.</summary>
    public static ProfileGrid Empty { get; } = new(0, 0, 0, []);

    /// <summary>The step of each point, in order.</summary>
    public IEnumerable<int> Steps() => Runs.SelectMany(run => Enumerable.Range(run.First, run.Count));

    /// <summary>The fraction of a scan at which a step lies.</summary>
    public double TimeOf(double step) => Start + step * Step;
}

/// <summary>Consecutive steps of a <see cref="ProfileGrid"/>.</summary>
/// <param name="First">The first step.</param>
/// <param name="Count">How many.</param>
public readonly record struct StepRun(int First, int Count);
