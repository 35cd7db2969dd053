using System.Numerics;
using WmsActors.Signals.Demodulation;
using WmsActors.Spectroscopy.Observations;

namespace WmsActors.Signals;

/// <summary>One path's lasers without absorption: the I0 of equation 3, kept as the harmonics of its logarithm.</summary>
public sealed class Background
{
    private const int FormatVersion = 1;

    // Every number that decides what the rows mean.
    private readonly double[] _signature;

    internal Background(DemodulationPlan plan, ImmutableArray<LaserHarmonics> lasers)
        : this(SignatureOf(plan), lasers)
    {
    }

    private Background(double[] signature, ImmutableArray<LaserHarmonics> lasers) => (_signature, Lasers) = (signature, lasers);

    /// <summary>Why it cannot serve as a background, or null if it can.</summary>
    public string? Problem => Lasers.Select((laser, index) => laser switch
    {
        { FirstHarmonicMissing: true } => $"laser {index + 1} is not modulated at the stated frequency",
        { Frames: > 0 } => null,
        _ when laser.Faults.HasFlag(SignalFaults.Saturated) => $"laser {index + 1} saturates the detector in every frame",
        _ when laser.Faults.HasFlag(SignalFaults.Blocked) => $"laser {index + 1} is no brighter than the dark gap in any frame",
        _ => $"laser {index + 1} has no whole frame of finite samples",
    }).FirstOrDefault(problem => problem is not null);

    internal ImmutableArray<LaserHarmonics> Lasers { get; }

    /// <summary>Whether it was recorded with a plan's timing, depths and orders.</summary>
    public bool Suits(DemodulationPlan plan) => _signature.AsSpan().SequenceEqual(SignatureOf(plan))
        && Lasers.Length == plan.LockIns.Length
        && Lasers.Zip(plan.LockIns).All(pair => pair.First.Frames == 0
            || (pair.First.Rows.Length == pair.Second.Orders.Length
                && pair.First.Rows.All(row => row.Length == pair.Second.Points)));

    /// <summary>Its frames as an observation that has no background, in which any absorption that they hold shows.</summary>
    /// <exception cref="ArgumentException">It does not suit the plan.</exception>
    public Observation AsObservation(DemodulationPlan plan)
    {
        if (!Suits(plan))
            throw new ArgumentException("The background was recorded with other timing, lasers or orders.", nameof(plan));
        var lasers = Lasers.Zip(plan.LockIns, (laser, lockIn) => LaserObserver.Observe(lockIn, laser, null).Observation);
        return new(Lasers.Min(laser => laser.Frames), 0, [.. lasers]) { Background = BackgroundSource.None };
    }

    /// <summary>A versioned, little-endian form for storing.</summary>
    public byte[] ToBytes()
    {
        using var stream = new MemoryStream();
        using var writer = new BinaryWriter(stream);
        void WriteAll<T>(IReadOnlyCollection<T> items, Action<T> write)
        {
            writer.Write(items.Count);
            foreach (var item in items)
                write(item);
        }

        writer.Write(FormatVersion);
        WriteAll(_signature, writer.Write);
        WriteAll(Lasers, laser =>
        {
            writer.Write(laser.Frames);
            writer.Write((int)laser.Faults);
            writer.Write(laser.LightV);
            WriteAll(laser.Rows, row => WriteAll(row, value =>
            {
                writer.Write(value.Real);
                writer.Write(value.Imaginary);
            }));
            writer.Write(laser.Flat);
            writer.Write(laser.FirstHarmonicMissing);
        });
        return stream.ToArray();
    }

    /// <summary>Reads what <see cref="ToBytes"/> wrote.</summary>
    /// <exception cref="InvalidDataException">The bytes are cut short, or not a background of a known version.</exception>
    public static Background FromBytes(ReadOnlySpan<byte> bytes)
    {
        using var reader = new BinaryReader(new MemoryStream(bytes.ToArray()));
        T[] ReadAll<T>(Func<T> read)
        {
            var count = reader.ReadInt32();
            return count >= 0 && count <= reader.BaseStream.Length - reader.BaseStream.Position
                ? [.. Enumerable.Range(0, count).Select(_ => read())]
                : throw new EndOfStreamException();
        }

        try
        {
            if (reader.ReadInt32() is not FormatVersion and var version)
                throw new InvalidDataException(
                    $"The background has format {version}, and this version reads format {FormatVersion}.");
            return new(ReadAll(reader.ReadDouble), [.. ReadAll(() => new LaserHarmonics(
                reader.ReadInt32(), (SignalFaults)reader.ReadInt32(), reader.ReadDouble(),
                ReadAll(() => ReadAll(() => new Complex(reader.ReadDouble(), reader.ReadDouble()))))
            {
                Flat = reader.ReadBoolean(),
                FirstHarmonicMissing = reader.ReadBoolean(),
            })]);
        }
        catch (EndOfStreamException cause)
        {
            throw new InvalidDataException("The background is cut short.", cause);
        }
    }

    private static double[] SignatureOf(DemodulationPlan plan) =>
    [
        plan.Layout.SampleRateHz, plan.Layout.ScanHz, plan.Layout.ModulationHz, (int)plan.Layout.ScanShape, .. plan.Orders,
        .. plan.LockIns.SelectMany(
            lockIn => (double[])[lockIn.Sweep.CenterPerCm, lockIn.Sweep.ScanDepthPerCm, lockIn.Sweep.ModulationDepthPerCm]),
    ];
}
