namespace WmsActors.Spectroscopy.Observations;

/// <summary>One laser's part of an <see cref="Observation"/>. Harmonics and noise are in units of absorbance.</summary>
public sealed record LaserObservation
{
    /// <summary>What the demodulator found wrong with the signal.</summary>
    public SignalFaults Faults { get; init; }

    /// <summary>Mean detector signal above the dark level.</summary>
    public float LightV { get; init; }

    /// <summary>The light as a fraction of the background's, gas absorption included; null without a background.</summary>
    public float? LightFraction { get; init; }

    /// <summary>Standard deviation of one profile point, from the noise of these frames.</summary>
    public float Noise { get; init; }

    /// <summary>The same from the background's noise, which is alike in every observation that uses that background.</summary>
    public float BackgroundNoise { get; init; }

    /// <summary>
    /// Root mean square of the signal that is out of phase with the modulation, as a fraction of that in phase.
    /// </summary>
    public float QuadratureFraction { get; init; }

    /// <summary>The modulation frequency found in the signal, divided by the stated one, less 1.</summary>
    public float ModulationFrequencyError { get; init; }

    /// <summary>The fraction of a scan by which the wavenumber lags the drive.</summary>
    public float ScanLag { get; init; }

    /// <summary>Where the line sits, from -1 (lowest wavenumber of the scan) to 1 (highest).</summary>
    public float LinePlace { get; init; }

    /// <summary>The 0f absorbance at the line centre, losses at windows and dust included; null without a background.</summary>
    public float? CenterAbsorbance { get; init; }

    /// <summary>The modulation depth at mid-scan that an etalon measured. Retrieval uses it instead of the stated one.</summary>
    public float? ModulationDepthPerCm { get; init; }

    /// <summary>Where in the scan the profile points lie.</summary>
    public ProfileGrid Grid { get; init; } = ProfileGrid.Empty;

    /// <summary>The even harmonics, in rising order; empty when no frame could be demodulated.</summary>
    public ImmutableArray<HarmonicProfile> Harmonics { get; init; } = [];
}

/// <summary>What can be wrong with a signal before any spectroscopy.</summary>
[Flags]
public enum SignalFaults
{
    /// <summary>Nothing.</summary>
    None = 0,

    /// <summary>The light fell into the detector's noise.</summary>
    Blocked = 1,

    /// <summary>The signal was clipped.</summary>
    Saturated = 2,

    /// <summary>Some samples were not finite numbers.</summary>
    InvalidSamples = 4,

    /// <summary>No line centre was crossed during the scan.</summary>
    LineNotCrossed = 8,

    /// <summary>The first harmonic of an absorption line is missing, so the modulation is not what was stated.</summary>
    FirstHarmonicMissing = 16,

    /// <summary>The background could not be demodulated, or does not belong to this signal.</summary>
    BackgroundUnusable = 32,
}
