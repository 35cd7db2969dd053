using MathNet.Numerics.Distributions;
using WmsActors.Plant.Model;
using WmsActors.Spectroscopy.Observations;

namespace WmsActors.Instruments.Simulation;

/// <summary>What a detector behind an etalon sees of one scan of a settled laser.</summary>
public static class SimulatedEtalon
{
    // Between that of uncoated glass (0.17) and uncoated silicon (2.4).
    private const double FinesseCoefficient = 1;
    private const double SamplesPerFastestFringe = 10;

    /// <summary>A multiple of the station's rate that resolves every laser's fringes.</summary>
    public static double SampleRateFor(StationPlan station, double freeSpectralRangePerCm)
    {
        var depthPerCm = station.Lasers.Max(laser => laser.Settings.Sweep.ModulationDepthPerCm * laser.Simulate.DepthScale);
        var fastestFringeHz = Math.Tau * depthPerCm / freeSpectralRangePerCm * station.Layout.ModulationHz;
        return station.Layout.SampleRateHz * Math.Max(
            1, Math.Ceiling(SamplesPerFastestFringe * fastestFringeHz / station.Layout.SampleRateHz));
    }

    /// <summary>One frame of a station's etalon channel, before the card adds offset and noise.</summary>
    public static void Render(StationPlan station, FrameDrive drive, OpticsState state, long frame, Span<float> volts)
    {
        var rangePerCm = station.Etalon!.FreeSpectralRangePerCm;
        double LossAt(double wavenumberPerCm) =>
            Math.Log(1 + FinesseCoefficient * Math.Pow(double.SinPi(wavenumberPerCm / rangePerCm), 2));

        volts.Clear();
        var startS = drive.Layout.FirstSampleOf(frame) / drive.Layout.SampleRateHz;
        foreach (var laser in station.Etalon.Lasers.Where(laser => state.Emitting[laser]))
        {
            var diode = new SimulatedDiode(station, drive, laser, startS, state.TrimK[laser]);
            var turn = volts[Math.Min(diode.FirstSample, volts.Length)..Math.Min(diode.EndSample, volts.Length)];
            var loss = new float[turn.Length];
            diode.Emit(
                turn, loss, new(LossAt, rangePerCm / 2, station.Lasers[laser].Settings.Sweep.CenterPerCm, diode.ReachPerCm));
            for (var sample = 0; sample < turn.Length; sample++)
                turn[sample] *= MathF.Exp(-loss[sample]);
        }
    }

    /// <summary>The laser of equations 1 and 2 through Airy fringes, in volts, with the station's noise.</summary>
    public static float[] Trace(StationPlan station, int laser, double freeSpectralRangePerCm, double sampleRateHz)
    {
        var (layout, sweep, diode) = (station.Layout, station.Lasers[laser].Settings.Sweep, station.Lasers[laser].Simulate);
        var noise = new Normal(0, station.Simulate.NoiseV, new Random(station.Simulate.Seed + laser));
        var volts = new float[(int)Math.Round(sampleRateHz / layout.ScanHz)];
        for (var sample = 0; sample < volts.Length; sample++)
        {
            var scanTime = sample * layout.ScanHz / sampleRateHz;
            var angle = Math.Tau * layout.ModulationHz * (1 + station.Simulate.ModulationError) * sample / sampleRateHz
                + diode.ModulationPhaseRad;

            // A ramp is recorded from one jump of the wavenumber to the next.
            var place =
                layout.ScanShape.PlaceAt(scanTime - (layout.ScanShape == ScanShape.Ramp ? 0 : diode.ScanLagRad / Math.Tau));
            var wavenumberPerCm = sweep.CenterPerCm + diode.OffsetPerCm
                + sweep.ScanDepthPerCm * (place + diode.ScanBend * (2 * place * place - 1))
                + diode.DepthScale * sweep.ModulationDepthAt(place) * Math.Cos(angle);
            var intensity = 1 - diode.ScanIntensity * layout.ScanShape.PlaceAt(scanTime)
                + diode.ModulationIntensity * Math.Cos(angle + diode.IntensityPhaseRad);
            var fringe = double.SinPi(wavenumberPerCm / freeSpectralRangePerCm);
            volts[sample] =
                (float)(diode.PowerV * Math.Max(intensity, 0) / (1 + FinesseCoefficient * fringe * fringe) + noise.Sample());
        }

        return volts;
    }
}
