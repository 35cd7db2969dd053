namespace WmsActors.Instruments.Devices;

/// <summary>The connection to one instrument.</summary>
/// <remarks>
/// Calls come one at a time, and may block. After any exception the driver is disposed of and a new one connects.
/// Disposing only closes the connection and sends no command: by then another node may be driving the instrument.
/// </remarks>
public interface IDevice : IDisposable
{
    /// <summary>Connects and identifies the instrument, and leaves its outputs as they are.</summary>
    Task ConnectAsync(CancellationToken cancellation);

    /// <summary>Throws if the instrument is not in the state that it was put in. Called about once a second.</summary>
    Task CheckAsync(CancellationToken cancellation);
}

/// <summary>Drives each laser's scan and modulation, and triggers the DAQ card at the start of each frame.</summary>
public interface IFunctionGenerator : IDevice
{
    /// <summary>Loads one whole frame for each laser, with the outputs off.</summary>
    Task LoadAsync(FrameDrive drive, CancellationToken cancellation);

    /// <summary>Turns the outputs on and plays the frame over and over.</summary>
    Task StartAsync(CancellationToken cancellation);

    /// <summary>Turns the outputs off, whatever state they are in.</summary>
    Task StopAsync(CancellationToken cancellation);
}

/// <summary>One diode's current source and temperature control.</summary>
public interface ILaserController : IDevice
{
    /// <summary>Completes when the laser emits at its set point: limits, temperature, interlock, current, modulation.</summary>
    Task TurnOnAsync(CancellationToken cancellation);

    /// <summary>The same steps in reverse, whatever state the laser is in.</summary>
    Task TurnOffAsync(CancellationToken cancellation);
}

/// <summary>An instrument did not do what was asked. The message is for the operator.</summary>
public sealed class DeviceException(string message, Exception? cause = null) : Exception(message, cause);
