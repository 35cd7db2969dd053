using System.Globalization;
using System.Security.Cryptography;
using System.Text;
using WmsActors.Instruments;
using WmsActors.Plant.Model;

namespace WmsActors.Pipeline.Stations;

/// <summary>
/// Digests of the settings that a stored fact holds for. They are stored too: another number in one of these lists would
/// void every user's backgrounds.
/// </summary>
internal static class FactBasis
{
    /// <summary>For a trim, which a new set temperature or bias makes meaningless.</summary>
    public static string OfTrim(LaserPlan laser) => Digest(OperatingPoint(laser));

    /// <summary>For a depth. Stating a new one says that it was measured anew.</summary>
    public static string OfDepth(StationPlan station, LaserPlan laser) => Digest(
        [.. Drive(laser), station.Layout.ModulationHz, laser.Settings.Sweep.ModulationDepthPerCm,
            station.Etalon?.FreeSpectralRangePerCm]);

    /// <summary>For a background, which itself knows the rates, depths and orders that it was recorded with.</summary>
    public static string OfBackground(StationPlan station) => Digest(
        [station.Capture is null ? 0 : 1, station.Layout.ScansPerLaser, station.Layout.SettlingScans, station.Layout.DarkMs,
            .. station.Lasers.SelectMany(Drive)]);

    // What was learnt of an emulator, which is always on loopback, must not pass to the real laser that takes its place.
    private static double?[] OperatingPoint(LaserPlan laser) =>
    [
        laser.Settings.Sweep.CenterPerCm, laser.Controller?.TemperatureC, laser.Controller?.BiasMa,
        .. laser.Controller is { Link.IsLoopback: true } ? [1] : (double?[])[],
    ];

    private static double?[] Drive(LaserPlan laser) =>
        [.. OperatingPoint(laser), LaserDrive.For(laser).ScanV, LaserDrive.For(laser).ModulationV];

    private static string Digest(double?[] numbers) => Convert.ToHexStringLower(
        SHA256.HashData(Encoding.ASCII.GetBytes(
            string.Join(',', numbers.Select(number => number?.ToString("G9", CultureInfo.InvariantCulture))))), 0, 16);
}
