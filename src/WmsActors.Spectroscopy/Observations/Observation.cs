namespace WmsActors.Spectroscopy.Observations;

/// <summary>What the demodulator keeps of one or more frames of one path. Retrieval needs nothing else of the signal.</summary>
/// <param name="FramesUsed">Frames in the average.</param>
/// <param name="FramesRejected">Frames left out of the average as blocked, saturated or unreadable.</param>
/// <param name="Lasers">One entry a laser, in firing order.</param>
public sealed record Observation(int FramesUsed, int FramesRejected, ImmutableArray<LaserObservation> Lasers)
{
    /// <summary>Where the laser's own intensity came from.</summary>
    public BackgroundSource Background { get; init; }

    /// <summary>Age of a recorded background, where it is known.</summary>
    public float? BackgroundAgeS { get; init; }

    /// <summary>
    /// What the station knew of itself that the signal cannot show, as reason codes. With one whose status is check or
    /// failure, the result has no values and the observation needs no lasers.
    /// </summary>
    public ImmutableArray<string> Conditions { get; init; } = [];
}

/// <summary>Where the absorption-free intensity of equation 3 came from.</summary>
public enum BackgroundSource
{
    /// <summary>A recording without absorption was subtracted.</summary>
    Recorded,

    /// <summary>There was no recording: the profiles still hold the laser's own harmonics, for retrieval to model.</summary>
    None,
}
