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
    /// <summary>
    /// From whatever state the laser is in, completes when it emits at its set point: limits, temperature, interlock, current,
    /// modulation.
    /// </summary>
    /// <exception cref="LaserTripException">
    /// The interlock is open, or the laser has tripped and that has not been reported. <see cref="IDevice.CheckAsync"/> throws
    /// it too while the laser should be on. A trip is reported once, so it is for the caller to keep the laser off.
    /// </exception>
    Task TurnOnAsync(CancellationToken cancellation);

    /// <summary>Modulation off and then current off, whatever state the laser is in. Its temperature stays held.</summary>
    /// <exception cref="LaserTripException">It had tripped since the last check, and so is off.</exception>
    Task TurnOffAsync(CancellationToken cancellation);

    /// <summary>
    /// Holds the diode this far from its stated temperature, without waiting for it to get there. A new driver has no trim;
    /// one given before <see cref="TurnOnAsync"/> is where the laser starts.
    /// </summary>
    /// <exception cref="ArgumentOutOfRangeException">It is beyond the laser's <c>MaxTrimK</c>. Nothing has changed.</exception>
    Task TrimAsync(double trimK, CancellationToken cancellation);
}

/// <summary>An instrument did not do what was asked. The message is for the operator.</summary>
public class DeviceException(string message, Exception? cause = null) : Exception(message, cause);
