using WmsActors.Pipeline.Live;

namespace WmsActors.ControlRoom.Page;

/// <summary>The last few minutes of each path for the overview's small trends, which would otherwise be a query each.</summary>
internal sealed class RecentValues : IDisposable
{
    private const int Kept = 60;

    private static readonly TimeSpan Step = TimeSpan.FromSeconds(3);

    private readonly ITimer _timer;
    private ImmutableArray<float?[]> _samples = [];

    public RecentValues(LiveBoard board, TimeProvider time) => _timer = time.CreateTimer(
        _ => ImmutableInterlocked.Update(
            ref _samples, samples => [.. samples.TakeLast(Kept - 1), [.. board.Paths().Select(ValueOf)]]),
        null, Step, Step);

    /// <summary>For each path in the plant's order, its values from the oldest on; null where there was none.</summary>
    public object Read()
    {
        var samples = _samples;
        var paths = Enumerable.Range(0, samples.IsEmpty ? 0 : samples[0].Length);
        return new { Kept, Values = paths.Select(path => samples.Select(sample => sample[path])) };
    }

    public void Dispose() => _timer.Dispose();

    // Where the lasers measure no temperature, the first species.
    private static float? ValueOf(PathView path) => path.ValidResult is { } result
        ? (float?)(result.Lasers.Length > result.Species.Length
            ? result.TemperatureK
            : result.Species.FirstOrDefault()?.MoleFraction)
        : null;
}
