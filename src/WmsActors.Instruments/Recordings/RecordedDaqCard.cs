using WmsActors.Formats.Captures;
using WmsActors.Instruments.Devices;
using WmsActors.Plant.Model;
using WmsActors.Signals;

namespace WmsActors.Instruments.Recordings;

/// <summary>
/// Plays a capture at the speed at which it was recorded. Unlike light, a file can wait: when the demodulators fall
/// behind, the card slows down, and no frame is dropped.
/// </summary>
internal sealed class RecordedDaqCard(RecordedRack rack, StationPlan station, CapturePlan source, TimeProvider time) : IDaqCard
{
    // No demodulator's queue is shorter than this.
    private const int FramesInFlight = 2;

    // Lateness of up to this is made up for, so that the coarse timer does not slow short frames down.
    private static readonly TimeSpan TimerSlack = TimeSpan.FromMilliseconds(50);

    private readonly Queue<Task> _inFlight = new();
    private RecordedStation? _files;
    private IEnumerator<ImmutableArray<Block>>? _frames;
    private bool _playsBackground;
    private long _next;
    private long _lastEnd;

    // Whoever starts the plant has shown the files' notes already.
    public Task ConnectAsync(CancellationToken cancellation)
    {
        _files = new(station, source, note: _ => { });
        return Task.CompletedTask;
    }

    public Task CheckAsync(CancellationToken cancellation) => Task.CompletedTask;

    public Task ArmAsync(FrameLayout layout, CancellationToken cancellation)
    {
        var (files, played) = (_files ?? throw new DeviceException("the capture is not open"), rack.FramesPlayed);
        _playsBackground = rack.IsPurged;
        _frames = (_playsBackground
            ? files.BackgroundFrames().Select(frame => frame.Select(volts => Block.Of(volts)).ToImmutableArray())
            : files.Frames().Where(frame => frame.Frames > played).Select(BlocksOf)).GetEnumerator();
        (_next, _lastEnd) = (0, time.GetTimestamp());
        return Task.CompletedTask;
    }

    public async Task<Frame?> ReadAsync(CancellationToken cancellation)
    {
        var frames = _frames ?? throw new DeviceException("the card is not armed");
        while (_inFlight.Count >= FramesInFlight)
            await _inFlight.Dequeue().WaitAsync(cancellation);

        var due = _lastEnd + (long)((_playsBackground ? 0 : station.Layout.FrameS) * time.TimestampFrequency);
        var wait = -time.GetElapsedTime(due);
        if (wait > TimeSpan.Zero)
            await Task.Delay(TimeSpan.FromMilliseconds(Math.Ceiling(wait.TotalMilliseconds)), time, cancellation);
        _lastEnd = wait > -TimerSlack ? due : time.GetTimestamp();
        if (!frames.MoveNext())
            return null;

        if (!_playsBackground)
            rack.CountFrame();
        _inFlight.Enqueue(Task.WhenAll(frames.Current.Select(block => block.Released)));
        return new(_next++, _lastEnd, ImmutableArray<SampleBlock>.CastUp(frames.Current));
    }

    public Task DisarmAsync(CancellationToken cancellation)
    {
        _frames?.Dispose();
        _frames = null;
        return Task.CompletedTask;
    }

    public void Dispose()
    {
        _frames?.Dispose();
        _files?.Dispose();
    }

    private ImmutableArray<Block> BlocksOf(FrameReader frame) => [.. station.Paths.Select((_, path) => Block.Of(frame[path]))];

    /// <summary>Samples that tell when their last owner is done with them.</summary>
    private sealed class Block(SampleBlock samples) : SampleBlock
    {
        private readonly TaskCompletionSource _released = new(TaskCreationOptions.RunContinuationsAsynchronously);

        public Task Released => _released.Task;

        public static Block Of(ReadOnlySpan<float> volts)
        {
            var block = new Block(OfVolts(volts.Length, out var copy));
            volts.CopyTo(copy);
            return block;
        }

        public override void AddTo(FrameAverager averager) => samples.AddTo(averager);

        public override float[] ToVolts() => samples.ToVolts();

        public override void Dispose()
        {
            samples.Dispose();
            _released.TrySetResult();
        }
    }
}
