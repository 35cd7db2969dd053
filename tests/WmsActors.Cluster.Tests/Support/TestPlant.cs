using WmsActors.Plant;

namespace WmsActors.Cluster.Tests.Support;

/// <summary>
/// Three stations that may move and one pinned to node c, each with two paths and five results a second on each.
/// </summary>
internal static class TestPlant
{
    public const string PinnedHost = "c";

    /// <summary>Alarms of every path: one that is always active, and the loss of its measurement.</summary>
    public const string Warm = "warm", Lost = "lost";

    private static readonly string[] Stations = ["north", "south", "east", "pinned"];

    public static string[] Paths { get; } = [.. Stations.SelectMany(station => new[] { $"{station}-1", $"{station}-2" })];

    public static string[] MovablePaths { get; } = Paths[..^2];

    public static string PinnedPath => Paths[^1];

    public static string Write(TempFolder folder, string name, int lengthCm)
    {
        foreach (var lines in BuiltInPlant.FileNames.Where(file => file != BuiltInPlant.FileName))
        {
            using var reader = new StreamReader(BuiltInPlant.Open(lines));
            folder.Write(lines, reader.ReadToEnd());
        }

        return folder.Write(name, string.Concat(Stations.Select(station => $$"""
            [[station]]
            name = "{{station}}"
            {{(station == "pinned" ? $"host = \"{PinnedHost}\"" : "")}}
            sample_rate_hz = 125000
            scan_hz = 50
            modulation_hz = 5000
            scans_per_laser = 2
            settling_scans = 1
            dark_ms = 10
            average_frames = 2
            alarm = [
              { name = "{{Warm}}", quantity = "temperature_k", high = 500 },
              { name = "{{Lost}}", loss = true, delay_s = 2 },
            ]
            laser = [
              { name = "h2o-7185", lines = "h2o-7185.csv", center_per_cm = 7185.597, scan_depth_per_cm = 0.15, modulation_depth_per_cm = 0.131 },
              { name = "h2o-7444", lines = "h2o-7444.csv", center_per_cm = 7444.361, scan_depth_per_cm = 0.15, modulation_depth_per_cm = 0.127 },
            ]
            path = [
              { name = "{{station}}-1", length_cm = {{lengthCm}}, pressure_atm = 1.0 },
              { name = "{{station}}-2", length_cm = {{lengthCm}}, pressure_atm = 1.0 },
            ]

            """)));
    }
}
