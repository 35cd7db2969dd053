using Akka.Actor;
using WmsActors.Pipeline.Commands;
using WmsActors.Pipeline.Journal;
using WmsActors.Pipeline.Upkeep;
using WmsActors.Signals;

namespace WmsActors.Pipeline.Stations;

/// <summary>Records backgrounds in the middle of a run, so that the lasers are exactly as they are when they measure.</summary>
internal sealed class BackgroundProcedure(StationContext station, StationCrew crew, RackProcedure rack)
{
    private static readonly TimeSpan Slack = TimeSpan.FromSeconds(30);

    /// <param name="cancellation">Cancelled when the run ends.</param>
    public async Task<CommandOutcome> RecordAsync(RunStarted run, RecordBackground command, CancellationToken cancellation)
    {
        var all = Enumerable.Range(0, station.Plan.Paths.Length).ToList();
        var chosen = all.FindAll(path => command.Paths.Contains(station.Plan.Paths[path].Name));
        var purge = station.Rack.PurgeOnRequest;
        var disturbed = (purge is null ? chosen : all).ConvertAll(path => crew.Demodulators[path]);
        var started = new UpkeepStep(UpkeepStep.BackgroundStarted, $"recording a background of {command.Frames} frames");
        foreach (var path in chosen)
            station.Note(run, path, started with { By = command.By });

        try
        {
            await Task.WhenAll(disturbed.Select(path => path.Ask(new HarmonicDemodulator.BeginCheck(), Slack, cancellation)));
            await rack.SetPurgedAsync(purge, true, cancellation);
            var request = new HarmonicDemodulator.Record(station.Node.Time.GetTimestamp(), command.Frames);
            return Summarise(await Task.WhenAll(chosen.Select(
                async path => Report(run, path, await RecordAsync(path, request, command.Force, cancellation)))));
        }
        catch (Exception error)
        {
            var problem = error is DeviceLostException ? error.Message : "the recording was interrupted";
            return Summarise([.. chosen.Select(path => Report(run, path, problem))]);
        }
        finally
        {
            // If this fails the run is over, and stopping closes the valve.
            await rack.SetPurgedAsync(purge, false, cancellation).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            foreach (var path in disturbed)
                path.Tell(new HarmonicDemodulator.EndCheck(station.Node.Time.GetTimestamp()), ActorRefs.NoSender);
        }
    }

    /// <summary>Says which paths have a stored background that cannot be used.</summary>
    public void NoteUnsuited(RunStarted run)
    {
        for (var path = 0; path < station.Plan.Paths.Length; path++)
        {
            if (station.Memory.Background(path) is { Background: null, Time: var time })
                station.Note(run, path, new(UpkeepStep.BackgroundUnsuited,
                    $"the background of {time:u} was recorded with another drive, or is damaged. Run 'wms background'"));
        }
    }

    private static CommandOutcome Summarise(PathOutcome[] paths)
    {
        var refused = paths.Count(path => path.Problem is not null);
        return refused == 0
            ? new(Verdict.Done, "the new background is in use") { Paths = [.. paths] }
            : new(Verdict.Refused, $"no new background on {refused} of {paths.Length} paths") { Paths = [.. paths] };
    }

    /// <returns>Why the path has no new background, or null if it has.</returns>
    private async Task<string?> RecordAsync(
        int path, HarmonicDemodulator.Record request, bool force, CancellationToken cancellation)
    {
        if (await AverageAsync(path, request, cancellation) is not { } recording)
            return "the recording was interrupted";

        var settings = station.Plan.SettingsFor(station.Plan.Paths[path]);
        return await Task.Run(() => BackgroundScreen.Problem(recording, request.Frames, station.Demodulation, settings, force))
            ?? (await station.Memory.SetBackgroundAsync(path, recording) ? null : "it is in use, but the disk would not take it");
    }

    private async Task<Background?> AverageAsync(int path, HarmonicDemodulator.Record request, CancellationToken cancellation)
    {
        try
        {
            // A card that gives only some of its frames takes longer, but one that gives none ends the run.
            var answer = await crew.Demodulators[path].Ask(request, 2 * BackgroundRequest.LongestDuration, cancellation);
            return ((HarmonicDemodulator.BackgroundRecorded)answer).Background;
        }
        catch (Exception error) when (error is OperationCanceledException or RestartingException or AskTimeoutException)
        {
            return null;
        }
    }

    private PathOutcome Report(RunStarted run, int path, string? problem)
    {
        station.Note(run, path, problem is null
            ? new(UpkeepStep.BackgroundRecorded, "the new background is in use")
            : new(UpkeepStep.BackgroundRefused, $"no new background: {problem}"));
        return new(station.Plan.Paths[path].Name, problem);
    }
}
