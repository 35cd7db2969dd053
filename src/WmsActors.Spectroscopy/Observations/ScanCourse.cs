namespace WmsActors.Spectroscopy.Observations;

/// <summary>Where a scan is at each moment.</summary>
public static class ScanCourse
{
    /// <summary>The place, from 1 (highest wavenumber) to -1, at a time given in scans.</summary>
    public static double PlaceAt(this ScanShape shape, double time)
    {
        var fraction = time - Math.Floor(time);
        return shape switch
        {
            ScanShape.Sine => double.CosPi(2 * fraction),
            ScanShape.Triangle => Math.Abs(4 * fraction - 2) - 1,
            _ => 1 - 2 * fraction,
        };
    }

    /// <summary>The change of place for a unit of time.</summary>
    internal static double SpeedAt(this ScanShape shape, double time) => shape switch
    {
        ScanShape.Sine => -2 * Math.PI * double.SinPi(2 * time),
        ScanShape.Triangle => time - Math.Floor(time) < 0.5 ? -4 : 4,
        _ => -2,
    };

    /// <summary>How often a scan passes each place.</summary>
    internal static int Crossings(this ScanShape shape) => shape == ScanShape.Ramp ? 1 : 2;
}
