namespace WmsActors.Instruments.Devices;

/// <summary>One station's instruments. Each call makes a new, unconnected driver; the caller disposes of it.</summary>
public interface IRack
{
    /// <summary>
    /// Whether the signal is simulated, which every output must then say. Drivers learn it from the instruments, so ask once
    /// the card is armed.
    /// </summary>
    bool Simulated { get; }

    /// <summary>The means of recording a background before each run; null where there is none.</summary>
    IPurge? Purge { get; }

    /// <summary>The same for a background that an operator asks for. Where it is null, the operator purges the paths.</summary>
    IPurge? PurgeOnRequest => Purge;

    IFunctionGenerator CreateFunctionGenerator();

    /// <param name="laser">The laser's place in the firing order, from 0.</param>
    ILaserController CreateLaserController(int laser);

    IDaqCard CreateDaqCard();
}

/// <summary>Clears the gas from a station's paths, so that the card sees a background.</summary>
public interface IPurge
{
    /// <summary>The frames to average. Fewer are used if the card ends first.</summary>
    int Frames { get; }

    /// <summary>How old the background counts as when it has just been recorded.</summary>
    TimeSpan Age { get; }

    /// <summary>Whether a valve does it, which may stick. What is recorded may then still hold gas.</summary>
    bool IsValve => false;

    /// <summary>How long from now the gas needs to follow the last <see cref="SetAsync"/>.</summary>
    TimeSpan LeftToSettle => TimeSpan.Zero;

    /// <summary>Begins or ends purging. It may use the card's connection, so it takes turns with the card's calls.</summary>
    Task SetAsync(bool purged, CancellationToken cancellation);
}
