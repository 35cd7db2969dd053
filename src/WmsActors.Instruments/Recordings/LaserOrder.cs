using WmsActors.Formats;
using WmsActors.Formats.Text;
using WmsActors.Plant.Model;
using WmsActors.Signals;
using WmsActors.Spectroscopy.Observations;
using WmsActors.Spectroscopy.Retrieval;

namespace WmsActors.Instruments.Recordings;

/// <summary>
/// Finds which laser comes first in a capture and in its background. The turns all have the same timing, so each order
/// is tried on one frame: only the right one fits the line lists, and pairs each laser with its own background.
/// </summary>
internal sealed class LaserOrder
{
    private const int PathsTried = 2;
    private const int Hopeless = 10;

    // The spread of the lasers' transmissions, as a logarithm, that shows two lasers' backgrounds to be swapped.
    private const double TellingSpread = 0.1;

    private readonly StationPlan _station;
    private readonly DemodulationPlan _plan;
    private readonly Recording _capture;
    private readonly bool _backgroundStartsWithATurn;
    private readonly int[] _paths;
    private readonly float[][] _frames;
    private readonly float[][]? _backgroundFrames;

    public LaserOrder(StationPlan station, DemodulationPlan plan, Recording capture, long turnStart, Recording? background)
    {
        (_station, _plan, _capture) = (station, plan, capture);
        _paths = [.. capture.LitPaths.DefaultIfEmpty().Take(PathsTried)];
        _frames = FirstLitFrame(capture, turnStart);
        _backgroundFrames = background is null ? null : FirstLitFrame(background, background.TurnStart);
        _backgroundStartsWithATurn = background?.TurnStart == 0;
    }

    /// <summary>The turns that come before the first laser's, in the capture and in the background.</summary>
    /// <param name="knownTurns">The capture's, if the user has said.</param>
    /// <exception cref="InputException">The capture starts in mid-frame, and the lasers cannot be told apart.</exception>
    public (int Capture, int Background) Find(int? knownTurns)
    {
        if (knownTurns is null && _capture.TurnStart > 0 && ByBackgroundAlone() is { } shown)
            return shown.Turns;

        var usual = BestFor(knownTurns ?? 0);
        if (knownTurns is not null || (_capture.TurnStart == 0 && usual.Doubt == 0))
            return usual.Turns;

        var trials = Enumerable.Range(1, _station.Lasers.Length - 1).Select(BestFor).Prepend(usual).ToList();
        var least = trials.Min(trial => trial.Doubt);
        var best = trials.FindAll(trial => trial.Doubt == least);

        // A capture that starts with a turn should start with the first laser's. Only a faultless fit overrules that.
        if (_capture.TurnStart == 0)
            return best is [{ Doubt: 0 } only] ? only.Turns : usual.Turns;
        if (best.Count > 1 && _backgroundStartsWithATurn)
            best = Alike(trials).FindAll(trial => trial.Doubt == least && trial.Turns.Background == 0);
        return best is [var clear] ? clear.Turns : throw new InputException(
            $"{_capture.Capture.Name}: the capture starts in mid-frame, and the signal does not tell whose turn begins at "
            + $"sample {_capture.TurnStart}. Name that laser with --first-laser (first_laser in [station.capture]): "
            + $"{Wording.OneOf(_station.Lasers.Select(laser => laser.Name))}.");
    }

    /// <summary>A frame that was cut from the wrong turn on, with its first turns moved to its end.</summary>
    public static float[] Rotated(ReadOnlySpan<float> frame, FrameLayout layout, int turns)
    {
        var split = (int)SamplesIn(layout, turns);
        return [.. frame[split..], .. frame[..split]];
    }

    public static long SamplesIn(FrameLayout layout, int turns) => (long)Math.Round(turns * layout.TurnS * layout.SampleRateHz);

    private Trial? ByBackgroundAlone() =>
        _backgroundStartsWithATurn
        && Alike(Enumerable.Range(0, _station.Lasers.Length).Select(turns => Try(turns, 0))) is [{ Doubt: 0 } only]
            ? only
            : null;

    private static List<Trial> Alike(IEnumerable<Trial> trials)
    {
        var all = trials.ToList();
        return all.FindAll(trial => !(trial.Spread >= all.Min(other => other.Spread) + TellingSpread));
    }

    // With the right background the lasers' transmissions are alike. One that starts with a turn is trusted, unless
    // another pairing is both more alike and faultless.
    private Trial BestFor(int turns)
    {
        var pairings = Enumerable.Range(0, _backgroundFrames is null ? 1 : _station.Lasers.Length)
            .Select(backgroundTurns => Try(turns, backgroundTurns)).ToList();
        var alike = Alike(pairings);
        var best = alike is [var only] ? only : alike.MinBy(trial => (trial.Doubt, trial.Spread))!;
        return _backgroundStartsWithATurn && (best.Doubt > 0 || pairings[0].Doubt == 0) ? pairings[0] : best;
    }

    private Trial Try(int turns, int backgroundTurns)
    {
        var observations = _paths.Select((_, index) =>
        {
            var averager = new FrameAverager(_plan);
            if (_backgroundFrames is not null)
                averager.Add(Rotated(_backgroundFrames[index], _station.Layout, backgroundTurns));
            var background = _backgroundFrames is null ? null : averager.TakeBackground();
            averager.Add(Rotated(_frames[index], _station.Layout, turns));
            return averager.TakeObservation(background);
        }).ToList();

        var settings =
            _paths.Select(path => _station.SettingsFor(_station.Paths[path]) with { Method = RetrievalMethod.Refined });

        // One path that fits vouches for the order, whatever ails the other.
        var doubt = new Lazy<int>(() => observations.Zip(settings, GasRetrieval.Solve).Min(DoubtOf));
        return new((turns, backgroundTurns), observations.Average(SpreadOf), doubt);
    }

    // Only a line list can contradict an order.
    private static int DoubtOf(GasResult result) => result.Species.IsEmpty ? 0
        : result.Status == ResultStatus.Failure || result.Reasons.Contains(Reasons.LaserLost) ? Hopeless
        : result.Reasons.Count(reason => reason is Reasons.PoorFit or Reasons.WidthMismatch or Reasons.NonUniformPath);

    private static double SpreadOf(Observation observation)
    {
        var fractions = observation.Lasers.Select(laser => laser.LightFraction).Where(fraction => fraction > 0).ToArray();
        return fractions.Length > 1 ? Math.Log(fractions.Max()!.Value / fractions.Min()!.Value) : 0;
    }

    private float[][] FirstLitFrame(Recording recording, long start)
    {
        var reader = recording.FirstFrame(start);
        float[][] frame;
        do
            frame = Array.ConvertAll(_paths, path => reader[path].ToArray());
        while (reader.Frames <= recording.DarkFrames && reader.ReadFrame());
        return frame;
    }

    // A fit in the wrong order is slow to give up, so it is made only where the spread does not decide.
    private sealed record Trial((int Capture, int Background) Turns, double Spread, Lazy<int> Fit)
    {
        public int Doubt => Fit.Value;
    }
}
