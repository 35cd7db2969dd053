using WmsActors.Cli.Shell;
using WmsActors.Instruments.Recordings;
using WmsActors.Plant.Model;

namespace WmsActors.Cli.Analysis;

internal static class CaptureCheck
{
    /// <summary>
    /// Reads a station's <c>capture</c> files from end to end, so that a bad row is refused before anything is journaled,
    /// and gives the number of frames. Null for a station without them.
    /// </summary>
    public static long? Run(StationPlan station, Terminal terminal)
    {
        if (station.Capture is null)
            return null;

        var (notes, frames) = (new List<string>(), 0L);
        using (var progress = new ProgressBar(terminal, "Checking"))
        using (var files = new RecordedStation(station, station.Capture, notes.Add))
        {
            files.AverageBackgrounds();
            foreach (var frame in files.Frames())
            {
                progress.Report(frame.Samples.Progress);
                frames = frame.Frames;
            }
        }

        notes.ForEach(terminal.Note);
        return frames;
    }
}
