using WmsActors.Instruments;
using WmsActors.Instruments.Simulation;
using WmsActors.Pipeline.Stations;
using WmsActors.Pipeline.Upkeep;
using WmsActors.Plant.Model;
using WmsActors.Signals;
using WmsActors.Spectroscopy.Observations;
using WmsActors.Spectroscopy.Retrieval;
using Xunit.Abstractions;

namespace WmsActors.Pipeline.Tests;

/// <summary>
/// The control laws in a closed loop with the simulated optics, of which only the frames that they look at are made.
/// </summary>
public sealed class DriftTests(ITestOutputHelper output)
{
    private static readonly StationPlan Rack = Examples.Station("rack");

    [Fact]
    public void With_lasers_drifting_a_tenth_of_a_wavenumber_in_an_hour_the_lock_keeps_results_good()
    {
        var plan = With(new() { DriftPerCmPerH = 0.1 }, new() { DriftPerCmPerH = -0.1 });

        AssertGood("locked", new Loop(plan).RunHour(stepS: 30));

        var unlocked = new Loop(plan).Solve(3600);
        output.WriteLine($"unlocked: {unlocked.TemperatureK} K, {string.Join(' ', unlocked.Reasons)}");
        Assert.Contains(Reasons.LineNearEdge, unlocked.Reasons);
        Assert.Equal(ResultStatus.Failure, new Loop(plan).Solve(7200).Status);
    }

    [Fact]
    public void With_a_depth_drifting_five_percent_the_etalon_keeps_results_good()
    {
        var plan = With(new() { DepthDriftPerH = 0.05 }, new());

        AssertGood("tracked", new Loop(plan with { Etalon = new(0.06, [0]) }).RunHour(stepS: 120));

        var untracked = new Loop(plan).Solve(3600);
        output.WriteLine($"untracked: {untracked.TemperatureK} K, {untracked.Species[0].MoleFraction}, {untracked.Status}");
        Assert.True(Math.Abs(untracked.TemperatureK!.Value / 1000 - 1) > 0.02);
    }

    [Theory]
    [InlineData(0.3)]
    [InlineData(3)]
    public void The_lock_settles_although_the_stated_tuning_is_far_off(double statedOverTrue)
    {
        var plan = With(new() { OffsetPerCm = 0.04 }, new());
        var (loop, state) = (new Loop(plan), new LockState(0));
        var stated = plan.Lasers[0] with { TuningPerCmPerK = plan.Lasers[0].TuningPerCmPerK * statedOverTrue };

        for (var step = 0; step < 30; step++)
            state = LineLock.Step(state, stated, [loop.Observe(step, [state.TrimK, 0]).Lasers[0]]);

        Assert.InRange(state.OffsetPerCm, -0.004, 0.004);
    }

    [Theory]
    [InlineData("blocked")]
    [InlineData("saturated")]
    [InlineData("purged")]
    [InlineData("noisy")]
    [InlineData("off the line")]
    public void The_lock_holds_still_on_a_bad_signal(string fault)
    {
        var plan = With(new() { OffsetPerCm = fault == "off the line" ? 0.22 : 0.05 }, new());
        var gas = fault switch
        {
            "blocked" => new PathSimulation { BlockedFromS = 0 },
            "saturated" => new() { Transmission = 2.5 },
            "purged" => new() { MoleFraction = new PathSimulation().MoleFraction.Clear() },
            "noisy" => new() { Transmission = 0.01, MoleFraction = new PathSimulation().MoleFraction.SetItem("H2O", 0.0005) },
            _ => new(),
        };
        var loop = new Loop(plan with { Paths = [plan.Paths[0] with { Simulate = gas }] });

        Assert.All(Enumerable.Range(0, 3), second => Assert.Equal(
            new(0.01, LockMode.Holding), LineLock.Step(new(0.01), plan.Lasers[0], [loop.Observe(second, [0, 0]).Lasers[0]])));
    }

    [Theory]
    [InlineData(0.05, 1, false, "holds absorption")]
    [InlineData(0.001, 1, false, "holds absorption")]
    [InlineData(0.05, 1, true, null)]
    [InlineData(0, 1, false, null)]
    [InlineData(0, 0, true, "no brighter than the dark")]
    [InlineData(0, 2.5, true, "saturates")]
    public void A_recording_with_gas_or_without_light_is_no_background(
        double moleFraction, double transmission, bool force, string? problem)
    {
        var gas = new PathSimulation { Transmission = transmission };
        var path = Rack.Paths[0] with { Simulate = gas with { MoleFraction = gas.MoleFraction.SetItem("H2O", moleFraction) } };
        var loop = new Loop(Rack with { Paths = [path] });

        var found = BackgroundScreen.Problem(
            loop.Record(purged: false), Loop.Frames, loop.Filters, Rack.SettingsFor(path), force);

        Assert.Equal(problem is null, found is null);
        Assert.Contains(problem ?? "", found ?? "");
    }

    [Theory]
    [InlineData(0.05)]
    [InlineData(0.1)]
    [InlineData(0.3)]
    [InlineData(1)]
    public void Fringes_are_what_a_background_is_for(double periodPerCm)
    {
        var noGas = new PathSimulation().MoleFraction.Clear();
        var path = Rack.Paths[0] with
        {
            Simulate = new()
            {
                MoleFraction = noGas,
                FringeAmplitude = 0.001,
                FringePeriodPerCm = periodPerCm
            }
        };
        var loop = new Loop(Rack with { Paths = [path] });

        Assert.Null(
            BackgroundScreen.Problem(loop.Record(purged: false), Loop.Frames, loop.Filters, Rack.SettingsFor(path), false));
    }

    private static StationPlan With(params LaserSimulation[] diodes) =>
        Rack with { Lasers = [.. Rack.Lasers.Zip(diodes, (laser, diode) => laser with { Simulate = diode })] };

    private void AssertGood(string name, List<GasResult> results)
    {
        Assert.All(results, result => Assert.Empty(result.Reasons));
        var temperature = results.Max(result => Math.Abs(result.TemperatureK!.Value / 1000 - 1));
        var amount = results.Max(result => Math.Abs(result.Species[0].MoleFraction!.Value / 0.05 - 1));
        output.WriteLine(
            $"{name}: {results.Count} results, at worst {temperature:P3} in temperature, {amount:P3} in mole fraction");
        Assert.InRange(temperature, 0, 0.005);
        Assert.InRange(amount, 0, 0.005);
    }

    private sealed class Loop
    {
        public const int Frames = 4;

        private readonly StationPlan _plan;
        private readonly SimulatedOptics _optics;
        private readonly SimulatedConverter _converter;
        private readonly StationTuning _tuning;
        private readonly Background _background;

        public Loop(StationPlan plan)
        {
            (_plan, _optics, _converter, _tuning) = (plan, new(plan), new(plan.Simulate), new(plan));
            Filters = new(plan.Layout, [.. plan.Lasers.Select(laser => laser.Settings.Sweep)], plan.Orders);
            _background = Record(purged: true);
        }

        public DemodulationPlan Filters { get; }

        private ImmutableArray<double> TrimK => [.. _tuning.Locks.Select(state => state?.TrimK ?? 0)];

        /// <summary>Each result is the last before a step, when the corrections are at their oldest.</summary>
        public List<GasResult> RunHour(int stepS)
        {
            List<GasResult> results = [];
            for (var timeS = 0; timeS <= 3600; timeS += stepS)
            {
                var observation = Observe(timeS, TrimK);
                if (timeS % 120 == 0)
                    results.Add(GasRetrieval.Solve(_tuning.Annotate(observation), Examples.Settings.Retrieval));
                foreach (var laser in _plan.Etalon?.Lasers ?? [])
                    _tuning.Depths[laser] = (_tuning.Depths[laser] ?? new(null)).After(ReadEtalon(timeS, laser));
                foreach (var (index, laser) in _plan.Lasers.Index())
                    _tuning.Locks[index] = LineLock.Step(_tuning.Locks[index] ?? new(0), laser, [observation.Lasers[index]]);
            }

            return results;
        }

        public GasResult Solve(double timeS) => GasRetrieval.Solve(Observe(timeS, TrimK), Examples.Settings.Retrieval);

        public Observation Observe(double timeS, ImmutableArray<double> trimK) =>
            Average(FrameAt(timeS), 1, new([true, true], Purged: false) { TrimK = trimK }).TakeObservation(_background);

        public Background Record(bool purged) => Average(0, Frames, new([true, true], purged)).TakeBackground();

        private long FrameAt(double timeS) => (long)(timeS / _plan.Layout.FrameS);

        private DepthReading ReadEtalon(double timeS, int laser)
        {
            var (volts, counts) = (new float[_plan.Layout.SamplesPerFrame], new short[_plan.Layout.SamplesPerFrame]);
            SimulatedEtalon.Render(
                _plan, FrameDrive.For(_plan), new([true, true], false) { TrimK = TrimK }, FrameAt(timeS), volts);
            _converter.Digitize(volts, 9, FrameAt(timeS), false, counts);
            return DepthTracking.Read(Array.ConvertAll(counts, count => (float)count), _plan.Layout, laser,
                _plan.Etalon!.FreeSpectralRangePerCm, _plan.Lasers[laser].Settings.Sweep.ModulationDepthPerCm);
        }

        private FrameAverager Average(long first, int frames, OpticsState state)
        {
            var (volts, counts) = (new float[_plan.Layout.SamplesPerFrame], new short[_plan.Layout.SamplesPerFrame]);
            var averager = new FrameAverager(Filters);
            for (var frame = first; frame < first + frames; frame++)
            {
                _optics.Render(FrameDrive.For(_plan), state, 0, frame, volts);
                _converter.Digitize(volts, 0, frame, state.Purged, counts);
                averager.Add(counts, _converter.Scale);
            }

            return averager;
        }
    }
}
