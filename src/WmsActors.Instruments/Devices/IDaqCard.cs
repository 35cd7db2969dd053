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
/// <param name="Number">Triggers since the card was armed, from 0. Numbers are skipped where the card's memory overran.</param>
/// <param name="EndTimestamp">When its last sample was taken, as a <see cref="TimeProvider.GetTimestamp"/> value.</param>
/// <param name="Channels">The samples of each path, in the station's order.</param>
public sealed record Frame(long Number, long EndTimestamp, ImmutableArray<SampleBlock> Channels);
