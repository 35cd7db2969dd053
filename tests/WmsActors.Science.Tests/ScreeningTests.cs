using WmsActors.Instruments;
using WmsActors.Instruments.Simulation;
using WmsActors.Plant;
using WmsActors.Signals;

namespace WmsActors.Science.Tests;

public sealed class ScreeningTests
{
    // Among so many scans, some have a crowded top level with a nearly empty one below it, as a clipped scan has.
    [Fact]
    public void No_healthy_frame_of_the_built_in_furnace_is_taken_for_a_clipped_one()
    {
        const int frames = 40;
        var station = BuiltInPlant.LoadFurnace().Stations[0];
        var (optics, converter) = (new SimulatedOptics(station), new SimulatedConverter(station.Simulate));
        var (volts, counts) = (new float[station.Layout.SamplesPerFrame], new short[station.Layout.SamplesPerFrame]);
        var averager = new FrameAverager(
            new(station.Layout, [.. station.Lasers.Select(laser => laser.Settings.Sweep)], station.Orders));

        var rejected = station.Paths.Select((_, path) =>
        {
            for (var frame = 0; frame < frames; frame++)
            {
                optics.Render(FrameDrive.For(station), new([true, true], Purged: false), path, frame, volts);
                converter.Digitize(volts, path, frame, purged: false, counts);
                averager.Add(counts, converter.Scale);
            }

            return averager.TakeObservation(background: null).FramesRejected;
        }).ToList();

        Assert.Equal(new int[16], rejected);
    }
}
