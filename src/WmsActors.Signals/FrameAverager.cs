using System.Buffers;
using WmsActors.Signals.Demodulation;
using WmsActors.Spectroscopy.Observations;

namespace WmsActors.Signals;

/// <summary>Demodulates one path's frames and averages them into observations or a background. It is not thread-safe.</summary>
/// <param name="plan">The station's filters.</param>
/// <param name="saturationV">The voltage at which the detector stops being linear. Clipping is found without it.</param>
public sealed class FrameAverager(DemodulationPlan plan, double? saturationV = null)
{
    private readonly LaserAverage[] _lasers = [.. plan.LockIns.Select((_, laser) => new LaserAverage(plan, laser, saturationV))];

    /// <summary>The frames added since the last observation or background was taken, bad ones included.</summary>
    public int FrameCount { get; private set; }

    /// <summary>
    /// Adds a frame in volts. A laser's turn that is blocked, clipped or not a number is left out, and counted.
    /// </summary>
    /// <exception cref="ArgumentException">The samples are not one frame long.</exception>
    public void Add(ReadOnlySpan<float> volts)
    {
        RequireOneFrame(volts.Length);
        foreach (var laser in _lasers)
            laser.Add(volts);
        FrameCount++;
    }

    /// <summary>Adds a frame as a digitiser gave it.</summary>
    /// <exception cref="ArgumentException">The samples are not one frame long.</exception>
    public void Add(ReadOnlySpan<short> counts, SampleScale scale)
    {
        RequireOneFrame(counts.Length);
        var buffer = ArrayPool<float>.Shared.Rent(counts.Length);
        foreach (var laser in _lasers)
            laser.Add(counts, scale, buffer);
        ArrayPool<float>.Shared.Return(buffer);
        FrameCount++;
    }

    /// <summary>The observation that the frames so far make. The next frame starts a new average.</summary>
    /// <param name="background">The path without absorption, or null to let retrieval model it.</param>
    /// <param name="backgroundAge">How long ago that was recorded, if known.</param>
    /// <exception cref="ArgumentException">The background was recorded with other timing, lasers or orders.</exception>
    public Observation TakeObservation(Background? background, TimeSpan? backgroundAge = null) =>
        Take(background, backgroundAge).Observation;

    /// <summary>The frames so far, as a record of the path without absorption. The next frame starts a new average.</summary>
    public Background TakeBackground()
    {
        FrameCount = 0;
        return new(plan, [.. _lasers.Select(laser => laser.Take())]);
    }

    internal (Observation Observation, ModulationPhase[] Phases) Take(Background? background, TimeSpan? backgroundAge)
    {
        if (background?.Suits(plan) == false)
            throw new ArgumentException("The background was recorded with other timing, lasers or orders.", nameof(background));

        var captures = Array.ConvertAll(_lasers, laser => laser.Take());
        var observed = captures.Select(
            (capture, laser) => LaserObserver.Observe(plan.LockIns[laser], capture, background?.Lasers[laser])).ToArray();

        // A laser that gave nothing has its own fault to show; the count describes those that have values.
        var used = captures.Select(capture => capture.Frames).Where(frames => frames > 0).DefaultIfEmpty().Min();
        var observation = new Observation(used, FrameCount - used, [.. observed.Select(laser => laser.Observation)])
        {
            Background = background is null ? BackgroundSource.None : BackgroundSource.Recorded,
            BackgroundAgeS = background is null ? null : (float?)backgroundAge?.TotalSeconds,
        };
        FrameCount = 0;
        return (observation, Array.ConvertAll(observed, laser => laser.Phase));
    }

    private void RequireOneFrame(int samples)
    {
        if (samples != plan.Layout.SamplesPerFrame)
            throw new ArgumentException($"A frame has {plan.Layout.SamplesPerFrame} samples, not {samples}.");
    }
}
