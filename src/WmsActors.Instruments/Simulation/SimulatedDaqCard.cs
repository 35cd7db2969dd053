using WmsActors.Instruments.Devices;
using WmsActors.Plant.Model;
using WmsActors.Signals;

namespace WmsActors.Instruments.Simulation;

/// <summary>Digitises the light of a simulated rack, and hands over each frame no sooner than its last sample is due.</summary>
internal sealed class SimulatedDaqCard(SimulatedRack rack, StationPlan station, TimeProvider time) : SimulatedDevice, IDaqCard
{
    /// <summary>A reader that is later than this finds its frames overwritten.</summary>
    public static readonly TimeSpan Memory = TimeSpan.FromSeconds(5);

    private static readonly TimeSpan TriggerPoll = TimeSpan.FromMilliseconds(10);

    private readonly SimulatedOptics _optics = new(station);
    private readonly SimulatedConverter _converter = new(station.Simulate);
    private float[] _volts = [];
    private FrameLayout? _layout;
    private long _next;
    private short[][][] _premade = [];

    public Task ArmAsync(FrameLayout layout, CancellationToken cancellation)
    {
        (_layout, _next) = (layout, 0);
        Array.Resize(ref _volts, layout.SamplesPerFrame);
        _premade = rack.State is { Drive: { } drive, Optics: var optics } ? Premake(drive, optics) : [];
        return Task.CompletedTask;
    }

    public async Task<Frame?> ReadAsync(CancellationToken cancellation)
    {
        var layout = _layout ?? throw new DeviceException("the card is not armed");
        while (true)
        {
            if (rack.State is not { Drive: { } drive, PlayingSince: { } start } state)
            {
                await Task.Delay(TriggerPoll, time, cancellation);
                continue;
            }

            var end = start + (long)((_next + 1) * layout.FrameS * time.TimestampFrequency);
            var lateness = time.GetElapsedTime(end);
            if (lateness < TimeSpan.Zero)
                await Task.Delay(TimeSpan.FromMilliseconds(Math.Ceiling(-lateness.TotalMilliseconds)), time, cancellation);
            else if (lateness > Memory && lateness.TotalSeconds > layout.FrameS)
                _next += (long)(lateness.TotalSeconds / layout.FrameS);
            else
                return Digitize(drive, state.Optics, _next++, end);
        }
    }

    public Task DisarmAsync(CancellationToken cancellation)
    {
        _layout = null;
        return Task.CompletedTask;
    }

    private Frame Digitize(FrameDrive drive, OpticsState optics, long frame, long end)
    {
        var channels = ImmutableArray.CreateBuilder<SampleBlock>(station.Paths.Length);
        for (var path = 0; path < station.Paths.Length; path++)
        {
            channels.Add(SampleBlock.OfCounts(_volts.Length, _converter.Scale, out var counts));
            if (_premade is [])
                Digitize(_optics, drive, optics, path, frame, counts);
            else
                _premade[frame % _premade.Length][path].CopyTo(counts);
        }

        return new(frame, end, channels.MoveToImmutable())
        {
            Etalon = station.Etalon is null ? null : new DeferredBlock(() => DigitizeEtalon(drive, optics, frame)),
        };
    }

    private void Digitize(SimulatedOptics light, FrameDrive drive, OpticsState optics, int path, long frame, Span<short> counts)
    {
        light.Render(drive, optics, path, frame, _volts);
        _converter.Digitize(_volts, path, frame, optics.Purged, counts);
    }

    // With optics of its own, so that what those keep is let go.
    private short[][][] Premake(FrameDrive drive, OpticsState optics)
    {
        var light = new SimulatedOptics(station);
        return [.. Enumerable.Range(0, station.Simulate.PremadeFrames).Select(frame => station.Paths.Select((_, path) =>
        {
            var counts = new short[_volts.Length];
            Digitize(light, drive, optics, path, frame, counts);
            return counts;
        }).ToArray())];
    }

    private SampleBlock DigitizeEtalon(FrameDrive drive, OpticsState optics, long frame)
    {
        var volts = new float[drive.Layout.SamplesPerFrame];
        SimulatedEtalon.Render(station, drive, optics, frame, volts);
        var block = SampleBlock.OfCounts(volts.Length, _converter.Scale, out var counts);
        _converter.Digitize(volts, station.Paths.Length, frame, optics.Purged, counts);
        return block;
    }

    /// <summary>Few frames of an etalon are ever looked at, so only those are computed.</summary>
    private sealed class DeferredBlock(Func<SampleBlock> digitize) : SampleBlock
    {
        public override void AddTo(FrameAverager averager) => averager.Add(ToVolts());

        public override float[] ToVolts()
        {
            using var samples = digitize();
            return samples.ToVolts();
        }

        public override void Dispose()
        {
        }
    }
}
