using Akka.Actor;
using WmsActors.Pipeline.Journal;
using WmsActors.Pipeline.Upkeep;

namespace WmsActors.Pipeline.Stations;

/// <summary>Reads each laser's modulation depth from the few etalon frames that the card hands it.</summary>
internal sealed class EtalonTracker : ReceiveActor
{
    // Each observation holds the depth that it used. Only a change of this much is also an event, and is stored.
    private const double NoteworthyChange = 0.001;

    private readonly StationContext _station;
    private readonly double?[] _notedPerCm;

    public EtalonTracker(StationContext station)
    {
        (_station, _notedPerCm) = (station, new double?[station.Plan.Lasers.Length]);
        Receive<WorkWaiting>(_ => Track());
        Receive<CatchUp>(_ =>
        {
            Track();
            Sender.Tell(new Status.Success(null));
        });
    }

    protected override void PreStart() => _station.EtalonFrames.Attach(Self);

    private void Track()
    {
        var (plan, etalon) = (_station.Plan, _station.Plan.Etalon!);
        foreach (var frame in _station.EtalonFrames.Take())
        {
            using var samples = frame.Samples;
            var volts = samples.ToVolts();
            foreach (var laser in etalon.Lasers)
            {
                var statedPerCm = plan.Lasers[laser].Settings.Sweep.ModulationDepthPerCm;
                Update(frame.Acquisition.Run, laser,
                    DepthTracking.Read(volts, plan.Layout, laser, etalon.FreeSpectralRangePerCm, statedPerCm));
            }
        }
    }

    private void Update(RunStarted run, int laser, DepthReading reading)
    {
        var (tuning, settings) = (_station.Tuning, _station.Plan.Lasers[laser].Settings);
        var before = tuning.Depths[laser];
        var after = tuning.Depths[laser] = (before ?? new(_station.Memory.DepthPerCm(laser))).After(reading);
        void Note(string code, string detail) =>
            _station.Note(run, new(code, detail) { Laser = settings.Name, Value = after.DepthPerCm });

        if (after.IsLost && before?.IsLost != true)
            Note(UpkeepStep.EtalonLost, $"the etalon cannot be read: {reading.Problem}");
        if (reading.DepthPerCm is not { } depth)
            return;

        var hasDrifted = tuning.HasDrifted(laser, after);
        if (before is { IsLost: false } && hasDrifted == tuning.HasDrifted(laser, before)
            && Math.Abs(depth / _notedPerCm[laser] - 1 ?? 1) < NoteworthyChange)
            return;

        _notedPerCm[laser] = depth;
        _ = _station.Memory.SetDepthAsync(laser, depth);
        var statedPerCm = settings.Sweep.ModulationDepthPerCm;
        Note(hasDrifted ? UpkeepStep.DepthDrifted : UpkeepStep.DepthTracked,
            $"the modulation depth is {depth:G5} cm-1, {after.DriftFrom(statedPerCm):+0.0%;-0.0%;0.0%} from the stated one");
    }

    /// <summary>Answered when the frames so far have been read.</summary>
    internal sealed record CatchUp;
}
