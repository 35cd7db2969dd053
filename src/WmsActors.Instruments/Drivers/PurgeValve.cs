using WmsActors.Instruments.Devices;

namespace WmsActors.Instruments.Drivers;

/// <summary>
/// A valve on a digital output of the Red Pitaya. While the output is high, it floods the paths with purge gas.
/// </summary>
/// <param name="useBoard">Runs an action on a connected board.</param>
internal sealed class PurgeValve(
    int pin, TimeSpan purgeTime, Func<Func<RedPitaya, Task>, CancellationToken, Task> useBoard, TimeProvider time) : IPurge
{
    private volatile bool _isWantedOpen;
    private long _movedAt = long.MinValue;
    private (RedPitaya Board, bool IsOpen)? _confirmed;

    public int Frames => 16;

    public bool IsValve => true;

    public TimeSpan Age => TimeSpan.Zero;

    public TimeSpan LeftToSettle => Volatile.Read(ref _movedAt) is not long.MinValue and var movedAt
        && purgeTime - time.GetElapsedTime(movedAt) is { Ticks: > 0 } left ? left : TimeSpan.Zero;

    public Task SetAsync(bool purged, CancellationToken cancellation)
    {
        _isWantedOpen = purged;
        return useBoard(board => MoveAsync(board, cancellation), cancellation);
    }

    /// <summary>
    /// Puts the valve as it is wanted, and waits for the gas to follow. A node that died during a background has left it open.
    /// </summary>
    public async Task RestoreAsync(RedPitaya board, CancellationToken cancellation)
    {
        await MoveAsync(board, cancellation);
        await Task.Delay(LeftToSettle, time, cancellation);
    }

    private async Task MoveAsync(RedPitaya board, CancellationToken cancellation)
    {
        // Before this connection, another node or a loss of power may have just moved it, which the pin does not show.
        var wanted = (board, IsOpen: _isWantedOpen);
        var wasConfirmed = _confirmed == wanted;
        _confirmed = null;
        if (await board.SetPinAsync(pin, wanted.IsOpen, cancellation) || !wasConfirmed)
            Volatile.Write(ref _movedAt, time.GetTimestamp());
        _confirmed = wanted;
    }
}
