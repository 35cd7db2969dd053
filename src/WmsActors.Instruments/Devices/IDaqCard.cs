using WmsActors.Signals;

namespace WmsActors.Instruments.Devices;

/// <summary>A digitiser with one channel for each path of its station.</summary>
public interface IDaqCard : IDevice
{
    /// <summary>Forgets earlier frames and waits for the function generator's first trigger.</summary>
    Task ArmAsync(FrameLayout layout, CancellationToken cancellation);

    /// <summary>The next frame, whose samples the caller then owns; null when a recorded source has no more.</summary>
    Task<Frame?> ReadAsync(CancellationToken cancellation);

    /// <summary>Stops acquiring, whatever state the card is in.</summary>
    Task DisarmAsync(CancellationToken cancellation);
}

/// <summary>One frame of every channel.</summary>
/// <param name="Number">
/// The station's <c>FrameIntervalS</c> since the first frame after arming, from 0. Numbers are skipped only where a frame
/// that the card should have taken was lost.
/// </param>
/// <param name="EndTimestamp">When its last sample was taken, as a <see cref="TimeProvider.GetTimestamp"/> value.</param>
/// <param name="Channels">The samples of each path, in the station's order.</param>
public sealed record Frame(long Number, long EndTimestamp, ImmutableArray<SampleBlock> Channels)
{
    /// <summary>The same frame of the station's etalon, if it has one. The caller owns these samples too.</summary>
    public SampleBlock? Etalon { get; init; }
}
