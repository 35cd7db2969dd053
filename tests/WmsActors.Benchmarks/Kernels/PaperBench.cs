using WmsActors.Instruments;
using WmsActors.Instruments.Simulation;
using WmsActors.Plant;
using WmsActors.Plant.Model;
using WmsActors.Signals;
using WmsActors.Spectroscopy.Retrieval;

namespace WmsActors.Benchmarks.Kernels;

/// <summary>Frames of the paper's set-up, with its noise: 5% H2O at 1000 K and 1 atm over 20 cm.</summary>
internal sealed class PaperBench
{
    /// <summary>As many as the baselines take turns over, so that the samples are not in the nearest cache.</summary>
    public const int FrameCount = 64;

    private int _next;

    public PaperBench(int lasers)
    {
        var station = BuiltInPlant.Load().Stations[0];
        Station = station with
        {
            Layout = station.Layout with { LaserCount = lasers },
            Lasers = station.Lasers[..lasers],
            Paths = [new PathPlan("cell", LengthCm: 20, PressureAtm: 1)],
        };
        Plan = new(Station.Layout, [.. Station.Lasers.Select(laser => laser.Settings.Sweep)], Station.Orders);
        Scale = new SimulatedConverter(Station.Simulate).Scale;
        (Frames, PurgedFrame) = ([.. Enumerable.Range(0, FrameCount).Select(frame => Digitize(frame, false))], Digitize(0, true));

        var averager = new FrameAverager(Plan);
        averager.Add(PurgedFrame, Scale);
        Background = averager.TakeBackground();
    }

    public StationPlan Station { get; }

    public DemodulationPlan Plan { get; }

    public SampleScale Scale { get; }

    public short[][] Frames { get; }

    public short[] PurgedFrame { get; }

    public Background Background { get; }

    public int NextIndex() => _next = (_next + 1) % FrameCount;

    public RetrievalSettings Settings(RetrievalMethod method) => Station.SettingsFor(Station.Paths[0]) with { Method = method };

    public float[] Volts(short[] counts) => Array.ConvertAll(counts, count => (float)(count * Scale.VoltsPerCount));

    private short[] Digitize(int frame, bool purged)
    {
        var (volts, counts) = (new float[Station.Layout.SamplesPerFrame], new short[Station.Layout.SamplesPerFrame]);
        new SimulatedOptics(Station)
            .Render(FrameDrive.For(Station), new([.. Station.Lasers.Select(_ => true)], purged), 0, frame, volts);
        new SimulatedConverter(Station.Simulate).Digitize(volts, 0, frame, purged, counts);
        return counts;
    }
}
