using System.Runtime.InteropServices;

namespace WmsActors.Cli.Live;

/// <summary>
/// Turns the first Ctrl-C or SIGTERM into a request to stop. A second ends the process at once, which loses nothing stored.
/// </summary>
internal sealed class StopSignals : IDisposable
{
    private readonly CancellationTokenSource _requested;
    private readonly PosixSignalRegistration[] _registrations;
    private long? _firstAt;

    public StopSignals(CancellationToken alsoOn)
    {
        _requested = CancellationTokenSource.CreateLinkedTokenSource(alsoOn);
        _registrations = [PosixSignalRegistration.Create(PosixSignal.SIGINT, Handle),
            PosixSignalRegistration.Create(PosixSignal.SIGTERM, Handle)];
    }

    public CancellationToken Requested => _requested.Token;

    public void Dispose()
    {
        foreach (var registration in _registrations)
            registration.Dispose();
        _requested.Dispose();
    }

    private void Handle(PosixSignalContext signal)
    {
        // `timeout` and `dotnet run` deliver one signal twice: to the process, and to its group.
        _firstAt ??= TimeProvider.System.GetTimestamp();
        signal.Cancel = TimeProvider.System.GetElapsedTime(_firstAt.Value) < TimeSpan.FromSeconds(1);
        _ = _requested.CancelAsync();
    }
}
