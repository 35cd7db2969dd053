using WmsActors.Plant.Model;

namespace WmsActors.Pipeline.Stations;

/// <summary>
/// How many frames may wait for a demodulator. The stations of a node share one budget of memory, so that all their paths
/// may fall equally far behind before frames are dropped. It is thread-safe.
/// </summary>
internal sealed class FrameRoom
{
    private const double MostS = 3;
    private const long BudgetSamples = 200_000_000;
    private const int FewestFrames = 2;

    private long _samplesPerS;

    public static int MostFrames(StationPlan station) => Math.Max(FewestFrames, (int)(MostS / station.FrameIntervalS));

    public void Enter(StationPlan station) => Interlocked.Add(ref _samplesPerS, SamplesPerS(station));

    public void Leave(StationPlan station) => Interlocked.Add(ref _samplesPerS, -SamplesPerS(station));

    /// <summary>For each path of a station, as things stand.</summary>
    public int Frames(StationPlan station) => (int)Math.Clamp(
        BudgetSamples / station.FrameIntervalS / Volatile.Read(ref _samplesPerS), FewestFrames, MostFrames(station));

    private static long SamplesPerS(StationPlan station) =>
        (long)((double)station.Paths.Length * station.Layout.SamplesPerFrame / station.FrameIntervalS);
}
