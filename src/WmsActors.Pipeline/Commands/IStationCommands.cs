namespace WmsActors.Pipeline.Commands;

/// <summary>
/// An operator's commands to a station. <c>by</c> is who gives them, for the journal: 1 to 100 printable characters.
/// </summary>
public interface IStationCommands
{
    /// <summary>Lets a tripped station turn its lasers on again. If the cause is still there, it trips anew.</summary>
    /// <exception cref="Formats.InputException">The plant has no such station.</exception>
    Task<CommandOutcome> ResetAsync(string station, string by, CancellationToken cancellation);

    /// <summary>Completes when the recording is over. Cancelling ends the wait, and not the recording.</summary>
    /// <exception cref="Formats.InputException">
    /// The plant has no such station or path, or the duration is out of range.
    /// </exception>
    Task<CommandOutcome> RecordBackgroundAsync(
        string station, BackgroundRequest request, string by, CancellationToken cancellation);
}
