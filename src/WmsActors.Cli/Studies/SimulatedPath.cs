using WmsActors.Instruments;
using WmsActors.Instruments.Simulation;
using WmsActors.Plant.Model;
using WmsActors.Signals;
using WmsActors.Spectroscopy.Lines;
using WmsActors.Spectroscopy.Observations;
using WmsActors.Spectroscopy.Retrieval;

namespace WmsActors.Cli.Studies;

/// <summary>One path of a station, simulated at a steady temperature, for asking what retrieval would make of it.</summary>
internal sealed class SimulatedPath
{
    private readonly StationPlan _station;
    private readonly SimulatedOptics _optics;
    private readonly SimulatedConverter _converter;

    public SimulatedPath(StationPlan station, PathPlan path, double temperatureK)
    {
        path = path with
        {
            TemperatureK = temperatureK,
            Simulate = path.Simulate with { TemperatureK = temperatureK, TemperatureSwingK = 0, BlockedFromS = null },
        };
        _station = station with { Paths = [path] };
        (_optics, _converter) = (new(_station), new(station.Simulate));
        Gas = new(temperatureK, path.PressureAtm, path.LengthCm, path.Simulate.MoleFraction);
        Plan = new(station.Layout, [.. station.Lasers.Select(laser => laser.Settings.Sweep)], station.Orders);
        Settings = _station.SettingsFor(path);
    }

    public Gas Gas { get; }

    public DemodulationPlan Plan { get; }

    public RetrievalSettings Settings { get; }

    /// <summary>A frame in volts: as the card gives it if <paramref name="noisy"/>, else as the detector does.</summary>
    public float[] Frame(long index, bool purged, bool noisy)
    {
        var volts = new float[_station.Layout.SamplesPerFrame];
        _optics.Render(FrameDrive.For(_station), new([.. _station.Lasers.Select(_ => true)], purged), 0, index, volts);
        if (!noisy)
            return volts;

        var counts = new short[volts.Length];
        _converter.Digitize(volts, 0, index, purged, counts);
        return Array.ConvertAll(counts, count => (float)(count * _converter.Scale.VoltsPerCount));
    }

    /// <summary>One frame against a background of one frame, each with noise of its own.</summary>
    public Observation Observe(long index, bool noisy)
    {
        var averager = new FrameAverager(Plan);
        averager.Add(Frame(index, purged: true, noisy));
        var background = averager.TakeBackground();
        averager.Add(Frame(index, purged: false, noisy));
        return averager.TakeObservation(_station.Simulate.Background ? background : null);
    }
}
