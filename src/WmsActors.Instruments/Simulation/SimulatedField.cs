using WmsActors.Plant.Model;
using WmsActors.Spectroscopy.Lines;
using WmsActors.Spectroscopy.Maps;

namespace WmsActors.Instruments.Simulation;

/// <summary>A plane of gas with a wandering hot spot.</summary>
public static class SimulatedField
{
    // Eight zones 75 K wide keep an area within 0.1% of the integral along the path.
    private const int Zones = 8, PointsAlongPath = 128;

    // The golden ratio between the two periods keeps the track from ever closing.
    private const double SecondPeriodRatio = 0.618034;

    public static GasTruth TruthAt(this FieldSimulation field, PlanePoint point, double timeS) =>
        field.Blend(field.HeatAt(point, timeS));

    /// <summary>The gas along a path, gathered into stretches of like temperature. Their order is nothing to the light.</summary>
    internal static IEnumerable<Gas> ZonesOf(this FieldSimulation field, PathPlan path, double pressureAtm, double timeS)
    {
        var (from, to) = (path.FromCm!.Value, path.ToCm!.Value);
        return Enumerable.Range(0, PointsAlongPath).Select(point => (point + 0.5) / PointsAlongPath)
            .Select(share => field.HeatAt(new(double.Lerp(from.X, to.X, share), double.Lerp(from.Y, to.Y, share)), timeS))
            .GroupBy(heat => (int)(heat * Zones))
            .Select(zone => (Truth: field.Blend(zone.Average()), LengthCm: path.LengthCm * zone.Count() / PointsAlongPath))
            .Select(zone => new Gas(zone.Truth.TemperatureK, pressureAtm, zone.LengthCm, zone.Truth.MoleFraction));
    }

    // From 0 far away to 1 at the peak.
    private static double HeatAt(this FieldSimulation field, PlanePoint point, double timeS)
    {
        var halfTurns = 2 * timeS / field.WanderPeriodS;
        var x = point.X - field.HotSpotCm.X - field.WanderCm * double.SinPi(halfTurns);
        var y = point.Y - field.HotSpotCm.Y - field.WanderCm * double.SinPi(halfTurns * SecondPeriodRatio);
        return Math.Exp(-(x * x + y * y) / (2 * field.HotSpotSigmaCm * field.HotSpotSigmaCm));
    }

    private static GasTruth Blend(this FieldSimulation field, double heat) => new(
        double.Lerp(field.TemperatureK, field.HotSpotTemperatureK, heat),
        field.MoleFraction.SetItems(field.HotSpotMoleFraction.Select(peak =>
            KeyValuePair.Create(peak.Key, double.Lerp(field.MoleFraction.GetValueOrDefault(peak.Key), peak.Value, heat)))));
}
