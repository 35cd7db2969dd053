using WmsActors.Spectroscopy.ClosedForms;
using WmsActors.Spectroscopy.Lines;
using WmsActors.Spectroscopy.Observations;

namespace WmsActors.Spectroscopy.Retrieval;

/// <summary>One laser's observation beside its settings, cut down to the orders in use.</summary>
internal sealed class LaserReading
{
    private readonly HarmonicProfile[] _profiles;
    private readonly Lazy<LineEstimate?> _seed;

    public LaserReading(Observation observation, RetrievalSettings settings, int index)
    {
        (Settings, Observation, ScanShape) = (settings.Lasers[index], observation.Lasers[index], settings.ScanShape);
        (Targets, HasBackground) = (TargetLines.Of(Settings), observation.Background == BackgroundSource.Recorded);
        if (Observation.ModulationDepthPerCm is { } tracked)
            Settings = Settings with { Sweep = Settings.Sweep with { ModulationDepthPerCm = tracked } };
        _profiles = [.. Observation.Harmonics.Where(profile => settings.Orders.Contains(profile.Order))];
        (Orders, Peaks) = ([.. _profiles.Select(profile => profile.Order)],
            [.. _profiles.Select(profile => (double)profile.Peak)]);
        TotalNoise = double.Hypot(Observation.Noise, Observation.BackgroundNoise);
        SignalSize = _profiles.Select(profile => (double)profile.Scale * short.MaxValue).DefaultIfEmpty().Max();
        _seed = new(() => Orders.Length >= 3 ? ClosedForm.Voigt(Orders, Peaks, DepthAtLinePerCm)
            : ClosedForm.Lorentz(Orders, Peaks, DepthAtLinePerCm));
    }

    public LaserSettings Settings { get; }

    public LaserObservation Observation { get; }

    public ScanShape ScanShape { get; }

    public TargetLines? Targets { get; }

    public bool HasBackground { get; }

    /// <summary>Empty when no frame could be demodulated.</summary>
    public int[] Orders { get; }

    public double[] Peaks { get; }

    public double TotalNoise { get; }

    /// <summary>The largest value in any profile: the 2f peak of a line that is in the scan.</summary>
    public double SignalSize { get; }

    public bool LineCrossed => !Observation.Faults.HasFlag(SignalFaults.LineNotCrossed);

    public double DepthAtLinePerCm => Settings.Sweep.ModulationDepthAt(Observation.LinePlace);

    /// <summary>The closed form's line, from which fits start.</summary>
    public LineEstimate? Seed => _seed.Value;

    /// <summary>The profiles, order after order.</summary>
    public double[] ProfileValues()
    {
        var points = _profiles[0].Counts.Length;
        var values = new double[_profiles.Length * points];
        for (var datum = 0; datum < values.Length; datum++)
            values[datum] = _profiles[datum / points][datum % points];
        return values;
    }

    /// <summary>When the scan crossed the line, in scans.</summary>
    public double[] CrossingTimes()
    {
        double place = Observation.LinePlace, lag = Observation.ScanLag;
        var first = ScanShape == ScanShape.Sine ? double.AcosPi(Math.Clamp(place, -1, 1)) / 2
            : (1 - place) / (2 * ScanShape.Crossings());
        return ScanShape == ScanShape.Ramp ? [first] : [lag + first, lag + 1 - first];
    }
}
