using WmsActors.Signals;
using WmsActors.Spectroscopy.Observations;
using WmsActors.Spectroscopy.Retrieval;

namespace WmsActors.Cli.Analysis;

/// <summary>One path's way from frames to results.</summary>
internal interface IPathAnalysis
{
    void Add(ReadOnlySpan<float> frame);

    /// <summary>The frames since the last call, and their retrieval, which any thread may run later.</summary>
    (Func<GasResult> Solve, Observation Observation) Take(RetrievalSettings settings);
}

/// <summary>As a running plant does it: frames to an observation, and that to a result.</summary>
internal sealed class ObservationAnalysis(FrameAverager averager, Background? background) : IPathAnalysis
{
    public void Add(ReadOnlySpan<float> frame) => averager.Add(frame);

    public (Func<GasResult> Solve, Observation Observation) Take(RetrievalSettings settings)
    {
        var observation = averager.TakeObservation(background);
        return (() => GasRetrieval.Solve(observation, settings), observation);
    }
}

/// <summary>By <c>fit-2f1f</c>, which keeps the samples.</summary>
internal sealed class WaveformAnalysis(WaveformRetrieval retrieval) : IPathAnalysis
{
    public void Add(ReadOnlySpan<float> frame) => retrieval.Add(frame);

    public (Func<GasResult> Solve, Observation Observation) Take(RetrievalSettings settings) => retrieval.TakeUnfitted(settings);
}
