using WmsActors.Pipeline.Journal;

namespace WmsActors.Pipeline.Live;

/// <summary>Profiles do not travel between nodes, but every node has the journal.</summary>
internal static class ObservationLookup
{
    /// <returns>Null if retention has dropped that event, or it or its settings are damaged.</returns>
    public static async Task<LatestObservation?> ObservationAsync(
        this JournalReader journal, string path, long measuredEvent, CancellationToken cancellation)
    {
        await using var session = await journal.ConnectAsync(cancellation);
        async Task<IPathEvent?> EventAsync(long number) =>
            (await session.EventsAsync(path, new(number - 1, number)).FirstOrDefaultAsync(cancellation)).Event;

        return await EventAsync(measuredEvent) is Measured measured
            && await EventAsync(measured.SettingsEvent) is SettingsChanged { Settings.Retrieval: var settings }
            ? new(measured.ToRecord(path), measured.Observation, settings.At(measured.LivePressureAtm))
            : null;
    }
}
