using WmsActors.Signals.Waveform;
using WmsActors.Spectroscopy.Observations;
using WmsActors.Spectroscopy.Retrieval;

namespace WmsActors.Signals;

/// <summary>
/// The <c>fit-2f1f</c> method for one path: the waveform fit that the paper compares with. It needs the samples of both
/// capture and background. It is not thread-safe.
/// </summary>
/// <param name="plan">The station's filters.</param>
/// <param name="saturationV">The voltage at which the detector stops being linear.</param>
public sealed class WaveformRetrieval(DemodulationPlan plan, double? saturationV = null)
{
    private readonly FrameAverager _capture = new(plan, saturationV), _purged = new(plan, saturationV);
    private readonly WaveformChannel[] _lasers =
        [.. plan.LockIns.Select((_, laser) => new WaveformChannel(plan, laser, saturationV))];
    private Background? _background;

    /// <summary>Adds a frame without absorption, in volts.</summary>
    /// <exception cref="InvalidOperationException">A result has been taken already.</exception>
    public void AddBackground(ReadOnlySpan<float> volts)
    {
        if (_background is not null)
            throw new InvalidOperationException("The background must be whole before the first result.");
        _purged.Add(volts);
        foreach (var laser in _lasers)
            laser.AddBackground(volts);
    }

    /// <summary>
    /// Adds a frame, in volts. A laser's turn that is blocked, clipped or not a number is left out, and counted.
    /// </summary>
    public void Add(ReadOnlySpan<float> volts)
    {
        _capture.Add(volts);
        foreach (var laser in _lasers)
            laser.Add(volts);
    }

    /// <summary>
    /// The result of the frames so far, and the observation that seeded it. The next frame starts a new average.
    /// </summary>
    public (GasResult Result, Observation Observation) Take(RetrievalSettings settings)
    {
        var (fit, observation) = TakeUnfitted(settings);
        return (fit(), observation);
    }

    /// <summary>As <see cref="Take"/>, but leaves the fit to be run later, on any thread, while more frames are added.</summary>
    public (Func<GasResult> Fit, Observation Observation) TakeUnfitted(RetrievalSettings settings)
    {
        var (observation, phases) = _capture.Take(_background ??= _purged.TakeBackground(), backgroundAge: null);
        var measured = Array.ConvertAll(_lasers, laser => laser.Take());
        return (() => GasRetrieval.SolveByFit(observation, settings with { Method = RetrievalMethod.Fit2f1f },
            (laser, rough) => new WaveformFit(rough, _lasers[laser], measured[laser], phases[laser], settings.PressureAtm)),
                observation);
    }
}
