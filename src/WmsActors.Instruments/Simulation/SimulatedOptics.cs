using System.Buffers;
using System.Numerics;
using System.Numerics.Tensors;
using WmsActors.Plant.Model;
using WmsActors.Spectroscopy.Lines;

namespace WmsActors.Instruments.Simulation;

/// <summary>Which lasers are on, and whether the paths are clear and free of gas, as for a background.</summary>
public sealed record OpticsState(ImmutableArray<bool> Emitting, bool Purged)
{
    /// <summary>How far each laser is from its stated temperature.</summary>
    public ImmutableArray<double> TrimK { get; init; } = [.. Emitting.Select(_ => 0.0)];
}

/// <summary>
/// What a simulated path really holds. With a layer, the temperature is that of the rest of the path; through a field, it
/// is the uniform gas that has the same line areas.
/// </summary>
public sealed record GasTruth(double TemperatureK, ImmutableSortedDictionary<string, double> MoleFraction);

/// <summary>
/// The light of a simulated station, from the drive to each path's detector. It is pure, seeded and thread-safe.
/// </summary>
public sealed class SimulatedOptics(StationPlan station)
{
    private const double DefaultTemperatureK = 1000;

    // Dust and beam steering: unrelated frequencies, so that no two frames flicker alike.
    private static readonly (double Hz, double Share)[] FlickerTones = [(7.3, 0.45), (41.7, 0.3), (173.1, 0.17), (691.3, 0.08)];

    // Each path's latest turn of each laser. While neither diode nor gas changes, the next is the same.
    private readonly Turn?[,] _turns = new Turn?[station.Paths.Length, station.Lasers.Length];

    /// <summary>
    /// The gas of a path at a time from the start of the run. It holds still during each frame, and a field during each average.
    /// </summary>
    public GasTruth TruthAt(int path, double timeS)
    {
        var (plan, gas) = (station.Paths[path], station.Paths[path].Simulate);
        if (FieldOf(path) is not null)
            return EquivalentGas.Of(ZonesOf(path, GasTimeS(path, timeS)), [.. TargetsOf(station)]);
        var swing = Math.Sin(2 * Math.PI * (timeS / gas.SwingPeriodS + (double)path / station.Paths.Length));
        return new((gas.TemperatureK ?? plan.TemperatureK ?? DefaultTemperatureK) + gas.TemperatureSwingK * swing,
            gas.MoleFraction);
    }

    /// <summary>The detector's volts during one frame, before the card adds offset and noise.</summary>
    public void Render(FrameDrive drive, OpticsState state, int path, long frame, Span<float> volts)
    {
        var layout = drive.Layout;
        var startS = layout.FirstSampleOf(frame) / layout.SampleRateHz;
        volts.Clear();
        for (var laser = 0; laser < station.Lasers.Length; laser++)
        {
            if (!state.Emitting[laser])
                continue;
            var diode = new SimulatedDiode(station, drive, laser, startS, state.TrimK[laser]);
            var turn = volts[Math.Min(diode.FirstSample, volts.Length)..Math.Min(diode.EndSample, volts.Length)];
            Shine(path, laser, diode, state.Purged ? null : GasTimeS(path, frame * layout.FrameS), turn);
        }

        if (!state.Purged)
            CrossFurnace(path, startS, layout.SampleRateHz, volts);
    }

    private static IEnumerable<TargetLines> TargetsOf(StationPlan station) =>
        station.Lasers.Select(laser => TargetLines.Of(laser.Settings)).OfType<TargetLines>();

    private FieldSimulation? FieldOf(int path) => station.Paths[path].FromCm is null ? null : station.Simulate.Field;

    // The same for all times at which the gas is the same.
    private double GasTimeS(int path, double timeS)
    {
        if (FieldOf(path) is not { } field)
            return station.Paths[path].Simulate.TemperatureSwingK == 0 ? 0 : timeS;
        var averageS = station.AverageFrames * station.Layout.FrameS;
        return field.WanderCm == 0 ? 0 : (Math.Floor(timeS / averageS + 1e-6) + 0.5) * averageS;
    }

    private Gas[] ZonesOf(int path, double timeS)
    {
        var plan = station.Paths[path];
        var pressureAtm = plan.Simulate.PressureAtm ?? plan.PressureAtm;
        if (FieldOf(path) is { } field)
            return [.. field.ZonesOf(plan, pressureAtm, timeS)];
        var truth = TruthAt(path, timeS);
        return [new(truth.TemperatureK, pressureAtm, plan.LengthCm, truth.MoleFraction)];
    }

    /// <param name="gasTimeS">Null for a purged path.</param>
    private void Shine(int path, int laser, SimulatedDiode diode, double? gasTimeS, Span<float> volts)
    {
        if (_turns[path, laser] is { } last && last.Diode == diode && last.GasTimeS == gasTimeS)
        {
            last.Volts.CopyTo(volts);
            return;
        }

        var buffer = ArrayPool<float>.Shared.Rent(volts.Length);
        var absorbance = buffer.AsSpan(0, volts.Length);
        diode.Emit(volts, absorbance, gasTimeS is { } timeS ? AbsorbanceOf(path, laser, diode.ReachPerCm, timeS) : null);
        TensorPrimitives.Negate(absorbance, absorbance);
        TensorPrimitives.Exp(absorbance, absorbance);
        TensorPrimitives.Multiply(volts, absorbance, volts);
        ArrayPool<float>.Shared.Return(buffer);
        _turns[path, laser] = new(diode, gasTimeS, volts.ToArray());
    }

    internal AbsorbanceTable AbsorbanceOf(int path, int laser, (double Low, double High) reachPerCm, double timeS)
    {
        var settings = station.Lasers[laser].Settings;
        var fringePhase = 2 * Math.PI * new SplitMix(station.Simulate.Seed, path, laser).NextFraction();
        var gas = new SimulatedGas(settings.Lines, ZonesOf(path, timeS), station.Paths[path].Simulate, fringePhase);
        return new(gas, settings.Sweep.CenterPerCm, reachPerCm);
    }

    internal void CrossFurnace(int path, double startS, double sampleRateHz, Span<float> volts)
    {
        var furnace = station.Paths[path].Simulate;
        if (furnace.Flicker > 0)
            Flicker(path, furnace.Flicker, startS, sampleRateHz, volts);
        TensorPrimitives.Multiply(volts, (float)furnace.Transmission, volts);
        if (furnace.BlockedFromS is { } fromS)
        {
            for (var sample = 0; sample < volts.Length; sample++)
            {
                var sinceS = startS + sample / sampleRateHz - fromS;
                if (sinceS >= 0 && sinceS % (furnace.BlockedEveryS ?? double.PositiveInfinity) < (furnace.BlockedForS
                    ?? double.PositiveInfinity))
                    volts[sample] = 0;
            }
        }

        TensorPrimitives.Add(volts, (float)furnace.GlowV, volts);
    }

    private void Flicker(int path, double depth, double startS, double sampleRateHz, Span<float> volts)
    {
        var random = new SplitMix(station.Simulate.Seed, path, -1);
        Span<Complex> tones = stackalloc Complex[FlickerTones.Length], steps = stackalloc Complex[FlickerTones.Length];
        for (var k = 0; k < tones.Length; k++)
        {
            var (hz, share) = FlickerTones[k];
            tones[k] = Complex.FromPolarCoordinates(depth * share, 2 * Math.PI * (hz * startS + random.NextFraction()));
            steps[k] = Complex.FromPolarCoordinates(1, 2 * Math.PI * hz / sampleRateHz);
        }

        foreach (ref var sample in volts)
        {
            var factor = 1.0;
            for (var k = 0; k < tones.Length; k++)
            {
                factor += tones[k].Real;
                tones[k] *= steps[k];
            }

            sample *= (float)Math.Max(factor, 0);
        }
    }

    private sealed record Turn(SimulatedDiode Diode, double? GasTimeS, float[] Volts);
}
