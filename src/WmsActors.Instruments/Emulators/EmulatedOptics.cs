using WmsActors.Instruments.Simulation;
using WmsActors.Plant.Model;

namespace WmsActors.Instruments.Emulators;

/// <summary>The rack at the moment of a trigger.</summary>
/// <param name="Lasers">Each laser's drive, null if it is off, and its temperature.</param>
internal sealed record Exposure(double TimeS, ImmutableArray<(DiodeDrive? Drive, double TemperatureC)> Lasers, bool IsPurged);

/// <summary>
/// Carries the light of the emulated diodes through the simulated gas and the etalon, to the digitiser's inputs.
/// </summary>
internal sealed class EmulatedOptics(StationPlan station)
{
    private readonly SimulatedOptics _furnace = new(station);
    private readonly EmulatedDiode[] _diodes =
        [.. station.Lasers.Select(laser => new EmulatedDiode(laser, station.Layout.ModulationHz))];

    /// <summary>The volts at one of the digitiser's inputs, before it adds offset and noise.</summary>
    public float[] Render(Exposure exposure, int input, Sampling sampling)
    {
        var (volts, path) = (new float[sampling.Count], station.Digitiser!.Channels.IndexOf(input));
        var etalon = station.Etalon?.Channel == input ? station.Etalon : null;
        foreach (var laser in path >= 0 ? Enumerable.Range(0, _diodes.Length) : etalon?.Lasers ?? [])
        {
            if (exposure.Lasers[laser].Drive is not { } drive)
                continue;
            var trace = _diodes[laser].Respond(drive, sampling, station.Layout.ScanHz);
            int[] lit = [.. Enumerable.Range(0, volts.Length).Where(sample => trace.Volts[sample] > 0)];
            if (lit.Length == 0)
                continue;

            var offsets = OffsetsPerCm(laser, exposure, trace, lit);
            var transmission = etalon is not null ? Through(etalon, laser) : Through(path, laser, exposure, offsets);
            for (var place = 0; place < lit.Length; place++)
                volts[lit[place]] += (float)(trace.Volts[lit[place]] * transmission(offsets[place]));
        }

        if (path >= 0 && !exposure.IsPurged)
            _furnace.CrossFurnace(path, exposure.TimeS + sampling.FirstS, sampling.RateHz, volts);
        return volts;
    }

    private double[] OffsetsPerCm(int laser, Exposure exposure, DiodeTrace trace, int[] samples)
    {
        var (plan, diode, hours) = (station.Lasers[laser], station.Lasers[laser].Simulate, exposure.TimeS / 3600);
        var centrePerCm = diode.OffsetPerCm + diode.DriftPerCmPerH * hours
            + plan.TuningPerCmPerK * (exposure.Lasers[laser].TemperatureC - plan.Controller!.TemperatureC);
        var depthScale = Math.Clamp(diode.DepthScale + diode.DepthDriftPerH * hours, 0, 10);
        return Array.ConvertAll(
            samples, sample => centrePerCm + trace.ScanPerCm[sample] + depthScale * trace.ModulationPerCm[sample]);
    }

    // Airy fringes, with a coefficient of finesse of 1.
    private Func<double, double> Through(EtalonPlan etalon, int laser) => offsetPerCm => 1 / (1 + Math.Pow(
        double.SinPi((station.Lasers[laser].Settings.Sweep.CenterPerCm + offsetPerCm) / etalon.FreeSpectralRangePerCm), 2));

    private Func<double, double> Through(int path, int laser, Exposure exposure, double[] offsetsPerCm)
    {
        // Keeps the table from having no width, for a laser that is not swept.
        const double MarginPerCm = 1e-3;
        if (exposure.IsPurged)
            return _ => 1;
        var gas = _furnace.AbsorbanceOf(
            path, laser, (offsetsPerCm.Min() - MarginPerCm, offsetsPerCm.Max() + MarginPerCm), exposure.TimeS);
        return offsetPerCm => Math.Exp(-gas.At(offsetPerCm));
    }
}
