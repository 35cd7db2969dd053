using WmsActors.Instruments.Devices;

namespace WmsActors.Instruments.Drivers.NiScope;

/// <summary>Gives a card's records their frame numbers and their times on this machine's clock.</summary>
/// <remarks>
/// Numbers come from the card's own time stamps, so a trigger that it missed shows as a hole. Each step is rounded alone,
/// which keeps the drift between generator and card from adding up.
/// </remarks>
internal sealed class RecordClock(double frameS, double intervalS, TimeProvider time)
{
    // More than two crystals differ by.
    private const double MostDrift = 2e-4;
    private const double MostJitterInFrames = 0.01;

    private (int Record, double StampS, long Number, long End)? _last;

    /// <param name="record">Its place in the acquisition. One that is not past the last starts a new acquisition.</param>
    /// <param name="stampS">The card's time for it; 0 if the card keeps none.</param>
    /// <param name="laterRecords">How many the card has finished since.</param>
    public (long Number, long EndTimestamp) Next(int record, double stampS, int laterRecords)
    {
        var (number, end) = (0L, time.GetTimestamp() - Ticks(laterRecords * intervalS));
        if (_last is { } last)
        {
            var stepS = record <= last.Record ? time.GetElapsedTime(last.End, end).TotalSeconds
                : stampS > last.StampS ? RequireWholeFrames(stampS - last.StampS, record - last.Record)
                : (record - last.Record) * intervalS;

            // A record is fetched some time after it ends, never before. So the earliest estimate is the best.
            number = last.Number + Math.Max(1, (long)Math.Round(stepS / intervalS));
            end = Math.Max(last.End + 1, Math.Min(end, last.End + Ticks(stepS * (1 + MostDrift))));
        }

        _last = (record, stampS, number, end);
        return (number, end);
    }

    private double RequireWholeFrames(double stepS, int records)
    {
        var frames = stepS / frameS;
        return Math.Abs(frames - Math.Round(frames)) <= MostJitterInFrames + MostDrift * frames
            ? stepS
            : throw new DeviceException($"its triggers are {stepS / records * 1000:G5} ms apart, and a frame is "
                + $"{frameS * 1000:G5} ms: check that the trigger input is wired to the generator's sync output");
    }

    private long Ticks(double seconds) => (long)(seconds * time.TimestampFrequency);
}
