using WmsActors.Instruments;
using WmsActors.Instruments.Simulation;
using WmsActors.Plant.Model;
using WmsActors.Signals;
using WmsActors.Spectroscopy.Observations;
using WmsActors.Spectroscopy.Retrieval;
using WmsActors.Spectroscopy.Shapes;

namespace WmsActors.Science.Tests.Support;

/// <summary>
/// One simulated path, from samples to result. It starts as the paper's set-up, with no noise and no converter.
/// </summary>
internal sealed record Bench
{
    public FrameLayout Layout { get; init; } = new(1e6, 100, 1e4, 2, 2, 1, 10);

    public ImmutableArray<LaserSettings> Lasers { get; init; } = [PaperLines.Cold, PaperLines.Hot];

    public ImmutableArray<int> Orders { get; init; } = [2, 4, 6, 8, 10];

    public double TemperatureK { get; init; } = 1000;

    public double Water { get; init; } = 0.05;

    public double PressureAtm { get; init; } = 1;

    public double LengthCm { get; init; } = 20;

    public double? StatedTemperatureK { get; init; }

    public PathSimulation Path { get; init; } = new();

    /// <summary>Every laser's diode, unless <see cref="LastDiode"/> sets the last one apart.</summary>
    public LaserSimulation Diode { get; init; } = new();

    public LaserSimulation? LastDiode { get; init; }

    public StationSimulation Rack { get; init; } = new();

    /// <summary>Whether the samples pass through the card: offset, the paper's noise and 14 bits.</summary>
    public bool Noisy { get; init; }

    public int BackgroundFrames { get; init; } = 1;

    public StationPlan Station => new("rack", Layout with { LaserCount = Lasers.Length },
        [.. Lasers.Select((laser, i) =>
            new LaserPlan(laser) { Simulate = (i == Lasers.Length - 1 ? LastDiode : null) ?? Diode })],
        [new PathPlan("cell", LengthCm, PressureAtm)
        {
            TemperatureK = StatedTemperatureK,
            Simulate = Path with { TemperatureK = TemperatureK, MoleFraction = Path.MoleFraction.SetItem("H2O", Water) },
        }])
    {
        Orders = Orders,
        Simulate = Rack,
    };

    public DemodulationPlan Plan() => new(Station.Layout, [.. Lasers.Select(laser => laser.Sweep)], Orders);

    public RetrievalSettings Settings(RetrievalMethod method = RetrievalMethod.Refined) =>
        Station.SettingsFor(Station.Paths[0]) with { Method = method };

    /// <summary>The same with each laser's modulation depth set for m = 3.5 in this gas.</summary>
    public Bench WithSuitedDepth() => this with
    {
        Lasers = [.. Lasers.Select(laser => laser with
        {
            Sweep = laser.Sweep with
            {
                ModulationDepthPerCm = 1.75 * Spectroscopy.Lines.TargetLines.Of(laser)!
                    .Within(Spectrum.Of(laser.Lines, PaperLines.Steam(TemperatureK, PressureAtm, Water))).FwhmPerCm(),
            },
        })],
    };

    public float[] Frame(long index, bool purged = false)
    {
        var station = Station;
        var volts = new float[station.Layout.SamplesPerFrame];
        new SimulatedOptics(station).Render(FrameDrive.For(station), new([.. Lasers.Select(_ => true)], purged), 0, index, volts);
        if (!Noisy)
            return volts;

        var (converter, counts) = (new SimulatedConverter(Rack), new short[volts.Length]);
        converter.Digitize(volts, 0, index, purged, counts);
        return Array.ConvertAll(counts, count => (float)(count * converter.Scale.VoltsPerCount));
    }

    /// <summary>Endless observations of so many frames each, against one background.</summary>
    public IEnumerable<Observation> Observations(int frames = 1)
    {
        var averager = new FrameAverager(Plan());
        for (var index = 0; index < BackgroundFrames; index++)
            averager.Add(Frame(index + 1000, purged: true));
        var background = BackgroundFrames > 0 ? averager.TakeBackground() : null;
        for (var index = 0; ; index++)
        {
            averager.Add(Frame(index));
            if (averager.FrameCount == frames)
                yield return averager.TakeObservation(background, TimeSpan.FromHours(Rack.BackgroundAgeH));
        }
    }

    public Observation Observe(int frames = 1) => Observations(frames).First();

    public GasResult Measure(RetrievalMethod method = RetrievalMethod.Refined, int frames = 1) =>
        GasRetrieval.Solve(Observe(frames), Settings(method));

    public GasResult MeasureByWaveform()
    {
        var retrieval = new WaveformRetrieval(Plan());
        for (var index = 0; index < BackgroundFrames; index++)
            retrieval.AddBackground(Frame(index + 1000, purged: true));
        retrieval.Add(Frame(0));
        return retrieval.Take(Settings()).Result;
    }

    /// <summary>Relative errors; NaN where the result has no value.</summary>
    public (double Temperature, double Water) ErrorOf(GasResult result) =>
        ((result.TemperatureK ?? double.NaN) / TemperatureK - 1, (result.Species[0].MoleFraction ?? double.NaN) / Water - 1);
}
