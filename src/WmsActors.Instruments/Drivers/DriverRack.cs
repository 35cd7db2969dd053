using WmsActors.Instruments.Devices;
using WmsActors.Instruments.Drivers.NiScope;
using WmsActors.Plant.Model;

namespace WmsActors.Instruments.Drivers;

/// <summary>A station of real instruments, or of whatever answers at their addresses.</summary>
internal sealed class DriverRack : IRack
{
    private readonly StationPlan _station;
    private readonly TimeProvider _time;
    private readonly string _niScopeLibrary;
    private readonly Action? _fence;
    private readonly PurgeValve? _valve;

    // For each laser, then the generator, then the digitiser: what it last said that it is.
    private readonly Identity?[] _identities;
    private volatile RedPitaya? _board;

    public DriverRack(StationPlan station, TimeProvider time, string? niScopeLibrary = null, Action? fence = null)
    {
        (_station, _time, _niScopeLibrary, _fence) = (station, time, niScopeLibrary ?? NiScopeLibrary.UsualName, fence);
        _identities = new Identity?[station.Lasers.Length + 2];
        if (station.Digitiser is RedPitayaPlan { PurgePin: { } pin } board)
            _valve = new(pin, board.PurgeTime, UseBoardAsync, time);
    }

    public bool Simulated => _identities.Any(identity => identity is { IsEmulated: true });

    public IPurge? Purge => _valve;

    public IFunctionGenerator CreateFunctionGenerator() =>
        new Dg1062z(_station, _station.Generator!, found => _identities[^2] = found, _time, _fence);

    public ILaserController CreateLaserController(int laser) =>
        new Ldc501(
            _station.Lasers[laser], _station.Lasers[laser].Controller!, found => _identities[laser] = found, _time, _fence);

    public IDaqCard CreateDaqCard() => _station.Digitiser is NiScopePlan card
        ? new NiScopeCard(_station, card, _niScopeLibrary, found => _identities[^1] = found, _time)
        : _board = CreateBoard();

    private RedPitaya CreateBoard() =>
        new(_station, (RedPitayaPlan)_station.Digitiser!, _valve, found => _identities[^1] = found, _time, _fence);

    // The board's server may take one client at a time, so the card's connection is borrowed while there is one.
    private async Task UseBoardAsync(Func<RedPitaya, Task> use, CancellationToken cancellation)
    {
        if (_board is { IsConnected: true } connected)
        {
            await use(connected);
            return;
        }

        using var board = CreateBoard();
        await board.ConnectAsync(cancellation);
        await use(board);
    }
}
