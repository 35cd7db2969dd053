namespace WmsActors.Spectroscopy.Observations;

/// <summary>The course of the slow scan. Each starts at the highest wavenumber.</summary>
public enum ScanShape
{
    /// <summary>Down and back on a cosine; crosses the line twice.</summary>
    Sine,

    /// <summary>Down and back at constant speed; crosses the line twice.</summary>
    Triangle,

    /// <summary>Down at constant speed, then a jump back; crosses the line once.</summary>
    Ramp,
}
